package gems.spacetime;

import static gems.time.Stretch.LEAD;

import gems.spacetime.SpaceTimeModel.Estimate;
import gems.time.Series;
import gems.time.Stretch;
import java.util.Arrays;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Checks the standard errors of a stretch's fills on that stretch, which may be rougher than the
 * training rows, or have gaps that no trial had. Its gaps are moved onto observed cells and filled
 * there, at the cost of one more solve. Each kind of gap then has its errors widened until 90% of
 * such cells lie within 1.645 of them. None is narrowed, since the model may have learned from
 * these very cells.
 */
final class ErrorCalibration {
  /** A gap's kind is its depth in time and its depth in space, each in so many classes. */
  private static final int DEPTHS = 4;

  /** Few gaps are copied several times, until they hide this share of the cells. */
  private static final double ENOUGH = 0.05;

  private static final int MOST_COPIES = 8;

  /** A kind's factor is drawn to that of all kinds, and that to 1, as if by so many cells. */
  private static final double PRIOR_CELLS = 30;

  /** Multiples of this share of the stretch spread evenly over it. */
  private static final double GOLDEN = 0.381966;

  private final Series series;
  private final int[] nearest;
  private final int size;

  /** The column after the last that surely is a row. */
  private final int to;

  ErrorCalibration(Series series, int[] nearest) {
    this.series = series;
    this.nearest = nearest;
    size = series.size();
    int end = series.length();
    while (end > Math.max(LEAD + 1, series.length() - Stretch.MOST_TRAIL)
        && !series.hasValue(end - 1)) {
      end--;
    }
    to = end;
  }

  /**
   * Widens the errors of an estimate, in place.
   *
   * @param cycle the steps in a cycle
   * @param filler what gave that estimate
   */
  void widen(Estimate filled, int cycle, Function<Series, Estimate> filler) {
    float[][] moved = withGapsMoved(filled.values(), cycle);
    if (IntStream.range(0, size).allMatch(node -> tested(moved, node).findAny().isEmpty())) {
      return;
    }
    double[] factors = factors(moved, filler.apply(series.withValues(moved)));
    byte[][] kinds = kinds(series.values());
    for (int node = 0; node < size; node++) {
      for (int t = 0; t < series.length(); t++) {
        filled.errors()[node][t] *= (float) Math.max(1, factors[kinds[node][t]]);
      }
    }
  }

  /** The columns in which a node's value is known, but hidden. */
  private IntStream tested(float[][] moved, int node) {
    return IntStream.range(LEAD, to)
        .filter(t -> Float.isNaN(moved[node][t]) && !Float.isNaN(series.values()[node][t]));
  }

  private double[] factors(float[][] moved, Estimate found) {
    byte[][] kinds = kinds(moved);
    DoubleStream.Builder[] ratios =
        Stream.generate(DoubleStream::builder)
            .limit(DEPTHS * DEPTHS)
            .toArray(DoubleStream.Builder[]::new);
    for (int node = 0; node < size; node++) {
      for (int t : tested(moved, node).toArray()) {
        float error = Math.abs(found.values()[node][t] - series.values()[node][t]);
        ratios[kinds[node][t]].add(error / (found.errors()[node][t] + Float.MIN_NORMAL));
      }
    }
    double[][] byKind =
        Arrays.stream(ratios).map(each -> each.build().toArray()).toArray(double[][]::new);
    double overall = factor(Arrays.stream(byKind).flatMapToDouble(Arrays::stream).toArray(), 1);
    return Arrays.stream(byKind).mapToDouble(each -> factor(each, overall)).toArray();
  }

  private static double factor(double[] ratios, double prior) {
    return ratios.length == 0
        ? prior
        : (ratios.length * GateFit.coveringFactor(ratios) + PRIOR_CELLS * prior)
            / (ratios.length + PRIOR_CELLS);
  }

  /**
   * The gaps' old places keep their fills, since twice as many gaps would be harder to fill. Gaps
   * move by whole cycles if they can, so that nights without rows stay nights.
   */
  private float[][] withGapsMoved(float[][] filled, int cycle) {
    float[][] moved = Series.copy(series.values());
    int[] seen = Arrays.stream(moved).mapToInt(this::seen).toArray();
    int span = to - LEAD;
    for (int node = 0; node < size; node++) {
      System.arraycopy(filled[node], LEAD, moved[node], LEAD, span);
    }
    int stride = cycle > 0 && 3 * cycle <= span ? cycle : 1;
    int strides = span / stride;
    for (int copy = 1; copy <= MOST_COPIES && isTooWhole(moved); copy++) {
      int shift = stride * (int) Math.round(copy * GOLDEN % 1 * strides);
      for (int node = 0; node < size; node++) {
        for (int t = LEAD; seen[node] > 0 && t < to; t++) {
          if (Float.isNaN(series.values()[node][LEAD + (t - LEAD + shift) % (strides * stride)])) {
            moved[node][t] = Float.NaN;
          }
        }
      }
      moveLastingHoles(seen, moved, new SplittableRandom(copy));
    }
    return moved;
  }

  private boolean isTooWhole(float[][] values) {
    return Arrays.stream(values).mapToLong(this::seen).sum() > (1 - ENOUGH) * size * (to - LEAD);
  }

  /** A hole that lasts cannot move in time. A district of as many nodes is hidden in its place. */
  private void moveLastingHoles(int[] seen, float[][] moved, SplittableRandom random) {
    boolean[] done = new boolean[size];
    int[] others = IntStream.range(0, size).filter(node -> seen[node] > 0).toArray();
    for (int node = 0; others.length > 0 && node < size; node++) {
      if (seen[node] == 0 && !done[node]) {
        Set<Integer> hole =
            Outages.district(node, size, nearest, other -> seen[other] == 0 && !done[other]);
        hole.forEach(each -> done[each] = true);
        int centre = others[random.nextInt(others.length)];
        for (int each : Outages.district(centre, hole.size(), nearest, other -> true)) {
          Arrays.fill(moved[each], Float.NaN);
        }
      }
    }
  }

  private int seen(float[] values) {
    int count = 0;
    for (int t = LEAD; t < to; t++) {
      count += Float.isNaN(values[t]) ? 0 : 1;
    }
    return count;
  }

  /**
   * In time, a cell is 1, up to 4, up to 16 or more steps from a value. In space, half its
   * neighbours or more have a value, or fewer, or none, or its whole row has none.
   */
  private byte[][] kinds(float[][] values) {
    int length = series.length();
    byte[][] kinds = new byte[size][length];
    boolean[] empty = new boolean[length];
    IntStream.range(0, length).forEach(t -> empty[t] = !series.withValues(values).hasValue(t));
    int[] before = new int[length];
    for (int node = 0; node < size; node++) {
      for (int t = 0, last = -Outages.LONGEST; t < length; t++) {
        last = Float.isNaN(values[node][t]) ? last : t;
        before[t] = t - last;
      }
      for (int t = length - 1, next = length + Outages.LONGEST; t >= 0; t--) {
        next = before[t] == 0 ? t : next;
        int steps = Math.min(before[t], next - t);
        int around = 0;
        for (int i = 0; steps > 0 && i < Kinship.NEAREST; i++) {
          around += Float.isNaN(values[nearest[node * Kinship.NEAREST + i]][t]) ? 0 : 1;
        }
        int inTime = steps <= 1 ? 0 : steps <= 4 ? 1 : steps <= 16 ? 2 : 3;
        int inSpace = empty[t] ? 3 : around == 0 ? 2 : 2 * around < Kinship.NEAREST ? 1 : 0;
        kinds[node][t] = (byte) (DEPTHS * inSpace + inTime);
      }
    }
    return kinds;
  }
}
