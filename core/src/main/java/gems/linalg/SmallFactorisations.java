package gems.linalg;

import dev.ludovic.netlib.lapack.JavaLAPACK;
import dev.ludovic.netlib.lapack.LAPACK;
import org.netlib.util.intW;

/**
 * Factorisations of small matrices, straight from the LAPACK that lies under Breeze, in its Java
 * form. Executors make them by the thousand, one for each joint of a tree, node or signal, and on
 * small data loading Breeze takes longer than all of them together (see {@code
 * docs/benchmarks/overheads.md}).
 */
final class SmallFactorisations {
  /** The most rows of a small matrix: those of a joint at the highest rank that tuning tries. */
  static final int MOST_ROWS = 128;

  private static final LAPACK ROUTINES = JavaLAPACK.getInstance();

  static {
    eigen(new double[] {2, 1, 0, 1, 3, 1, 0, 1, 4}, 3);
    polarFactor(new double[] {2, 1, 0, 1, 3, 1, 5, 1, 4}, 3);
  }

  private SmallFactorisations() {}

  /**
   * Has this class initialised. The translated routines work out the machine's constants in static
   * fields at first use, which is not safe for two threads at once; the JVM lets only one do this.
   */
  static void initialise() {}

  /** A lower triangle, row after row, is what LAPACK calls an upper one. */
  static double[] cholesky(double[] matrix, int size) {
    double[] lower = new double[size * size];
    for (int row = 0; row < size; row++) {
      System.arraycopy(matrix, row * size, lower, row * size, row + 1);
    }
    intW status = new intW(0);
    if (size > 0) {
      ROUTINES.dpotf2("U", size, lower, size, status);
    }
    if (status.val != 0) {
      throw Cholesky.indefinite();
    }
    return lower;
  }

  /** Solves with a Cholesky factor of any size, which Breeze has no call for. */
  static double[] substitute(double[] lower, int size, double[] right) {
    double[] x = right.clone();
    if (size > 0) {
      ROUTINES.dpotrs("U", size, 1, lower, size, x, size, new intW(0));
    }
    return x;
  }

  static SymmetricEigen eigen(double[] matrix, int size) {
    double[] vectors = matrix.clone();
    double[] values = new double[size];
    double[] work = new double[34 * size + 1];
    intW status = new intW(0);
    ROUTINES.dsyev("V", "L", size, vectors, Math.max(1, size), values, work, work.length, status);
    if (status.val != 0) {
      throw new ArithmeticException("The eigen-solver did not converge.");
    }
    return new SymmetricEigen(values, vectors);
  }

  static double[] polarFactor(double[] matrix, int n) {
    double[] copy = matrix.clone();
    double[] left = new double[n * n];
    double[] right = new double[n * n];
    double[] work = new double[70 * n];
    intW status = new intW(0);
    ROUTINES.dgesvd(
        "A", "A", n, n, copy, n, new double[n], left, n, right, n, work, 70 * n, status);
    if (status.val != 0) {
      throw new ArithmeticException("The singular value decomposition did not converge.");
    }
    double[] product = new double[n * n];
    for (int column = 0; column < n; column++) {
      for (int k = 0; k < n; k++) {
        for (int row = 0; row < n; row++) {
          product[column * n + row] += left[k * n + row] * right[column * n + k];
        }
      }
    }
    return product;
  }
}
