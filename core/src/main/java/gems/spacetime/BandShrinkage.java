package gems.spacetime;

import gems.linalg.Dense;

/**
 * Finds by how much to shrink each of the {@link ProfileBands}. A Gram matrix holds the products of
 * the bands and then of the values that they are to predict, {@code width} in all.
 */
final class BandShrinkage {
  private BandShrinkage() {}

  /** Each cell counts less its share of the one before, as in generalised least squares. */
  static void addProducts(
      float[][] rows, int[] cells, int slots, float persistence, double[] gram) {
    float[] carried = new float[cells.length];
    float[] weights = new float[cells.length];
    int[] before = new int[cells.length];
    float share = 0;
    for (int i = 0; i < cells.length; i++) {
      before[i] = cells[Math.max(0, i - 1)];
      share = i > 0 && before[i] / slots == cells[i] / slots ? 1 : 0;
      for (int step = before[i]; share > 0 && step < cells[i]; step++) {
        share *= persistence;
      }
      weights[i] = (float) (1 / Math.sqrt(1 - share * share));
      carried[i] = share;
    }
    float[] whitened = new float[rows.length * cells.length];
    for (int r = 0; r < rows.length; r++) {
      float[] row = rows[r];
      for (int i = 0; i < cells.length; i++) {
        whitened[r * cells.length + i] = weights[i] * (row[cells[i]] - carried[i] * row[before[i]]);
      }
    }
    float[] products =
        Dense.timesTransposed(whitened, whitened, rows.length, rows.length, cells.length);
    for (int i = 0; i < gram.length; i++) {
      gram[i] += products[i];
    }
  }

  /** Sets the factors, each from 0 to a little over 1, by coordinate descent; returns the error. */
  static double shrink(double[] gram, int width, double[] factors) {
    int target = (width - 1) * width;
    for (int sweep = 0; sweep < 50; sweep++) {
      for (int i = 0; i < factors.length; i++) {
        double slope = gram[target + i];
        for (int j = 0; j < factors.length; j++) {
          slope -= gram[i * width + j] * factors[j];
        }
        double step = slope / (gram[i * (width + 1)] + 1e-9);
        factors[i] = Math.max(0, Math.min(1.2, factors[i] + step));
      }
    }
    return error(gram, width, factors);
  }

  /** The squared error that some factors leave. */
  static double error(double[] gram, int width, double[] factors) {
    int target = (width - 1) * width;
    double error = gram[target + width - 1];
    for (int i = 0; i < factors.length; i++) {
      error -= 2 * factors[i] * gram[target + i];
      for (int j = 0; j < factors.length; j++) {
        error += factors[i] * factors[j] * gram[i * width + j];
      }
    }
    return error;
  }
}
