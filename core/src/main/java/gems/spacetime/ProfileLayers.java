package gems.spacetime;

import gems.linalg.Dense;
import gems.time.Clock;
import gems.time.Series;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The three layers of a profile, before any shrinking: the mean of all cycles, what working days or
 * weekends add to it, and what one day of the week adds to that. Values are in deviations from
 * their node's mean, and lie node after node.
 */
final class ProfileLayers {
  static final int COUNT = 3;

  private static final int MOST_CLASSES = 4;
  private static final double MOST_PERSISTENCE = 0.9;

  /** The clock's first day was a Thursday. */
  private static final int SATURDAY = 2;

  /** Sums over all cycles, over working days and weekends, and over each kind. */
  private static final int GROUPS = 3 + Cycles.WEEK;

  /** The values of some cycles in each slot, added up and counted. */
  record Sums(float[] sum, float[] count) {
    Sums(int cells) {
      this(new float[cells], new float[cells]);
    }
  }

  private final Series series;
  private final Cycles flat;
  private final int size;
  private final int slots;
  private final long[] ticks;
  private final List<Cycles.Run> runs;
  private final int[] kinds;
  private final float[][] sums;
  private final float[][] counts;
  private final int weekend;
  private final boolean fewHolidays;

  /** Sums up a series, given the kind of each of its cycles. */
  ProfileLayers(Series series, Cycles flat, int[] kinds) {
    this.series = series;
    this.flat = flat;
    this.kinds = kinds;
    size = series.size();
    slots = flat.slots();
    ticks = flat.ticks(series.times());
    runs = flat.runs(ticks);
    fewHolidays =
        5 * IntStream.range(0, kinds.length).filter(this::isOtherKind).count() < kinds.length;
    sums = new float[GROUPS][size * slots];
    counts = new float[GROUPS][size * slots];
    for (int run = 0; run < runs.size(); run++) {
      if (isHoliday(run)) {
        continue;
      }
      add(runs.get(run), sums[3 + kinds[run]], counts[3 + kinds[run]]);
    }
    for (int kind = 0; kind < Cycles.WEEK; kind++) {
      pool(3 + kind, 0);
    }
    weekend = flat.period() == Clock.DAY ? SATURDAY : weekend();
    for (int kind = 0; kind < Cycles.WEEK; kind++) {
      pool(3 + kind, classOf(kind));
    }
  }

  private boolean isOtherKind(int run) {
    return kinds[run] != Math.floorMod(runs.get(run).cycle(), Cycles.WEEK);
  }

  /** A rare cycle of another kind gets that kind's profile, but is too odd to shape it. */
  boolean isHoliday(int run) {
    return fewHolidays && isOtherKind(run);
  }

  /** What one cycle gave to the sums. */
  Sums own(int run) {
    Sums own = new Sums(size * slots);
    if (!isHoliday(run)) {
      add(runs.get(run), own.sum, own.count);
    }
    return own;
  }

  private void add(Cycles.Run run, float[] sum, float[] count) {
    for (int node = 0; node < size; node++) {
      for (int t = run.from(); t < run.to(); t++) {
        float value = (series.values()[node][t] - flat.mean()[node]) / flat.deviation()[node];
        if (!Float.isNaN(value)) {
          int cell = node * slots + (int) (ticks[t] - run.cycle() * slots);
          sum[cell] += value;
          count[cell]++;
        }
      }
    }
  }

  private void pool(int group, int into) {
    Dense.axpy(1, sums[group], 0, sums[into], 0, size * slots);
    Dense.axpy(1, counts[group], 0, counts[into], 0, size * slots);
  }

  /** The first of the two kinds in a row that differ most from the other five. */
  private int weekend() {
    double[] contrasts = new double[Cycles.WEEK];
    int best = 0;
    for (int kind = 0; kind < Cycles.WEEK; kind++) {
      int next = 3 + (kind + 1) % Cycles.WEEK;
      for (int cell = 0; cell < size * slots; cell++) {
        float count = counts[3 + kind][cell] + counts[next][cell];
        float others = counts[0][cell] - count;
        if (count > 0 && others > 0) {
          float sum = sums[3 + kind][cell] + sums[next][cell];
          float gap = sum / count - (sums[0][cell] - sum) / others;
          contrasts[kind] += gap * gap * count * others / (count + others);
        }
      }
      best = contrasts[kind] > contrasts[best] ? kind : best;
    }
    return best;
  }

  private int classOf(int kind) {
    return Math.floorMod(kind - weekend, Cycles.WEEK) < 2 ? 2 : 1;
  }

  /** Nodes whose profile is equally clear share their factors. */
  int[] classes() {
    double[] clarity = new double[size];
    for (int cell = 0; cell < size * slots; cell++) {
      clarity[cell / slots] += Math.pow(sums[0][cell] / (counts[0][cell] + 1), 2);
    }
    double[] sorted = Arrays.stream(clarity).sorted().toArray();
    int count = Math.max(1, Math.min(MOST_CLASSES, size / 20));
    return IntStream.range(0, size)
        .map(node -> Arrays.binarySearch(sorted, clarity[node]) * count / size)
        .toArray();
  }

  /** The first layers of a kind's profile, without one cycle's own sums. */
  float[][] of(int kind, Sums own, int depth) {
    int[] groups = {0, classOf(kind), 3 + kind};
    float[] doubt = {0, 0.5f, 1};
    float[][] layers = new float[depth][size * slots];
    float[] before = new float[size * slots];
    for (int layer = 0; layer < depth; layer++) {
      float[] sum = sums[groups[layer]];
      float[] count = counts[groups[layer]];
      float[] values = layers[layer];
      for (int cell = 0; cell < values.length; cell++) {
        float others = count[cell] - own.count[cell];
        values[cell] =
            others > 0
                ? (sum[cell] - own.sum[cell] - others * before[cell]) / (others + doubt[layer])
                : Float.NaN;
      }
      for (int start = 0; start < values.length; start += slots) {
        bridge(values, start);
      }
      Dense.axpy(1, values, 0, before, 0, values.length);
    }
    // A cycle's own level shows, reversed, in the mean of the others. It must not be learned.
    for (int start = 0; start < before.length; start += slots) {
      float level = 0;
      float total = 1e-9f;
      for (int cell = start; cell < start + slots; cell++) {
        level += counts[0][cell] * layers[0][cell];
        total += counts[0][cell];
      }
      for (int cell = start; cell < start + slots; cell++) {
        layers[0][cell] -= level / total;
      }
    }
    return layers;
  }

  /** Draws straight lines, around the cycle, through the slots of one node that have no value. */
  private void bridge(float[] values, int start) {
    int first = 0;
    while (first < slots && Float.isNaN(values[start + first])) {
      first++;
    }
    if (first == slots) {
      Arrays.fill(values, start, start + slots, 0);
      return;
    }
    for (int known = first, next = first + 1; next <= first + slots; next++) {
      float end = values[start + (next < slots ? next : next - slots)];
      if (!Float.isNaN(end)) {
        for (int slot = known + 1; slot < next; slot++) {
          float begin = values[start + known % slots];
          values[start + slot % slots] = begin + (end - begin) * (slot - known) / (next - known);
        }
        known = next;
      }
    }
  }

  /** The correlation of successive departures from the plain mean profile, over all nodes. */
  float persistence() {
    double products = 0;
    double squares = 1e-30;
    for (int node = 0; node < size; node += 1 + size / 256) {
      float last = Float.NaN;
      for (int t = 0; t < ticks.length; t++) {
        int cell = node * slots + Math.floorMod(ticks[t], slots);
        float value =
            (series.values()[node][t] - flat.mean()[node]) / flat.deviation()[node]
                - sums[0][cell] / counts[0][cell];
        if (!Float.isNaN(value * last)) {
          products += value * last;
          squares += last * last;
        }
        last = value;
      }
    }
    return (float) Math.max(0, Math.min(MOST_PERSISTENCE, products / squares));
  }
}
