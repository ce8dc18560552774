package gems.spacetime;

import gems.linalg.Dense;
import gems.linalg.PrincipalAxes;
import gems.time.Clock;
import gems.time.Series;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Fits {@link Cycles} of one period.
 *
 * <p>A profile has three layers: the mean of all cycles, what working days or weekends add to it,
 * and what one day of the week adds to that. Each is split into {@link ProfileBands}, and each band
 * is shrunk by the factor that best predicts a cycle from the other cycles. Errors count as they
 * are left after the last step's error is allowed for, since a slow one is easy to correct later.
 */
final class CycleFit {
  private static final int LAYERS = 3;
  private static final int PATTERNS = 8;
  private static final int MOST_CLASSES = 4;
  private static final double MOST_PERSISTENCE = 0.9;

  /** The share of the squared error that a cycle, or its seven kinds, must leave to be kept. */
  private static final double CLEAR_GAIN = 0.99;

  /** The clock's first day was a Thursday. */
  private static final int SATURDAY = 2;

  /** By how many standard errors, over the cycles, seven kinds must do better than one. */
  private static final double LEAST_EVIDENCE = 1.5;

  /** Sums over all cycles, over working days and weekends, and over each kind. */
  private static final int GROUPS = 3 + Cycles.WEEK;

  /**
   * The outcome.
   *
   * @param usual each cell's usual value, from the other cycles alone
   * @param error the share of the squared error that the profiles leave
   */
  record Fitted(Cycles cycles, float[][] usual, double error) {}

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
  private final ProfileBands bands;
  private final int[] classes;

  private CycleFit(Series series, Cycles flat, int[] kinds, long seed) {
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
    bands = new ProfileBands(size, slots, patterns(seed));
    classes = classes();
  }

  /** Each node's mean, without a cycle. */
  static Fitted none(Series series, float[] mean, float[] deviation) {
    Cycles cycles = new Cycles(1, 1, mean, deviation, new float[mean.length]);
    return new Fitted(cycles, cycles.usual(series, false), CLEAR_GAIN);
  }

  /**
   * Fits profiles, and again if they show some cycles to be of another kind than the calendar's.
   *
   * @param flat the period, the slots and the nodes' moments
   * @param weekly whether seven kinds of cycle may be told apart
   */
  static Fitted fit(Series series, Cycles flat, boolean weekly, long seed) {
    long[] ticks = flat.ticks(series.times());
    List<Cycles.Run> runs = flat.runs(ticks);
    int[] calendar =
        runs.stream().mapToInt(run -> Math.floorMod(run.cycle(), Cycles.WEEK)).toArray();
    Fitted first = new CycleFit(series, flat, calendar, seed).fit(weekly);
    if (first.cycles().kinds() == 1) {
      return first;
    }
    int[] found =
        runs.stream().mapToInt(run -> first.cycles().kindOf(series, ticks, run)).toArray();
    return Arrays.equals(found, calendar)
        ? first
        : new CycleFit(series, flat, found, seed).fit(true);
  }

  private boolean isOtherKind(int run) {
    return kinds[run] != Math.floorMod(runs.get(run).cycle(), Cycles.WEEK);
  }

  /** A rare cycle of another kind gets that kind's profile, but is too odd to shape it. */
  private boolean isHoliday(int run) {
    return fewHolidays && isOtherKind(run);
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

  /** The leading patterns over the nodes in the profiles of the whole week. */
  private float[] patterns(long seed) {
    float[] rows = new float[Cycles.WEEK * slots * size];
    float[] nothing = new float[size * slots];
    for (int kind = 0; kind < Cycles.WEEK; kind++) {
      for (float[] layer : layers(kind, nothing, nothing, LAYERS)) {
        for (int cell = 0; cell < layer.length; cell++) {
          rows[(kind * slots + cell % slots) * size + cell / slots] += layer[cell];
        }
      }
    }
    PrincipalAxes axes = PrincipalAxes.of(rows, size, Math.min(PATTERNS, (size + 15) / 16), seed);
    float[] patterns = axes.axes().clone();
    for (int i = 0; i < patterns.length; i++) {
      patterns[i] /= (float) Math.sqrt(axes.variances()[i / size] + 1e-6);
    }
    return patterns;
  }

  /** Nodes whose profile is equally clear share their factors. */
  private int[] classes() {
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
  private float[][] layers(int kind, float[] ownSum, float[] ownCount, int depth) {
    int[] groups = {0, classOf(kind), 3 + kind};
    float[] doubt = {0, 0.5f, 1};
    float[][] layers = new float[depth][size * slots];
    float[] before = new float[size * slots];
    for (int layer = 0; layer < depth; layer++) {
      float[] sum = sums[groups[layer]];
      float[] count = counts[groups[layer]];
      float[] values = layers[layer];
      for (int cell = 0; cell < values.length; cell++) {
        float others = count[cell] - ownCount[cell];
        values[cell] =
            others > 0
                ? (sum[cell] - ownSum[cell] - others * before[cell]) / (others + doubt[layer])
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

  private float[][] parts(int kind, float[] ownSum, float[] ownCount, int depth) {
    return Arrays.stream(layers(kind, ownSum, ownCount, depth))
        .flatMap(layer -> Arrays.stream(bands.split(layer)))
        .toArray(float[][]::new);
  }

  private Fitted fit(boolean weekly) {
    int depth = weekly ? LAYERS : 1;
    double[][][] byRun = grams(depth);
    int width = depth * ProfileBands.COUNT + 1;
    double[][] grams = new double[byRun[0].length][width * width];
    for (double[][] run : byRun) {
      for (int c = 0; c < grams.length; c++) {
        for (int i = 0; i < width * width; i++) {
          grams[c][i] += run[c][i];
        }
      }
    }
    double[][] factors = new double[grams.length][];
    double[][] single = new double[grams.length][];
    double total = 1e-30;
    double error = 0;
    double singleError = 0;
    for (int c = 0; c < grams.length; c++) {
      factors[c] = new double[width - 1];
      single[c] = new double[ProfileBands.COUNT];
      total += grams[c][width * width - 1];
      error += shrink(grams[c], width, factors[c]);
      singleError += shrink(grams[c], width, single[c]);
    }
    double squares = 0;
    for (double[][] run : byRun) {
      double gain = -(singleError - error) / byRun.length;
      for (int c = 0; c < grams.length; c++) {
        gain += error(run[c], width, single[c]) - error(run[c], width, factors[c]);
      }
      squares += gain * gain;
    }
    return error < CLEAR_GAIN * singleError
            && singleError - error > LEAST_EVIDENCE * Math.sqrt(squares)
        ? fitted(factors, Cycles.WEEK, error / total)
        : fitted(single, 1, singleError / total);
  }

  /** For each cycle left out and each class, the products of the bands, and then the values. */
  private double[][][] grams(int depth) {
    int width = depth * ProfileBands.COUNT + 1;
    int count = Arrays.stream(classes).max().orElseThrow() + 1;
    double[][][] grams = new double[runs.size()][count][width * width];
    float persistence = persistence();
    for (int run = 0; run < runs.size(); run++) {
      if (isHoliday(run)) {
        continue;
      }
      float[] sum = new float[size * slots];
      float[] seen = new float[size * slots];
      add(runs.get(run), sum, seen);
      float[][] rows = Arrays.copyOf(parts(kinds[run], sum, seen, depth), width);
      for (int cell = 0; cell < sum.length; cell++) {
        sum[cell] /= Math.max(1, seen[cell]);
      }
      rows[width - 1] = sum;
      for (int c = 0; c < count; c++) {
        int wanted = c;
        int[] cells =
            IntStream.range(0, size)
                .filter(node -> classes[node] == wanted)
                .flatMap(node -> IntStream.range(node * slots, (node + 1) * slots))
                .filter(cell -> seen[cell] > 0)
                .toArray();
        addProducts(rows, cells, persistence, grams[run][c]);
      }
    }
    return grams;
  }

  /** Each cell counts less its share of the one before, as in generalised least squares. */
  private void addProducts(float[][] rows, int[] cells, float persistence, double[] gram) {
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

  /** The correlation of successive departures from the plain mean profile, over all nodes. */
  private float persistence() {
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

  /** Sets the factors, each from 0 to a little over 1, by coordinate descent; returns the error. */
  private static double shrink(double[] gram, int width, double[] factors) {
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

  private static double error(double[] gram, int width, double[] factors) {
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

  private Fitted fitted(double[][] factors, int kindCount, double error) {
    int cells = size * slots;
    float[] profiles = new float[kindCount * cells];
    for (int kind = 0; kind < kindCount; kind++) {
      float[] profile = profile(kind, new float[cells], new float[cells], factors);
      System.arraycopy(profile, 0, profiles, kind * cells, cells);
    }
    float[][] usual = series.zeros();
    for (int run = 0; run < runs.size(); run++) {
      Cycles.Run own = runs.get(run);
      float[] sum = new float[cells];
      float[] seen = new float[cells];
      if (!isHoliday(run)) {
        add(own, sum, seen);
      }
      float[] profile = profile(kinds[run], sum, seen, factors);
      for (int node = 0; node < size; node++) {
        for (int t = own.from(); t < own.to(); t++) {
          usual[node][t] =
              flat.mean()[node] + profile[node * slots + (int) (ticks[t] - own.cycle() * slots)];
        }
      }
    }
    return new Fitted(
        new Cycles(flat.period(), slots, flat.mean(), flat.deviation(), profiles), usual, error);
  }

  private float[] profile(int kind, float[] ownSum, float[] ownCount, double[][] factors) {
    float[][] parts = parts(kind, ownSum, ownCount, factors[0].length / ProfileBands.COUNT);
    float[] profile = new float[size * slots];
    for (int node = 0; node < size; node++) {
      for (int part = 0; part < parts.length; part++) {
        float factor = (float) factors[classes[node]][part] * flat.deviation()[node];
        Dense.axpy(factor, parts[part], node * slots, profile, node * slots, slots);
      }
    }
    return profile;
  }
}
