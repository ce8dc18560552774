package gems.spacetime;

import java.io.Serializable;
import java.util.Arrays;

/**
 * The upper tail of a statistic on normal rows. It turns a value into −log₁₀ of the share of rows
 * that reach it. Beyond the last quantile the tail is taken to be exponential.
 *
 * @param quantiles strictly ascending; number i is reached by a share of 10^(−i/10)
 */
record Tail(float[] quantiles) implements Serializable {
  private static final int A_DECADE = 10;
  private static final float LEAST_RISE = 0.004f;

  /** No quantile rests on fewer rows. */
  private static final int FEWEST_ABOVE = 3;

  /** Measures at least one value. */
  static Tail of(double[] values) {
    double[] sorted = values.clone();
    Arrays.sort(sorted);
    int last = Math.max(2, (int) (A_DECADE * Math.log10((double) sorted.length / FEWEST_ABOVE)));
    float[] quantiles = new float[last + 1];
    for (int i = 0; i <= last; i++) {
      double share = StrictMath.pow(10, -(double) i / A_DECADE);
      float found =
          (float) sorted[Math.min(sorted.length - 1, (int) (sorted.length * (1 - share)))];
      quantiles[i] = i == 0 ? found : Math.max(found, quantiles[i - 1] + LEAST_RISE);
    }
    return new Tail(quantiles);
  }

  Tail shifted(double distance) {
    float[] moved = quantiles.clone();
    for (int i = 0; i < moved.length; i++) {
      moved[i] += (float) distance;
    }
    return new Tail(moved);
  }

  double rarity(double value) {
    int last = quantiles.length - 1;
    if (value >= quantiles[last]) {
      double rise = (quantiles[last] - quantiles[last / 3]) / (last - last / 3);
      return (last + (value - quantiles[last]) / rise) / A_DECADE;
    }
    int below = 0;
    while (value >= quantiles[below + 1]) {
      below++;
    }
    double share = (value - quantiles[below]) / (quantiles[below + 1] - quantiles[below]);
    return Math.max(0, below + share) / A_DECADE;
  }
}
