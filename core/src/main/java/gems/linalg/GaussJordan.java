package gems.linalg;

/**
 * Inverts a symmetric, positive definite matrix by elimination, which then needs no pivoting.
 * Filling needs inverses for each pattern of gaps, and this is several times as fast as Breeze's.
 */
public final class GaussJordan {
  private GaussJordan() {}

  /** Replaces a matrix by its inverse, and returns the logarithm of its determinant. O(size³). */
  public static double invert(double[][] rows) {
    double logDeterminant = 0;
    for (int p = 0; p < rows.length; p++) {
      double[] pivot = rows[p];
      double reciprocal = 1 / pivot[p];
      logDeterminant += StrictMath.log(pivot[p]);
      pivot[p] = 1;
      for (int j = 0; j < pivot.length; j++) {
        pivot[j] *= reciprocal;
      }
      for (double[] row : rows) {
        if (row != pivot) {
          double factor = row[p];
          row[p] = 0;
          Dense.axpy(-factor, pivot, row);
        }
      }
    }
    return logDeterminant;
  }
}
