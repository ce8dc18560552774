package gems.linalg;

/**
 * The Cholesky factor of a dense, symmetric, positive definite matrix.
 *
 * @param lower row after row, {@code size * size} numbers
 */
public record Cholesky(int size, double[] lower) {
  /** Factors a matrix from its lower triangle, row after row, and leaves it unchanged. O(size³). */
  public static Cholesky of(double[] matrix, int size) {
    double[] lower = new double[size * size];
    for (int i = 0; i < size; i++) {
      for (int j = 0; j <= i; j++) {
        double sum = matrix[i * size + j];
        for (int k = 0; k < j; k++) {
          sum -= lower[i * size + k] * lower[j * size + k];
        }
        if (j == i && !(sum > 0)) {
          throw new ArithmeticException("The matrix is not positive definite.");
        }
        lower[i * size + j] = j == i ? Math.sqrt(sum) : sum / lower[j * size + j];
      }
    }
    return new Cholesky(size, lower);
  }

  /** Solves for one right-hand side, in a new array. */
  public double[] solve(double[] right) {
    double[] x = right.clone();
    for (int i = 0; i < size; i++) {
      double sum = x[i];
      for (int k = 0; k < i; k++) {
        sum -= lower[i * size + k] * x[k];
      }
      x[i] = sum / lower[i * size + i];
    }
    for (int i = size - 1; i >= 0; i--) {
      double known = x[i] / lower[i * size + i];
      x[i] = known;
      for (int k = 0; k < i; k++) {
        x[k] -= lower[i * size + k] * known;
      }
    }
    return x;
  }
}
