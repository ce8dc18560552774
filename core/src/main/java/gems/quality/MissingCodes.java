package gems.quality;

import gems.data.Signals;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.BitSet;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Finds the numbers that seem to stand for "no value". A code is among the lowest or highest values
 * of all nodes together, and is one of:
 *
 * <ul>
 *   <li>a value that repeats, or is spelled as codes are (-9999, 999.9, 65535), and lies far from
 *       its neighbours, measured by how closely they follow each other;
 *   <li>the only negative value, if it is whole, repeats, and is no mere tail of the others;
 *   <li>a zero that repeats, where hardly any other value comes near zero.
 * </ul>
 */
final class MissingCodes {
  private static final int MOST_AT_AN_END = 3;
  private static final int NEIGHBOURS = 10;
  private static final int REPEATS = 3;
  private static final double ISOLATION = 10;
  private static final double ISOLATION_IF_SPELLED = 3;
  private static final int SAMPLE = 4096;

  /** As a share of the other values' range. */
  private static final double NARROWEST_GAP = 0.02;

  /** From here on lie the fill values of NetCDF and GRIB. */
  private static final double FILL_VALUES = 0.99e20;

  private static final Pattern SPELLED =
      Pattern.compile("-?(9{3,}[08]?|8{4,}|7{4,}|3276[78]|6553[45]|214748364[78]|4294967295)|-99");

  private MissingCodes() {}

  /** The most extreme distinct values at one end, times {@code sign}, ascending. */
  private static final class End {
    private final int sign;
    private final double[] values = new double[MOST_AT_AN_END + NEIGHBOURS];
    private final int[] counts = new int[values.length];
    private int size;
    private double bound = Double.MAX_VALUE;

    End(int sign) {
      this.sign = sign;
    }

    private void add(double value) {
      int at = 0;
      while (at < size && values[at] < value) {
        at++;
      }
      if (at == size || values[at] != value) {
        size = Math.min(size + 1, values.length);
        System.arraycopy(values, at, values, at + 1, size - at - 1);
        System.arraycopy(counts, at, counts, at + 1, size - at - 1);
        values[at] = value;
        counts[at] = 0;
        bound = size == values.length ? values[size - 1] : bound;
      }
      counts[at]++;
    }

    /** The end of some signals, from the only nodes that can reach it. */
    static End of(Signals signals, int sign, double[] extremes) {
      End ofNodes = new End(sign);
      for (double extreme : extremes) {
        ofNodes.offer(extreme);
      }
      int[] nodes =
          IntStream.range(0, extremes.length)
              .filter(node -> sign * extremes[node] <= ofNodes.bound)
              .toArray();
      End end = new End(sign);
      for (int start = 0; start < signals.values().length; start += signals.size()) {
        end.offer(signals.values(), start, nodes);
      }
      return end;
    }

    private void offer(double[] cells, int start, int[] nodes) {
      for (int node : nodes) {
        offer(cells[start + node]);
      }
    }

    private void offer(double cell) {
      if (sign * cell <= bound) {
        add(sign * cell);
      }
    }

    /** The mean distance between the values from a rank on. */
    double step(int rank) {
      return (values[size - 1] - values[rank]) / (size - 1 - rank);
    }

    double value(int rank) {
      return sign * values[rank] + 0.0;
    }
  }

  /** The suspected codes, ascending. Only a suspect takes a pass over all cells. */
  static double[] in(Signals signals, NodeRanges ranges) {
    End low = End.of(signals, 1, ranges.lowest());
    End high = End.of(signals, -1, ranges.highest());
    DoubleStream.Builder codes = DoubleStream.builder();
    int next = addIsolated(signals, low, high, codes);
    addIsolated(signals, high, low, codes);
    if (low.size - next >= NEIGHBOURS
        && (isLoneNegative(signals, low, next) || isLoneZero(signals, low, next))
        && mixesWithOthers(signals, low, next, next)) {
      codes.add(low.value(next));
    }
    if (low.size == 1 && isSpelledAsCode(low.value(0))) {
      codes.add(low.value(0));
    }
    return codes.build().sorted().distinct().toArray();
  }

  /** Whether a number is written as people and instruments write their codes. */
  private static boolean isSpelledAsCode(double value) {
    if (Math.abs(value) < 99 || Math.abs(value) >= FILL_VALUES) {
      return Math.abs(value) >= FILL_VALUES;
    }
    String digits =
        BigDecimal.valueOf(Math.rint(100 * value) / 100).stripTrailingZeros().toPlainString();
    return SPELLED.matcher(digits.replace(".", "")).matches();
  }

  /** Adds the codes beyond a gap, and returns the number of values beyond it. */
  private static int addIsolated(Signals signals, End end, End other, DoubleStream.Builder codes) {
    for (int last = Math.min(MOST_AT_AN_END, end.size - 2) - 1; last >= 0; last--) {
      int neighbours = Math.min(NEIGHBOURS, end.size - last - 1);
      double gap = end.values[last + 1] - end.values[last];
      double span = end.values[last + neighbours] - end.values[last + 1];
      double range = -other.values[Math.min(MOST_AT_AN_END, other.size / 4)] - end.values[last + 1];
      boolean apart = gap > ISOLATION * span && gap > NARROWEST_GAP * range;
      boolean found = false;
      for (int rank = 0; rank <= last; rank++) {
        boolean repeated = end.counts[rank] >= REPEATS;
        if (isSpelledAsCode(end.value(rank))
            ? gap > ISOLATION_IF_SPELLED * (repeated ? span : Math.max(span, range))
            : apart
                && repeated
                && neighbours == NEIGHBOURS
                && mixesWithOthers(signals, end, rank, last)) {
          codes.add(end.value(rank));
          found = true;
        }
      }
      if (apart || found) {
        return last + 1;
      }
    }
    return 0;
  }

  private static boolean isLoneNegative(Signals signals, End low, int rank) {
    double value = low.value(rank);
    double next = low.value(rank + 1);
    return value < 0
        && value == Math.rint(value)
        && low.counts[rank] >= REPEATS
        && next >= 0
        && ((next == 0 && 100L * low.counts[rank + 1] >= signals.values().length)
            || next - value >= 2 * low.step(rank + 1));
  }

  private static boolean isLoneZero(Signals signals, End low, int rank) {
    if (low.value(rank) != 0 || low.counts[rank] < REPEATS) {
      return false;
    }
    double[] values = signals.values();
    double[] others =
        Arrays.stream(Sampling.places(values.length, SAMPLE))
            .mapToDouble(cell -> values[cell])
            .filter(value -> value > 0)
            .sorted()
            .toArray();
    double near = others.length == 0 ? 0 : others[others.length / 2] / 10;
    double step = low.step(rank + 1);
    return near > 2 * step
        && others[others.length / 100] > near
        && low.counts[rank] / REPEATS
            > Arrays.stream(values).filter(value -> value > 0 && value <= near).count();
  }

  /** A value that only constant or on/off nodes have is their level, and no code. */
  private static boolean mixesWithOthers(Signals signals, End end, int rank, int last) {
    BitSet coded = new BitSet();
    BitSet ordinary = new BitSet();
    double[] values = signals.values();
    for (int start = 0; start < values.length; start += signals.size()) {
      for (int node = 0; node < signals.size(); node++) {
        double value = end.sign * values[start + node];
        if (value == end.values[rank]) {
          coded.set(node);
        } else if (value > end.values[last + 1]) {
          ordinary.set(node);
        }
      }
      if (coded.intersects(ordinary)) {
        return true;
      }
    }
    return false;
  }
}
