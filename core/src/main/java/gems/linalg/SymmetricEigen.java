package gems.linalg;

import dev.ludovic.netlib.lapack.JavaLAPACK;
import dev.ludovic.netlib.lapack.LAPACK;
import org.netlib.util.intW;

/**
 * The eigen-decomposition of a dense symmetric matrix, by netlib's LAPACK in its Java form, which
 * gives the same bits on every machine.
 *
 * @param values ascending
 * @param vectors of unit length, one after another
 */
public record SymmetricEigen(double[] values, double[] vectors) {
  private static final LAPACK ROUTINES = JavaLAPACK.getInstance();

  static {
    // The translated routines work out the machine's constants in static fields at first use,
    // which is not safe for two threads at once.
    of(new double[] {2, 1, 0, 1, 3, 1, 0, 1, 4}, 3);
  }

  /** Decomposes a matrix of {@code size * size} numbers, which is left unchanged. O(size³). */
  public static SymmetricEigen of(double[] matrix, int size) {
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
}
