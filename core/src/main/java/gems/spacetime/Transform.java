package gems.spacetime;

import gems.data.NamedArrays;
import gems.time.Series;
import java.io.Serializable;
import java.util.Arrays;

/**
 * The scale on which series are modelled: as they are, or as square roots where steps grow with the
 * level, as they do in skewed data.
 *
 * @param zero where each node's 0 lies, in the model's units
 * @param spread the root-mean-square departure from the nodes' means, in the same units
 */
record Transform(float[] zero, float spread, boolean root) implements Serializable {
  private static final int REACH = 2;

  /**
   * Noise of this share of the spread makes a cell's neighbours in time as good a guide as itself.
   */
  private static final float GUIDE = 0.3f;

  /** Where a node's 0 lies after the transform. */
  float origin(int node) {
    return root ? 0 : zero[node];
  }

  /** Back to the model's units. */
  float undo(int node, float value) {
    return root ? zero[node] + value * Math.abs(value) : value;
  }

  /** The slope of {@link #undo} over a distance from a value. */
  float slope(float value, float distance) {
    return root ? 2 * Math.abs(value) + distance : 1;
  }

  /**
   * Transforms series with white noise. A noisy cell moves along the tangent at a smoothed level,
   * so that its noise stays normal.
   *
   * @param noise receives the deviation of each cell's noise afterwards
   */
  Series apply(Series series, float sigma, float[][] noise) {
    if (!root) {
      Arrays.stream(noise).forEach(cells -> Arrays.fill(cells, sigma));
      return series;
    }
    float share = sigma * sigma / (sigma * sigma + GUIDE * GUIDE * spread * spread);
    float[][] roots = series.zeros();
    for (int node = 0; node < roots.length; node++) {
      float[] values = series.values()[node];
      for (int t = 0; t < values.length; t++) {
        float value = values[t] - zero[node];
        if (sigma == 0 || Float.isNaN(value)) {
          roots[node][t] = Math.copySign((float) Math.sqrt(Math.abs(value)), value);
        } else {
          float level = value + share * (localMean(values, t) - values[t]);
          float at = (float) Math.sqrt(Math.max(level, sigma / 2));
          roots[node][t] = (at + value / at) / 2;
          noise[node][t] = sigma / (2 * at);
        }
      }
    }
    return series.withValues(roots);
  }

  private static float localMean(float[] values, int t) {
    float sum = 0;
    int count = 0;
    for (int near = Math.max(0, t - REACH);
        near <= Math.min(values.length - 1, t + REACH);
        near++) {
      sum += Float.isNaN(values[near]) ? 0 : values[near];
      count += Float.isNaN(values[near]) ? 0 : 1;
    }
    return sum / count;
  }

  /** Whether no value lies below its node's 0. */
  boolean isNeverNegative(Series series) {
    for (int node = 0; node < series.size(); node++) {
      for (float value : series.values()[node]) {
        if (value < zero[node] - 1e-6f * Math.abs(zero[node])) {
          return false;
        }
      }
    }
    return true;
  }

  NamedArrays toArrays() {
    return NamedArrays.EMPTY
        .with("zero", zero)
        .with("spread", new float[] {spread})
        .with("root", new int[] {root ? 1 : 0});
  }

  static Transform fromArrays(NamedArrays arrays) {
    return new Transform(
        arrays.floats("zero"), arrays.floats("spread")[0], arrays.ints("root")[0] == 1);
  }
}
