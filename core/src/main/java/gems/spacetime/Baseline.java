package gems.spacetime;

import gems.model.Scaling;
import gems.time.Clock;
import gems.time.Series;
import gems.time.Stretch;
import java.io.Serializable;
import java.util.Arrays;
import java.util.OptionalLong;
import java.util.stream.IntStream;

/**
 * One stretch of training series with their cycles and spreads, from which all else is fitted.
 *
 * @param scaling what the series' units are
 * @param unseen the nodes without a value, whose series are stand-ins
 * @param columns those that have a value
 * @param usual each cell's usual value, from the other cycles
 */
record Baseline(
    Series series,
    Clock clock,
    Scaling scaling,
    int[] unseen,
    int[] columns,
    Cycles cycles,
    Spread spread,
    float[][] usual)
    implements Serializable {
  private static final double LATE_SHARE = 0.15;

  /** Departures fall short of this only where a node's scale is mostly borrowed from the others. */
  private static final double AMPLE_VARIANCE = 2.0 / 3;

  /**
   * Fits cycles and spreads; again to square roots, if steps still grow with the level.
   *
   * @param period the user's, if there is one
   */
  static Baseline fit(Series given, Clock clock, Scaling scaling, OptionalLong period, long seed) {
    int[] unseen =
        IntStream.range(0, given.size()).filter(node -> isEmpty(given.values()[node])).toArray();
    Series series = withStandIns(given, unseen);
    int[] columns = IntStream.range(0, series.length()).filter(series::hasValue).toArray();
    CycleFit.Fitted found = CycleSearch.find(series, clock, period, seed);
    float[] zero = new float[series.size()];
    double squares = 0;
    for (int node = 0; node < zero.length; node++) {
      zero[node] = (float) (-scaling.mean()[node] / scaling.scale());
      squares += Math.pow(found.cycles().deviation()[node], 2) / zero.length;
    }
    Transform plain = new Transform(zero, (float) Math.sqrt(squares), false);
    boolean signed = !plain.isNeverNegative(series);
    Spread spread = Spread.fit(series, found.cycles(), found.usual(), plain, signed);
    if (!signed && spread.growsWithLevel()) {
      Transform root = new Transform(zero, plain.spread(), true);
      Series roots = root.apply(series, 0, series.zeros());
      long known = found.cycles().slots() > 1 ? found.cycles().period() : 0;
      found = CycleSearch.find(roots, clock, known > 0 ? OptionalLong.of(known) : period, seed);
      spread = Spread.fit(roots, found.cycles(), found.usual(), root, false);
    }
    return new Baseline(
        series, clock, scaling, unseen, columns, found.cycles(), spread, found.usual());
  }

  private static boolean isEmpty(float[] values) {
    return IntStream.range(0, values.length).allMatch(t -> Float.isNaN(values[t]));
  }

  /** A node without any value takes the mean of the others, and the field learns that. */
  private static Series withStandIns(Series series, int[] unseen) {
    float[] mean = new float[series.length()];
    for (int t = 0; unseen.length > 0 && t < mean.length; t++) {
      int count = 0;
      for (float[] values : series.values()) {
        mean[t] += Float.isNaN(values[t]) ? 0 : values[t];
        count += Float.isNaN(values[t]) ? 0 : 1;
      }
      mean[t] /= count;
    }
    float[][] values = series.values().clone();
    Arrays.stream(unseen).forEach(node -> values[node] = mean);
    return series.withValues(values);
  }

  Departures departures() {
    return Departures.of(series, own -> usual, cycles, spread, 0);
  }

  /** The first of the late columns, which a pilot does not see. */
  int late() {
    return columns[(int) ((1 - LATE_SHARE) * columns.length)];
  }

  /** The column after the last value. */
  int end() {
    return columns[columns.length - 1] + 1;
  }

  double missingShare() {
    long missing = 0;
    int end = end();
    for (float[] values : series.values()) {
      for (int t = Stretch.LEAD; t < end; t++) {
        missing += Float.isNaN(values[t]) ? 1 : 0;
      }
    }
    return (double) missing / series.size() / (end - Stretch.LEAD);
  }

  /**
   * The variance of each node's departures that these series do not show. A node that has mostly
   * stood still, like the sea under ice, may yet move as far as its scale says, and by itself.
   * Counts, whose scale grows with their level, have none: a rare count is as still as it seems.
   */
  float[] latentVariances(Departures departures) {
    float[] latent = new float[series.size()];
    for (int node = 0; spread.quarters() == 0 && node < latent.length; node++) {
      double squares = 0;
      int count = 0;
      int repeats = 1;
      float last = Float.NaN;
      for (int t : columns) {
        float value = series.values()[node][t];
        if (!Float.isNaN(value)) {
          squares += departures.observed()[node][t] * departures.observed()[node][t];
          count++;
          repeats += value == last ? 1 : 0;
          last = value;
        }
      }
      double shortfall = Math.max(0, 1 - squares / count / AMPLE_VARIANCE);
      latent[node] = (float) (shortfall * shortfall * Math.min(1, 2.0 * repeats / count));
    }
    return latent;
  }
}
