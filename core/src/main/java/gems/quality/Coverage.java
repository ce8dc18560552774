package gems.quality;

import gems.data.Signals;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The gaps and the range of each node. It takes six numbers a node, and runs are merged in order.
 *
 * @param emptyRows the signals without any value
 * @param lowest positive infinity for a node without a value
 * @param leading the length of the gap that each node begins with
 * @param trailing and that it ends with
 * @param longest each node's longest gap
 */
public record Coverage(
    long rows,
    long emptyRows,
    long[] missing,
    double[] lowest,
    double[] highest,
    long[] leading,
    long[] trailing,
    long[] longest)
    implements Serializable {

  /** One pass over a run of signals. */
  public static Coverage of(Signals signals) {
    int size = signals.size();
    long[] missing = new long[size];
    long[] leading = new long[size];
    long[] trailing = new long[size];
    long[] longest = new long[size];
    double[] lowest = new double[size];
    double[] highest = new double[size];
    Arrays.fill(lowest, Double.POSITIVE_INFINITY);
    Arrays.fill(highest, Double.NEGATIVE_INFINITY);
    long emptyRows = 0;
    for (int row = 0; row < signals.count(); row++) {
      int gaps = 0;
      for (int node = 0; node < size; node++) {
        double value = signals.values()[row * size + node];
        if (Double.isNaN(value)) {
          gaps++;
          leading[node] += ++missing[node] > row ? 1 : 0;
          longest[node] = Math.max(longest[node], ++trailing[node]);
        } else {
          trailing[node] = 0;
          lowest[node] = Math.min(lowest[node], value);
          highest[node] = Math.max(highest[node], value);
        }
      }
      emptyRows += gaps == size ? 1 : 0;
    }
    return new Coverage(
        signals.count(), emptyRows, missing, lowest, highest, leading, trailing, longest);
  }

  /** These signals followed by others. This one's arrays are reused. */
  public Coverage merge(Coverage next) {
    for (int node = 0; node < missing.length; node++) {
      longest[node] =
          Math.max(
              Math.max(longest[node], next.longest[node]), trailing[node] + next.leading[node]);
      leading[node] += missing[node] == rows ? next.leading[node] : 0;
      trailing[node] = next.trailing[node] + (next.missing[node] == next.rows ? trailing[node] : 0);
      missing[node] += next.missing[node];
      lowest[node] = Math.min(lowest[node], next.lowest[node]);
      highest[node] = Math.max(highest[node], next.highest[node]);
    }
    return new Coverage(
        rows + next.rows,
        emptyRows + next.emptyRows,
        missing,
        lowest,
        highest,
        leading,
        trailing,
        longest);
  }

  /** The missing cells of all nodes. */
  public long missingCells() {
    return Arrays.stream(missing).sum();
  }

  /** The nodes that have one value in all their cells, and several cells. */
  public IntStream constantNodes() {
    return IntStream.range(0, missing.length)
        .filter(node -> lowest[node] == highest[node] && rows - missing[node] > 1);
  }
}
