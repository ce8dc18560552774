package gems.linalg;

import dev.ludovic.netlib.lapack.JavaLAPACK;
import dev.ludovic.netlib.lapack.LAPACK;
import org.netlib.util.intW;

/** The orthogonal Procrustes problem. */
public final class Procrustes {
  private static final LAPACK ROUTINES = JavaLAPACK.getInstance();

  static {
    // As in SymmetricEigen: let one thread set up the translated routines' constants.
    SymmetricEigen.of(new double[] {1}, 1);
    nearestRotation(new double[] {2, 1, 0, 1, 3, 1, 5, 1, 4}, 3);
  }

  private Procrustes() {}

  /** The orthogonal matrix nearest to a square one: UVᵀ of its singular value decomposition. */
  public static double[] nearestRotation(double[] matrix, int size) {
    double[] left = new double[size * size];
    double[] right = new double[size * size];
    double[] work = new double[70 * size];
    intW status = new intW(0);
    ROUTINES.dgesvd(
        "A",
        "A",
        size,
        size,
        matrix.clone(),
        size,
        new double[size],
        left,
        size,
        right,
        size,
        work,
        work.length,
        status);
    if (status.val != 0) {
      throw new ArithmeticException("The singular value decomposition did not converge.");
    }
    double[] product = new double[size * size];
    for (int column = 0; column < size; column++) {
      for (int k = 0; k < size; k++) {
        for (int row = 0; row < size; row++) {
          product[column * size + row] += left[k * size + row] * right[column * size + k];
        }
      }
    }
    return product;
  }
}
