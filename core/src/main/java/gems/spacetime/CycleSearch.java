package gems.spacetime;

import gems.linalg.Dense;
import gems.time.Clock;
import gems.time.Series;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;

/**
 * Finds the cycle of some series. The calendar suggests the day, the week or the year, the
 * autocorrelation may suggest another, and a {@link CycleFit} judges each on cycles left out.
 */
final class CycleSearch {
  private static final int MOST_SLOTS = 1440;
  private static final int MOST_PROFILE_CELLS = 1 << 20;
  private static final int MOST_LAG = 2048;
  private static final int NODES_TRIED = 64;

  /** By how much the autocorrelation must rise again for a lag to be tried as a period. */
  private static final double LEAST_RISE = 0.12;

  private CycleSearch() {}

  /**
   * The best cycles, which may be none.
   *
   * @param given the user's period; 0 for none
   */
  static CycleFit.Fitted find(Series series, Clock clock, OptionalLong given, long seed) {
    int size = series.size();
    float[] mean = new float[size];
    float[][] centred = series.zeros();
    for (int node = 0; node < size; node++) {
      double sum = 0;
      int count = 0;
      for (float value : series.values()[node]) {
        sum += Float.isNaN(value) ? 0 : value;
        count += Float.isNaN(value) ? 0 : 1;
      }
      mean[node] = (float) (sum / Math.max(1, count));
      for (int t = 0; t < series.length(); t++) {
        centred[node][t] = series.values()[node][t] - mean[node];
      }
    }
    float[] deviation = Spread.deviations(centred);
    CycleFit.Fitted best = CycleFit.none(series, mean, deviation);
    List<Long> periods = given.isPresent() ? List.of(given.getAsLong()) : periods(centred, clock);
    for (long period : periods) {
      long steps = Math.round((double) period / clock.step());
      int slots = (int) Math.min(steps, Math.min(MOST_SLOTS, MOST_PROFILE_CELLS / size));
      if (slots < 2) {
        continue;
      }
      Cycles flat = new Cycles(period, slots, mean, deviation, new float[size * slots]);
      long cycles = flat.runs(flat.ticks(series.times())).size();
      // Profiles need two cycles, and take work for each slot of each, however few rows it has.
      if (cycles > 2 && series.length() > 1.5 * steps && cycles * slots < 8L * series.length()) {
        boolean weekly = period == Clock.DAY || clock.unit() == Clock.Unit.ROWS;
        CycleFit.Fitted fitted = CycleFit.fit(series, flat, weekly, seed);
        best = given.isPresent() || fitted.error() < best.error() ? fitted : best;
      }
    }
    return best;
  }

  private static List<Long> periods(float[][] centred, Clock clock) {
    List<Long> periods = new ArrayList<>();
    if (clock.unit() == Clock.Unit.MONTHS) {
      periods.add(12L);
    } else if (clock.unit() == Clock.Unit.MILLISECONDS) {
      periods.addAll(
          2 * clock.step() <= Clock.DAY ? List.of(Clock.DAY) : List.of(7 * Clock.DAY, Clock.YEAR));
    }
    long found = peak(centred) * clock.step();
    if (found > 0 && periods.stream().noneMatch(period -> isNearMultiple(found, period))) {
      periods.add(found);
    }
    return periods;
  }

  private static boolean isNearMultiple(long found, long period) {
    double ratio = (double) Math.max(found, period) / Math.min(found, period);
    return ratio < 7.5 && Math.abs(ratio / Math.round(ratio) - 1) < 0.02;
  }

  /**
   * The first lag at which the autocorrelation is clearly up again, and nearly as high as at any
   * later one; 0 if there is none. Its multiples then place it more exactly.
   */
  private static int peak(float[][] centred) {
    double[] found = autocorrelation(centred);
    double[] rises = new double[found.length];
    double lowest = 1;
    for (int lag = 1; lag < found.length; lag++) {
      lowest = Math.min(lowest, found[lag]);
      rises[lag] = found[lag] - lowest;
    }
    double most = Arrays.stream(rises).max().orElse(0);
    int first = 0;
    while (first < rises.length && rises[first] < Math.max(LEAST_RISE, 0.6 * most)) {
      first++;
    }
    int best = 0;
    double highest = Double.NEGATIVE_INFINITY;
    int multiples = Math.max(1, Math.min(7, 2 * (found.length - 1) / (3 * first)));
    for (int lag = first; 2 * lag <= 3 * first && multiples * lag < found.length; lag++) {
      double sum = 0;
      for (int multiple = 1; multiple <= multiples; multiple++) {
        sum += found[multiple * lag];
      }
      best = sum > highest ? lag : best;
      highest = Math.max(highest, sum);
    }
    return best;
  }

  private static double[] autocorrelation(float[][] centred) {
    int length = centred[0].length;
    double[] products = new double[Math.max(2, Math.min(MOST_LAG, length / 2))];
    double[] pairs = new double[products.length];
    for (int node = 0; node < centred.length; node += 1 + centred.length / NODES_TRIED) {
      float[] values = new float[length];
      float[] seen = new float[length];
      for (int t = 0; t < length; t++) {
        seen[t] = Float.isNaN(centred[node][t]) ? 0 : 1;
        values[t] = seen[t] == 0 ? 0 : centred[node][t];
      }
      double variance =
          Dense.dot(values, 0, values, 0, length) / (Dense.dot(seen, 0, seen, 0, length) + 1e-9);
      for (int lag = 0; variance > 0 && lag < products.length; lag++) {
        products[lag] += Dense.dot(values, 0, values, lag, length - lag) / variance;
        pairs[lag] += Dense.dot(seen, 0, seen, lag, length - lag);
      }
    }
    Arrays.setAll(products, lag -> products[lag] / Math.max(1, pairs[lag]));
    return products;
  }
}
