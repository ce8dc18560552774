package gems.quality;

import gems.data.Signals;
import java.io.Serializable;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The lowest and highest value of each node in a run of signals. For usual data this is the only
 * pass over all cells that the checks make: it shows which few nodes they must look at.
 *
 * @param lowest positive infinity for a node without a value
 * @param highest negative infinity for such a node
 */
public record NodeRanges(double[] lowest, double[] highest) implements Serializable {
  /** One pass, and another over the nodes that have gaps. */
  public static NodeRanges of(Signals signals) {
    int size = signals.size();
    double[] values = signals.values();
    NodeRanges ranges = new NodeRanges(new double[size], new double[size]);
    IntStream.range(0, size).forEach(ranges::clear);
    double[] row = new double[size];
    for (int start = 0; start < values.length; start += size) {
      // The compiler uses vector instructions only on arrays with the same index.
      System.arraycopy(values, start, row, 0, size);
      widen(ranges.lowest, ranges.highest, row, row);
    }
    int[] withGaps = ranges.nodes(node -> Double.isNaN(ranges.lowest[node]));
    Arrays.stream(withGaps).forEach(ranges::clear);
    for (int start = 0; start < values.length; start += size) {
      ranges.widenAt(withGaps, values, start);
    }
    return ranges;
  }

  /** The ranges over these signals and others. This one's arrays are reused. */
  public NodeRanges merge(NodeRanges other) {
    widen(lowest, highest, other.lowest, other.highest);
    return this;
  }

  boolean isEmpty(int node) {
    return lowest[node] > highest[node];
  }

  /** The nodes that pass a test, ascending. */
  int[] nodes(IntPredicate test) {
    return IntStream.range(0, lowest.length).filter(test).toArray();
  }

  private void clear(int node) {
    lowest[node] = Double.POSITIVE_INFINITY;
    highest[node] = Double.NEGATIVE_INFINITY;
  }

  /** A NaN spreads. */
  private static void widen(double[] lowest, double[] highest, double[] lows, double[] highs) {
    for (int node = 0; node < lowest.length; node++) {
      lowest[node] = Math.min(lowest[node], lows[node]);
      highest[node] = Math.max(highest[node], highs[node]);
    }
  }

  private void widenAt(int[] nodes, double[] values, int start) {
    for (int node : nodes) {
      double value = values[start + node];
      if (value < lowest[node]) {
        lowest[node] = value;
      }
      if (value > highest[node]) {
        highest[node] = value;
      }
    }
  }
}
