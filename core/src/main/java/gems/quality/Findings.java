package gems.quality;

import gems.data.Message;
import gems.data.Quoted;
import gems.quality.BlockFindings.Cell;
import gems.quality.BlockFindings.Tally;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * What is odd in a whole input, and the warnings for it. Rows count from the input's first.
 *
 * @param codes the suspected codes for "no value", ascending
 * @param wildCount the wild cells that hold none of those codes
 * @param wild the first of them
 * @param stuck each stuck node's longest run, the longest first
 * @param empty the nodes without any value
 */
public record Findings(
    List<String> ids,
    long rows,
    List<Tally> codes,
    long wildCount,
    List<Cell> wild,
    List<StuckRun> stuck,
    List<String> empty) {
  private static final int NAMED_IN_WARNING = 3;

  /** A node is stuck if its run is a quarter of the signals, within these bounds. */
  private static final int SHORTEST_RUN = 20;

  private static final int SUREST_RUN = 200;

  /** With fewer signals, a node without a value is only a gap. */
  private static final int TELLING_ROWS = 2;

  /** Joins the findings of all blocks, in their order. */
  public static Findings of(List<BlockFindings> blocks, List<String> ids) {
    BitSet empty = new BitSet();
    empty.set(0, ids.size());
    Map<Double, Tally> tallies = new TreeMap<>();
    List<Cell> wild = new ArrayList<>();
    long wildCount = 0;
    long rows = 0;
    for (BlockFindings block : blocks) {
      empty.and(block.empty());
      for (Tally tally : block.tallies()) {
        tallies.merge(
            tally.first().value(),
            new Tally(placed(tally.first(), rows), tally.count(), tally.code(), tally.wild()),
            (a, b) ->
                new Tally(
                    a.first(), a.count() + b.count(), a.code() || b.code(), a.wild() + b.wild()));
      }
      for (Cell cell : block.wild()) {
        wild.add(placed(cell, rows));
      }
      wildCount += block.wildCount();
      rows += block.rows();
    }
    tallies.values().removeIf(tally -> !isCode(tally));
    return new Findings(
        ids,
        rows,
        List.copyOf(tallies.values()),
        wildCount - tallies.values().stream().mapToLong(Tally::wild).sum(),
        wild.stream()
            .filter(cell -> !tallies.containsKey(cell.value()))
            .limit(BlockFindings.NAMED)
            .toList(),
        stuck(blocks, Math.max(SHORTEST_RUN, Math.min(SUREST_RUN, rows / 4))).stream()
            .filter(run -> !tallies.containsKey(run.value()))
            .toList(),
        rows < TELLING_ROWS ? List.of() : empty.stream().mapToObj(ids::get).toList());
  }

  /** A lone wild cell is named as one, whatever its value; one that comes again is a code. */
  private static boolean isCode(Tally tally) {
    return tally.code() ? tally.count() > 1 || tally.wild() == 0 : tally.wild() > 2;
  }

  private static Cell placed(Cell cell, long firstRow) {
    long row = firstRow + cell.row();
    return new Cell(
        cell.node(), row, cell.label().isEmpty() ? Long.toString(row) : cell.label(), cell.value());
  }

  /** Joins the runs that meet at the edge of a block. */
  private static List<StuckRun> stuck(List<BlockFindings> blocks, long shortest) {
    Map<Integer, StuckRun> open = new HashMap<>();
    Map<Integer, StuckRun> longest = new TreeMap<>();
    long first = 0;
    for (BlockFindings block : blocks) {
      Map<Integer, StuckRun> before = Map.copyOf(open);
      for (StuckRun run : block.runs()) {
        StuckRun last = before.get(run.node());
        boolean joins =
            last != null && run.from() == 0 && last.to() == first && last.value() == run.value();
        StuckRun whole =
            new StuckRun(
                run.node(),
                run.value(),
                last != null && joins ? last.from() : first + run.from(),
                first + run.to());
        longest.merge(run.node(), whole, (a, b) -> b.length() > a.length() ? b : a);
        if (run.to() == block.rows()) {
          open.put(run.node(), whole);
        }
      }
      first += block.rows();
      long end = first;
      open.values().removeIf(run -> run.to() < end);
    }
    return longest.values().stream()
        .filter(run -> run.length() >= shortest)
        .sorted(Comparator.comparingLong(run -> -run.length()))
        .toList();
  }

  /** A line for each kind of finding that there is. */
  public List<Message> warnings() {
    List<Message> warnings = new ArrayList<>();
    if (!codes.isEmpty()) {
      warnings.add(
          Message.of(
              "%s apart from the other values, and may stand for \"no value\". If so, give {missing} %s.",
              codes.stream().map(this::describe).collect(Collectors.joining(" and "))
                  + (codes.size() == 1 ? " lies" : " lie"),
              String.join(",", codeTexts())));
    }
    if (wildCount > 0) {
      warnings.add(
          Message.of(
              "%s wild, far from all other values: %s. Nothing is learned or estimated from %3$s. Mend or empty %3$s%4$s.",
              counted(wildCount, "cell is", "cells are"),
              listed(wild, wildCount, this::describe),
              wildCount == 1 ? "it" : "them",
              wildCount > NAMED_IN_WARNING
                  ? ""
                  : Message.of(
                      ", or give {missing} %s",
                      wild.stream()
                          .map(cell -> text(cell.value()))
                          .distinct()
                          .collect(Collectors.joining(",")))));
    }
    if (!stuck.isEmpty()) {
      warnings.add(
          Message.of(
              "%s stuck at one value: %s. If those are no measurements, empty them.",
              counted(stuck.size(), "node is", "nodes are"),
              listed(stuck, stuck.size(), this::describe)));
    }
    if (!empty.isEmpty()) {
      warnings.add(
          Message.of(
              "%s no value at all: %s.",
              counted(empty.size(), "node has", "nodes have"), Quoted.list(empty)));
    }
    return warnings;
  }

  /** The codes as a user would give them. */
  public List<String> codeTexts() {
    return codes.stream().map(code -> text(code.first().value())).toList();
  }

  /** A code with its count and first place. */
  public String describe(Tally code) {
    return "%s (%s, the first %s)"
        .formatted(
            text(code.first().value()),
            counted(code.count(), "cell", "cells"),
            place(code.first()));
  }

  /** A value with its place. */
  public String describe(Cell cell) {
    return text(cell.value()) + " " + place(cell);
  }

  /** A node with its value and rows. */
  public String describe(StuckRun run) {
    return Quoted.text(ids.get(run.node()))
        + " at "
        + text(run.value())
        + (run.length() == rows
            ? " throughout"
            : " for " + run.length() + " signals from signal " + run.from());
  }

  private String place(Cell cell) {
    return "for " + Quoted.text(ids.get(cell.node())) + " at " + Quoted.text(cell.label());
  }

  private static String counted(long count, String one, String several) {
    return count + " " + (count == 1 ? one : several);
  }

  private static <T> String listed(List<T> items, long count, Function<T, String> text) {
    return items.stream().limit(NAMED_IN_WARNING).map(text).collect(Collectors.joining(", "))
        + (count > NAMED_IN_WARNING ? " and " + (count - NAMED_IN_WARNING) + " more" : "");
  }

  /** A number that was stored as a float gets a float's digits. */
  private static String text(double value) {
    boolean large = Math.abs(value) >= 1e15;
    String digits =
        (float) value == value && (large || value != Math.rint(value))
            ? Float.toString((float) value)
            : Double.toString(value);
    return large ? digits : new BigDecimal(digits).stripTrailingZeros().toPlainString();
  }
}
