package gems.spacetime;

import gems.linalg.Dense;
import gems.linalg.PrincipalAxes;
import gems.spacetime.ProfileLayers.Sums;
import gems.time.Series;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Fits {@link Cycles} of one period.
 *
 * <p>Each of a profile's {@link ProfileLayers} is split into {@link ProfileBands}, and each band is
 * shrunk by the factor that best predicts a cycle from the other cycles. Errors count as they are
 * left after the last step's error is allowed for, since a slow one is easy to correct later.
 */
final class CycleFit {
  private static final int PATTERNS = 8;

  /** The share of the squared error that a cycle, or its seven kinds, must leave to be kept. */
  private static final double CLEAR_GAIN = 0.99;

  /** By how many standard errors, over the cycles, seven kinds must do better than one. */
  private static final double LEAST_EVIDENCE = 1.5;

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
  private final ProfileLayers layers;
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
    layers = new ProfileLayers(series, flat, kinds);
    bands = new ProfileBands(size, slots, patterns(seed));
    classes = layers.classes();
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

  /** The leading patterns over the nodes in the profiles of the whole week. */
  private float[] patterns(long seed) {
    float[] rows = new float[Cycles.WEEK * slots * size];
    Sums nothing = new Sums(size * slots);
    for (int kind = 0; kind < Cycles.WEEK; kind++) {
      for (float[] layer : layers.of(kind, nothing, ProfileLayers.COUNT)) {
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

  private float[][] parts(int kind, Sums own, int depth) {
    return Arrays.stream(layers.of(kind, own, depth))
        .flatMap(layer -> Arrays.stream(bands.split(layer)))
        .toArray(float[][]::new);
  }

  private Fitted fit(boolean weekly) {
    int depth = weekly ? ProfileLayers.COUNT : 1;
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
      error += BandShrinkage.shrink(grams[c], width, factors[c]);
      singleError += BandShrinkage.shrink(grams[c], width, single[c]);
    }
    double squares = 0;
    for (double[][] run : byRun) {
      double gain = -(singleError - error) / byRun.length;
      for (int c = 0; c < grams.length; c++) {
        gain +=
            BandShrinkage.error(run[c], width, single[c])
                - BandShrinkage.error(run[c], width, factors[c]);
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
    float persistence = layers.persistence();
    for (int run = 0; run < runs.size(); run++) {
      if (layers.isHoliday(run)) {
        continue;
      }
      Sums own = layers.own(run);
      float[] sum = own.sum();
      float[] seen = own.count();
      float[][] rows = Arrays.copyOf(parts(kinds[run], own, depth), width);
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
        BandShrinkage.addProducts(rows, cells, slots, persistence, grams[run][c]);
      }
    }
    return grams;
  }

  private Fitted fitted(double[][] factors, int kindCount, double error) {
    int cells = size * slots;
    float[] profiles = new float[kindCount * cells];
    for (int kind = 0; kind < kindCount; kind++) {
      float[] profile = profile(kind, new Sums(cells), factors);
      System.arraycopy(profile, 0, profiles, kind * cells, cells);
    }
    float[][] usual = series.zeros();
    for (int run = 0; run < runs.size(); run++) {
      Cycles.Run own = runs.get(run);
      float[] profile = profile(kinds[run], layers.own(run), factors);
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

  private float[] profile(int kind, Sums own, double[][] factors) {
    float[][] parts = parts(kind, own, factors[0].length / ProfileBands.COUNT);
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
