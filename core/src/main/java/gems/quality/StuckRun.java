package gems.quality;

import gems.data.Signals;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoublePredicate;
import java.util.stream.IntStream;

/**
 * Signals in a row at which a node keeps one value, although values usually change. Gaps do not end
 * a run. A level at which other nodes come to rest too, such as a count of 0, an "on" of 1 or the
 * temperature of ice, makes no run.
 *
 * @param from the first of the rows
 * @param to the row after the last
 */
public record StuckRun(int node, double value, long from, long to) implements Serializable {
  /** Shorter runs are not kept, unless they fill their block. */
  private static final int SHORTEST = 8;

  private static final int MOST = 1000;

  /** The number of signals. */
  public long length() {
    return to - from;
  }

  /** What one pass finds of each node. Zeros count as neither changes nor repeats. */
  private static final class Scan {
    final double[] last;
    final double[] lowest;
    final double[] highest;
    final int[] start;
    final int[] cells;
    final int[] observed;
    final int[] changes;
    final int[] repeats;
    final List<StuckRun> runs = new ArrayList<>();

    /** Scans some nodes. The arrays and the runs know each by its place among them. */
    Scan(Signals signals, int[] nodes) {
      int size = nodes.length;
      last = new double[size];
      Arrays.fill(last, Double.NaN);
      lowest = last.clone();
      highest = last.clone();
      start = new int[size];
      cells = new int[size];
      observed = new int[size];
      changes = new int[size];
      repeats = new int[size];
      int count = signals.count();
      int shortest = shortest(signals);
      for (int row = 0; row < count; row++) {
        for (int place = 0; place < size; place++) {
          add(place, row, signals.values()[row * signals.size() + nodes[place]], shortest);
        }
      }
      IntStream.range(0, size).forEach(place -> end(place, count, shortest));
    }

    void add(int node, int row, double value, int shortest) {
      if (value == last[node]) {
        cells[node]++;
      } else if (!Double.isNaN(value)) {
        end(node, row, shortest);
        start[node] = cells[node] == 0 ? 0 : row;
        cells[node] = 1;
        last[node] = value;
        lowest[node] = lowest[node] < value ? lowest[node] : value;
        highest[node] = highest[node] > value ? highest[node] : value;
        changes[node] += value == 0 ? 0 : 1;
      }
    }

    void end(int node, int row, int shortest) {
      observed[node] += cells[node];
      if (cells[node] > 1) {
        repeats[node] += last[node] == 0 ? 0 : cells[node] - 1;
        if (cells[node] >= shortest) {
          runs.add(new StuckRun(node, last[node], start[node], row));
        }
      }
    }
  }

  /** The longest runs of a block, other than those of a code. */
  static List<StuckRun> in(Signals signals, DoublePredicate isCode) {
    int size = signals.size();
    int[] suspects = suspects(signals);
    // Without a run among a few suspects, the others need no scan.
    if (2 * suspects.length < size && new Scan(signals, suspects).runs.isEmpty()) {
      return List.of();
    }
    Scan scan = new Scan(signals, IntStream.range(0, size).toArray());
    int[] lively =
        IntStream.range(0, size).filter(node -> scan.lowest[node] < scan.highest[node]).toArray();
    long changing =
        IntStream.range(0, size).filter(node -> scan.changes[node] > scan.repeats[node]).count();
    if (2 * lively.length < size || 2 * changing < lively.length) {
      return List.of();
    }
    double[] lows = Arrays.stream(lively).mapToDouble(n -> scan.lowest[n]).sorted().toArray();
    double[] highs = Arrays.stream(lively).mapToDouble(n -> scan.highest[n]).sorted().toArray();
    double[] levels = {0, 1, lows[0], highs[highs.length - 1]};
    long[] reaching =
        Arrays.stream(levels)
            .mapToLong(level -> count(lows, level) + count(highs, level))
            .toArray();
    return scan.runs.stream()
        .filter(run -> !isCode.test(run.value) && !run.rests(scan, levels, reaching))
        .filter(run -> scan.observed[run.node] - run.length() <= 2L * scan.changes[run.node] + 1)
        .sorted(Comparator.comparingLong(run -> -run.length()))
        .limit(MOST)
        .toList();
  }

  private static int shortest(Signals signals) {
    return Math.min(SHORTEST, signals.count());
  }

  /** The nodes that may have a run: one of n cells spans a pair of rows in every n − 1. */
  private static int[] suspects(Signals signals) {
    int size = signals.size();
    BitSet suspects = new BitSet();
    for (int row = 1; row < signals.count(); row += shortest(signals) - 1) {
      addUnchanged(signals.values(), row * size, size, suspects);
    }
    return suspects.stream().toArray();
  }

  /** Adds the nodes at which a signal is not known to differ from the one before. */
  private static void addUnchanged(double[] values, int start, int size, BitSet nodes) {
    for (int node = 0; node < size; node++) {
      if (!(Math.abs(values[start + node] - values[start - size + node]) > 0)) {
        nodes.set(node);
      }
    }
  }

  private static long count(double[] numbers, double value) {
    return Arrays.stream(numbers).filter(number -> number == value).count();
  }

  /** Whether the value is one of the levels, and another node that varies has it as an extreme. */
  private boolean rests(Scan scan, double[] levels, long[] nodes) {
    boolean own = (scan.lowest[node] == value) != (scan.highest[node] == value);
    return IntStream.range(0, levels.length)
        .anyMatch(i -> levels[i] == value && nodes[i] > (own ? 1 : 0));
  }
}
