package gems.linalg;

import java.io.Serializable;

/**
 * The Cholesky factor of a dense, symmetric, positive definite matrix.
 *
 * @param lower row after row, {@code size * size} numbers
 */
public record Cholesky(int size, double[] lower) implements Serializable {
  /**
   * Factors a matrix from its lower triangle, row after row, and leaves it unchanged. O(size³).
   *
   * @throws ArithmeticException if it is not positive definite
   */
  public static Cholesky of(double[] matrix, int size) {
    double[] lower =
        size > SmallFactorisations.MOST_ROWS
            ? Breeze.cholesky(matrix, size)
            : SmallFactorisations.cholesky(matrix, size);
    for (int i = 0; i < size; i++) {
      if (!(lower[i * size + i] > 0)) { // LAPACK lets NaN through.
        throw indefinite();
      }
    }
    return new Cholesky(size, lower);
  }

  static ArithmeticException indefinite() {
    return new ArithmeticException("The matrix is not positive definite.");
  }

  /** Solves for one right-hand side, in a new array. */
  public double[] solve(double[] right) {
    return SmallFactorisations.substitute(lower, size, right);
  }
}
