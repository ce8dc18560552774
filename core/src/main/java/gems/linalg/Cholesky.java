package gems.linalg;

import java.io.Serializable;

/**
 * The Cholesky factor of a dense, symmetric, positive definite matrix.
 *
 * @param lower row after row, {@code size * size} numbers
 */
public record Cholesky(int size, double[] lower) implements Serializable {
  private static final int BAND = 16;

  /**
   * Factors a matrix from its lower triangle, row after row, and leaves it unchanged. O(size³).
   *
   * <p>Each column is an array of its own, so that the compiler vectorises the updates, and a band
   * of columns shares one pass over those before it.
   */
  public static Cholesky of(double[] matrix, int size) {
    double[][] columns = new double[size][size];
    for (int i = 0; i < size; i++) {
      for (int j = 0; j <= i; j++) {
        columns[j][i] = matrix[i * size + j];
      }
    }
    double[] lower = new double[size * size];
    for (int from = 0; from < size; from += BAND) {
      int to = Math.min(size, from + BAND);
      for (int k = 0; k < to; k++) {
        if (k >= from) {
          finish(columns[k], k, lower);
        }
        for (int j = Math.max(from, k + 1); j < to; j++) {
          eliminate(columns[k], columns[j], j);
        }
      }
    }
    return new Cholesky(size, lower);
  }

  private static void eliminate(double[] done, double[] column, int diagonal) {
    double factor = done[diagonal];
    for (int i = diagonal; i < column.length; i++) {
      column[i] -= factor * done[i];
    }
  }

  private static void finish(double[] column, int diagonal, double[] lower) {
    if (!(column[diagonal] > 0)) {
      throw new ArithmeticException("The matrix is not positive definite.");
    }
    double pivot = Math.sqrt(column[diagonal]);
    for (int i = diagonal; i < column.length; i++) {
      column[i] = i == diagonal ? pivot : column[i] / pivot;
      lower[i * column.length + diagonal] = column[i];
    }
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
