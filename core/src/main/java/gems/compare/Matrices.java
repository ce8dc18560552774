package gems.compare;

import java.util.Arrays;

/**
 * Dense products in double precision. A matrix is an array of rows, since the JIT compiler
 * vectorises a loop over several arrays only when they share an index.
 */
final class Matrices {
  private static final int BAND = 32;

  private Matrices() {}

  /** Signals that lie one after another, a row each. */
  static double[][] rows(float[] values, int size) {
    double[][] rows = new double[values.length / size][size];
    for (int row = 0; row < rows.length; row++) {
      for (int i = 0; i < size; i++) {
        rows[row][i] = values[row * size + i];
      }
    }
    return rows;
  }

  /** The rows one after another. */
  static float[] floats(double[][] rows, int size) {
    float[] values = new float[rows.length * size];
    for (int row = 0; row < rows.length; row++) {
      for (int i = 0; i < size; i++) {
        values[row * size + i] = (float) rows[row][i];
      }
    }
    return values;
  }

  static double[][] transposed(double[][] matrix, int columns) {
    double[][] result = new double[columns][matrix.length];
    for (int i = 0; i < matrix.length; i++) {
      for (int j = 0; j < columns; j++) {
        result[j][i] = matrix[i][j];
      }
    }
    return result;
  }

  /** The product, where {@code right} has the given number of columns. */
  static double[][] product(double[][] left, double[][] right, int columns) {
    double[][] result = new double[left.length][columns];
    for (int from = 0; from < right.length; from += BAND) {
      for (int i = 0; i < left.length; i++) {
        addBand(left[i], right, from, result[i], columns);
      }
    }
    return result;
  }

  /** MᵀM, row after row. */
  static double[] gram(double[][] matrix, int columns) {
    double[][] lower = new double[columns][];
    Arrays.setAll(lower, i -> new double[i + 1]);
    for (int from = 0; from < matrix.length; from += BAND) {
      double[][] band = Arrays.copyOfRange(matrix, from, Math.min(from + BAND, matrix.length));
      double[][] factors = transposed(band, columns);
      for (int i = 0; i < columns; i++) {
        addBand(factors[i], band, 0, lower[i], i + 1);
      }
    }
    double[] gram = new double[columns * columns];
    for (int i = 0; i < columns; i++) {
      for (int j = 0; j <= i; j++) {
        gram[i * columns + j] = lower[i][j];
        gram[j * columns + i] = lower[i][j];
      }
    }
    return gram;
  }

  /** Adds a combination of one band of rows, which stays in the cache, to the start of a sum. */
  private static void addBand(
      double[] factors, double[][] rows, int from, double[] sum, int length) {
    int to = Math.min(from + BAND, rows.length);
    for (int k = from; k < to; k++) {
      double factor = factors[k];
      double[] row = rows[k];
      for (int j = 0; j < length; j++) {
        sum[j] += factor * row[j];
      }
    }
  }
}
