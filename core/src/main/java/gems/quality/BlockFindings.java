package gems.quality;

import gems.data.Signals;
import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.DoubleStream;

/**
 * What is odd in one block of signals. It stays small whatever the block holds, so that the driver
 * can keep one for each.
 *
 * @param empty the nodes without any value
 * @param tallies of the suspected codes, and of the lowest and highest value, which another block
 *     may show to be codes
 * @param wildCount the wild cells, without those of codes that repeat
 * @param wild the first of those
 */
public record BlockFindings(
    int rows,
    BitSet empty,
    List<Tally> tallies,
    long wildCount,
    List<Cell> wild,
    List<StuckRun> runs)
    implements Serializable {
  /** The most wild cells that are named. */
  static final int NAMED = 20;

  /**
   * A value and its place.
   *
   * @param label empty if the signals have none
   */
  public record Cell(int node, long row, String label, double value) implements Serializable {}

  /**
   * How often one value occurs.
   *
   * @param wild how many of its cells are counted as wild
   */
  public record Tally(Cell first, long count, boolean code, long wild) implements Serializable {}

  /**
   * Checks a block.
   *
   * @param labels of its signals, or none
   */
  public static BlockFindings of(Signals signals, List<String> labels, Precedent earlier) {
    double[] values = signals.values();
    WildCells rule = WildCells.in(signals, earlier);
    double[] counted =
        DoubleStream.concat(Arrays.stream(rule.codes()), extremes(values)).distinct().toArray();
    BitSet wild = new BitSet();
    rule.cells().forEach(wild::set);
    Tally[] tallies = new Tally[counted.length];
    for (int i = 0; i < counted.length; i++) {
      BitSet cells = cellsOf(values, counted[i]);
      Cell first = cell(signals, labels, cells.nextSetBit(0));
      int count = cells.cardinality();
      if (rule.isCode(counted[i]) && count > 1) {
        wild.andNot(cells);
      }
      cells.and(wild);
      tallies[i] = new Tally(first, count, rule.isCode(counted[i]), cells.cardinality());
    }
    return new BlockFindings(
        signals.count(),
        emptyNodes(signals),
        List.of(tallies),
        wild.cardinality(),
        wild.stream().limit(NAMED).mapToObj(cell -> cell(signals, labels, cell)).toList(),
        StuckRun.in(signals, rule::isCode));
  }

  private static DoubleStream extremes(double[] values) {
    double lowest = Double.POSITIVE_INFINITY;
    double highest = Double.NEGATIVE_INFINITY;
    for (double value : values) {
      if (value < lowest) {
        lowest = value;
      }
      if (value > highest) {
        highest = value;
      }
    }
    return DoubleStream.of(lowest + 0.0, highest + 0.0).filter(Double::isFinite);
  }

  private static BitSet cellsOf(double[] values, double value) {
    BitSet cells = new BitSet();
    for (int cell = 0; cell < values.length; cell++) {
      if (values[cell] == value) {
        cells.set(cell);
      }
    }
    return cells;
  }

  private static Cell cell(Signals signals, List<String> labels, int cell) {
    int row = cell / signals.size();
    return new Cell(
        cell % signals.size(),
        row,
        labels.isEmpty() ? "" : labels.get(row),
        signals.values()[cell] + 0.0);
  }

  private static BitSet emptyNodes(Signals signals) {
    BitSet empty = new BitSet();
    double[] values = signals.values();
    for (int node = 0; node < signals.size(); node++) {
      int cell = node;
      while (cell < values.length && Double.isNaN(values[cell])) {
        cell += signals.size();
      }
      empty.set(node, cell >= values.length);
    }
    return empty;
  }
}
