package gems.spacetime;

import gems.linalg.Cholesky;
import gems.linalg.Dense;
import gems.linalg.Largest;
import gems.spacetime.SpaceTimeModel.Estimate;
import gems.time.Series;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * A second estimate for a node that has lost a whole cycle. At nodes like it, that cycle is
 * regressed on the cycles around it, and the same weights are put on the node's own. So a holiday
 * may be a Sunday and a third more, with a Friday's evening, and be that only for the nodes where
 * people go on holidays. A profile cannot say so.
 *
 * <p>Two estimates that are as good as each other lie well within a standard error of each other.
 * Analogues that on average do not, as in weather, are the worse, and are left out.
 */
final class Analogues {
  private static final int MOST_CYCLES = 32;
  private static final int FEWEST_DONORS = 6;
  private static final int FEWEST_SLOTS = 12;
  private static final int CANDIDATES = 256;
  private static final int WITNESSES = 32;

  /** A witness counts e times less for each step of this size by which it correlates less. */
  private static final double LIKENESS = 0.125;

  /** For each slot, in units of the squared change from one cycle to the next. */
  private static final double RIDGE = 0.01;

  /** A cycle is lost if less than this share of it was observed. */
  private static final double LOST = 0.25;

  /**
   * In standard errors: analogues count in full up to the first distance, and not from the second.
   */
  private static final double NEAR = 0.55;

  private static final double FAR = 0.8;
  private static final double MOST_SHARE = 0.5;

  /** A node's analogue for the missing columns of one cycle. */
  private record Offer(int node, float unit, int[] columns, float[] values) {}

  private final Series series;
  private final float[] zero;
  private final int[] nearest;

  /** For each cycle, the column of each slot. */
  private final int[][] columns;

  private final int count;
  private final int slots;

  /** For each node, cycle after cycle: its values and fills above 0, in its unit. */
  private final float[][] tables;

  /** The same less their mean cycle, with a length of 1. */
  private final float[][] shapes;

  private final float[] units;

  /** For each node and cycle, the share of the slots that were observed. */
  private final float[][] seen;

  private final Map<Integer, double[]> grams = new HashMap<>();

  private Analogues(Series series, float[][] filled, float[] zero, int[] nearest, int[][] columns) {
    this.series = series;
    this.columns = columns;
    this.zero = zero;
    this.nearest = nearest;
    count = columns.length;
    slots = columns[0].length;
    tables = new float[series.size()][count * slots];
    shapes = new float[series.size()][];
    units = new float[series.size()];
    seen = new float[series.size()][count];
    for (int node = 0; node < tables.length; node++) {
      tabulate(node, filled[node]);
    }
  }

  /**
   * Moves the fills of lost cycles towards their analogues, in place.
   *
   * @param cycles with a slot for each step
   * @param zero where each node's 0 lies
   * @param nearest as in {@link Kinship}
   */
  static void blend(Series series, Estimate estimate, Cycles cycles, float[] zero, int[] nearest) {
    int[][] all = wholeCycles(series, cycles);
    if (all.length <= FEWEST_DONORS || all[0].length < FEWEST_SLOTS) {
      return;
    }
    int groups = (all.length + MOST_CYCLES - 1) / MOST_CYCLES;
    List<Offer> offers = new ArrayList<>();
    for (int group = 0; group < groups; group++) {
      int[][] some =
          Arrays.copyOfRange(all, group * all.length / groups, (group + 1) * all.length / groups);
      Analogues analogues = new Analogues(series, estimate.values(), zero, nearest, some);
      for (int node = 0; node < series.size(); node++) {
        analogues.offer(node, offers);
      }
    }
    float share = share(offers, estimate);
    for (Offer offer : offers) {
      float[] filled = estimate.values()[offer.node];
      for (int i = 0; i < offer.columns.length; i++) {
        filled[offer.columns[i]] += share * (offer.values[i] - filled[offer.columns[i]]);
      }
    }
  }

  private static float share(List<Offer> offers, Estimate estimate) {
    double distance = 0;
    double errors = Double.MIN_NORMAL;
    for (Offer offer : offers) {
      for (int i = 0; i < offer.columns.length; i++) {
        int t = offer.columns[i];
        distance += Math.abs(offer.values[i] - estimate.values()[offer.node][t]) / offer.unit;
        errors += estimate.errors()[offer.node][t] / offer.unit;
      }
    }
    return (float)
        (MOST_SHARE * Math.max(0, Math.min(1, (FAR - distance / errors) / (FAR - NEAR))));
  }

  /** The columns of the slots that usually have rows, in each cycle that has all of those. */
  private static int[][] wholeCycles(Series series, Cycles cycles) {
    long[] ticks = cycles.ticks(series.times());
    List<Cycles.Run> runs = cycles.runs(ticks);
    int[][] columns = new int[runs.size()][cycles.slots()];
    int[] rows = new int[cycles.slots()];
    for (int run = 0; run < columns.length; run++) {
      Arrays.fill(columns[run], -1);
      for (int t = runs.get(run).from(); t < runs.get(run).to(); t++) {
        int slot = Math.floorMod(ticks[t], cycles.slots());
        columns[run][slot] = t;
        rows[slot] += series.hasValue(t) ? 1 : 0;
      }
    }
    int most = Arrays.stream(rows).max().orElseThrow();
    int[] usual = IntStream.range(0, rows.length).filter(slot -> 4 * rows[slot] > most).toArray();
    return Arrays.stream(columns)
        .map(own -> Arrays.stream(usual).map(slot -> own[slot]).toArray())
        .filter(own -> Arrays.stream(own).allMatch(t -> t >= 0))
        .toArray(int[][]::new);
  }

  private void tabulate(int node, float[] filled) {
    float[] table = tables[node];
    float[] mean = new float[slots];
    double changes = 0;
    for (int cycle = 0, i = 0; cycle < count; cycle++) {
      for (int slot = 0; slot < slots; slot++, i++) {
        int t = columns[cycle][slot];
        table[i] = filled[t] - zero[node];
        mean[slot] += table[i] / count;
        double change = cycle == 0 ? 0 : table[i] - table[i - slots];
        changes += change * change;
        seen[node][cycle] += Float.isNaN(series.values()[node][t]) ? 0 : 1f / slots;
      }
    }
    units[node] = (float) Math.sqrt(changes / (table.length - slots));
    float[] shape = new float[table.length];
    for (int i = 0; units[node] > 0 && i < table.length; i++) {
      shape[i] = (table[i] - mean[i % slots]) / units[node];
      table[i] /= units[node];
    }
    float length = (float) Math.sqrt(Dense.dot(shape, 0, shape, 0, shape.length));
    shapes[node] = new float[table.length];
    Dense.axpy(length > 0 ? 1 / length : 0, shape, 0, shapes[node], 0, shape.length);
  }

  private boolean wasSeen(int node, int cycle) {
    return units[node] > 0 && seen[node][cycle] > 0.5;
  }

  /** Estimates a node's lost cycles, where some other node saw them. */
  private void offer(int node, List<Offer> offers) {
    int[] donors = IntStream.range(0, count).filter(cycle -> wasSeen(node, cycle)).toArray();
    int[] lost = IntStream.range(0, count).filter(cycle -> seen[node][cycle] < LOST).toArray();
    if (lost.length == 0 || donors.length < FEWEST_DONORS) {
      return;
    }
    int size = series.size();
    int[] candidates =
        IntStream.concat(
                Arrays.stream(nearest, node * Kinship.NEAREST, (node + 1) * Kinship.NEAREST),
                IntStream.iterate(0, other -> other < size, other -> other + 1 + size / CANDIDATES))
            .filter(other -> other != node)
            .distinct()
            .toArray();
    float[] likeness = new float[candidates.length];
    for (int i = 0; i < likeness.length; i++) {
      likeness[i] = Dense.dot(shapes[node], 0, shapes[candidates[i]], 0, count * slots);
    }
    for (int cycle : lost) {
      double[] gram = pooledGram(cycle, candidates, likeness);
      if (gram[cycle * (count + 1)] > 0) {
        offers.add(regress(node, cycle, donors, gram));
      }
    }
  }

  /** The weighted mean of the cycles' products, over the likest nodes that saw this cycle. */
  private double[] pooledGram(int cycle, int[] candidates, float[] likeness) {
    float[] weights = new float[candidates.length];
    for (int i = 0; i < weights.length; i++) {
      weights[i] =
          wasSeen(candidates[i], cycle) ? (float) StrictMath.exp(likeness[i] / LIKENESS) : 0;
    }
    int[] best = Largest.positions(weights, 0, weights.length, Math.min(WITNESSES, weights.length));
    double total = Arrays.stream(best).mapToDouble(i -> weights[i]).sum();
    double[] pooled = new double[count * count];
    for (int i : best) {
      if (weights[i] > 0) {
        double[] gram = grams.computeIfAbsent(candidates[i], this::gram);
        for (int e = 0; e < gram.length; e++) {
          pooled[e] += weights[i] / total * gram[e];
        }
      }
    }
    return pooled;
  }

  /** In doubles, since values may lie far above 0 and change little. */
  private double[] gram(int node) {
    float[] table = tables[node];
    double[] gram = new double[count * count];
    for (int a = 0; a < count; a++) {
      for (int b = 0; b <= a; b++) {
        double sum = 0;
        for (int slot = 0; slot < slots; slot++) {
          sum += (double) table[a * slots + slot] * table[b * slots + slot];
        }
        gram[a * count + b] = sum / slots;
        gram[b * count + a] = sum / slots;
      }
    }
    return gram;
  }

  private Offer regress(int node, int cycle, int[] donors, double[] gram) {
    int size = donors.length;
    double[] normal = new double[size * size];
    Arrays.setAll(normal, i -> gram[donors[i / size] * count + donors[i % size]]);
    for (int i = 0; i < size; i++) {
      normal[i * (size + 1)] = normal[i * (size + 1)] * (1 + 1e-12) + RIDGE;
    }
    double[] matches = Arrays.stream(donors).mapToDouble(d -> gram[d * count + cycle]).toArray();
    double[] weights = Cholesky.of(normal, size).solve(matches);
    int[] missing =
        IntStream.range(0, slots)
            .filter(slot -> Float.isNaN(series.values()[node][columns[cycle][slot]]))
            .toArray();
    float[] values = new float[missing.length];
    for (int cell = 0; cell < missing.length; cell++) {
      double sum = 0;
      for (int i = 0; i < size; i++) {
        sum += weights[i] * tables[node][donors[i] * slots + missing[cell]];
      }
      values[cell] = (float) (zero[node] + units[node] * sum);
    }
    return new Offer(
        node,
        units[node],
        Arrays.stream(missing).map(slot -> columns[cycle][slot]).toArray(),
        values);
  }
}
