package gems.spacetime;

import gems.data.NamedArrays;
import gems.linalg.Dense;
import gems.time.Series;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;

/**
 * Each node's usual value at each time: its mean, plus a profile over a cycle such as the day.
 * There is one profile, or one for each of seven cycles in turn, such as the days of the week.
 *
 * @param period in the clock's unit
 * @param slots the equal parts of a cycle; 1 if there is no cycle
 * @param deviation of each node about its mean
 * @param profiles for each kind of cycle, each node's slots
 */
record Cycles(long period, int slots, float[] mean, float[] deviation, float[] profiles)
    implements Serializable {
  static final int WEEK = 7;

  /** A cycle is taken for another kind if that leaves at most this share of the squared error. */
  private static final double CLEARLY_OTHER = 0.6;

  private static final int NODES_TO_ALIGN = 128;

  /** The columns from {@code from} up to {@code to}, which lie in one cycle. */
  record Run(long cycle, int from, int to) {}

  int kinds() {
    return profiles.length / (slots * mean.length);
  }

  /** The number of slots from the clock's zero to each time. */
  long[] ticks(long[] times) {
    long[] ticks = new long[times.length];
    for (int t = 0; t < ticks.length; t++) {
      long rest = Math.floorMod(times[t], period);
      ticks[t] =
          Math.floorDiv(times[t], period) * slots + (4 * rest * slots + period) / (4 * period);
    }
    return ticks;
  }

  List<Run> runs(long[] ticks) {
    List<Run> runs = new ArrayList<>();
    for (int from = 0, to = 1; from < ticks.length; to++) {
      long cycle = Math.floorDiv(ticks[from], slots);
      if (to == ticks.length || Math.floorDiv(ticks[to], slots) != cycle) {
        runs.add(new Run(cycle, from, to));
        from = to;
      }
    }
    return runs;
  }

  /**
   * The usual value of each cell.
   *
   * @param holidays whether a cycle that looks like another kind is taken for that kind
   */
  float[][] usual(Series series, boolean holidays) {
    long[] ticks = ticks(series.times());
    float[][] usual = series.zeros();
    for (Run run : runs(ticks)) {
      int kind = holidays ? kindOf(series, ticks, run) : Math.floorMod(run.cycle(), kinds());
      for (int node = 0; node < mean.length; node++) {
        long start = (long) (kind * mean.length + node) * slots - run.cycle() * slots;
        for (int t = run.from(); t < run.to(); t++) {
          usual[node][t] = mean[node] + profiles[(int) (start + ticks[t])];
        }
      }
    }
    return usual;
  }

  /** The calendar's kind, unless a third of the cycle or more was seen, and is clearly another. */
  int kindOf(Series series, long[] ticks, Run run) {
    int calendar = Math.floorMod(run.cycle(), kinds());
    if (kinds() == 1) {
      return calendar;
    }
    double[] errors = new double[kinds()];
    boolean[] seen = new boolean[slots];
    for (int node = 0; node < mean.length; node++) {
      for (int t = run.from(); t < run.to(); t++) {
        float value = series.values()[node][t] - mean[node];
        int slot = (int) (ticks[t] - run.cycle() * slots);
        for (int kind = 0; !Float.isNaN(value) && kind < errors.length; kind++) {
          float error = value - profiles[(kind * mean.length + node) * slots + slot];
          errors[kind] += error * error / deviation[node];
          seen[slot] = true;
        }
      }
    }
    int best = calendar;
    for (int kind = 0; kind < errors.length; kind++) {
      best = errors[kind] < errors[best] ? kind : best;
    }
    int count = 0;
    for (boolean slot : seen) {
      count += slot ? 1 : 0;
    }
    return 3 * count >= slots && errors[best] < CLEARLY_OTHER * errors[calendar] ? best : calendar;
  }

  /** For rows without times: the same series, moved to where in the cycles it fits best. */
  Series aligned(Series series, long step) {
    int span = Math.toIntExact(Math.round((double) kinds() * period / step));
    int stride = Math.max(1, span / (kinds() * slots));
    if (slots == 1) {
      return series;
    }
    long[] all = ticks(LongStream.range(0, 2L * span).map(t -> t * step).toArray());
    double[] errors = new double[span];
    for (int node = 0; node < mean.length; node += 1 + mean.length / NODES_TO_ALIGN) {
      float[] twice = new float[2 * span];
      float[] squares = new float[2 * span];
      for (int t = 0; t < twice.length; t++) {
        int kind = (int) (all[t] / slots % kinds());
        twice[t] = profiles[(kind * mean.length + node) * slots + (int) (all[t] % slots)];
        squares[t] = twice[t] * twice[t];
      }
      float[] sums = new float[span];
      float[] counts = new float[span];
      for (int t = 0; t < series.length(); t++) {
        if (!Float.isNaN(series.values()[node][t])) {
          sums[t % span] += series.values()[node][t] - mean[node];
          counts[t % span]++;
        }
      }
      int used = Math.min(span, series.length());
      for (int shift = 0; shift < span; shift += stride) {
        errors[shift] +=
            (Dense.dot(counts, 0, squares, shift, used)
                    - 2 * Dense.dot(sums, 0, twice, shift, used))
                / deviation[node];
      }
    }
    int best = 0;
    for (int shift = 0; shift < span; shift += stride) {
      best = errors[shift] < errors[best] ? shift : best;
    }
    return new Series(
        series.values(),
        LongStream.range(best, best + series.length()).map(t -> t * step).toArray());
  }

  NamedArrays toArrays() {
    return NamedArrays.EMPTY
        .with("shape", new double[] {(double) period, slots})
        .with("mean", mean)
        .with("deviation", deviation)
        .with("profiles", profiles);
  }

  static Cycles fromArrays(NamedArrays arrays) {
    double[] shape = arrays.doubles("shape");
    return new Cycles(
        (long) shape[0],
        (int) shape[1],
        arrays.floats("mean"),
        arrays.floats("deviation"),
        arrays.floats("profiles"));
  }
}
