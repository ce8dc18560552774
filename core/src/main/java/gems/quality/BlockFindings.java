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
    WildCells rule = WildCells.in(signals, earlier);
    NodeRanges ranges = rule.ranges();
    double[] counted =
        DoubleStream.concat(Arrays.stream(rule.codes()), extremes(ranges)).distinct().toArray();
    BitSet wild = new BitSet();
    rule.cells().forEach(wild::set);
    Tally[] tallies = new Tally[counted.length];
    for (int i = 0; i < counted.length; i++) {
      BitSet cells = cellsOf(signals, ranges, counted[i]);
      Cell first = cell(signals, labels, cells.nextSetBit(0));
      int count = cells.cardinality();
      if (rule.isCode(counted[i]) && count > 1) {
        wild.andNot(cells);
      }
      cells.and(wild);
      tallies[i] = new Tally(first, count, rule.isCode(counted[i]), cells.cardinality());
    }
    BitSet empty = new BitSet();
    Arrays.stream(ranges.nodes(ranges::isEmpty)).forEach(empty::set);
    return new BlockFindings(
        signals.count(),
        empty,
        List.of(tallies),
        wild.cardinality(),
        wild.stream().limit(NAMED).mapToObj(cell -> cell(signals, labels, cell)).toList(),
        StuckRun.in(signals, rule::isCode));
  }

  private static DoubleStream extremes(NodeRanges ranges) {
    return DoubleStream.of(
            Arrays.stream(ranges.lowest()).min().orElseThrow() + 0.0,
            Arrays.stream(ranges.highest()).max().orElseThrow() + 0.0)
        .filter(Double::isFinite);
  }

  private static BitSet cellsOf(Signals signals, NodeRanges ranges, double value) {
    int[] nodes =
        ranges.nodes(node -> ranges.lowest()[node] <= value && value <= ranges.highest()[node]);
    double[] values = signals.values();
    BitSet cells = new BitSet();
    for (int start = 0; start < values.length; start += signals.size()) {
      for (int node : nodes) {
        if (values[start + node] == value) {
          cells.set(start + node);
        }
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
}
