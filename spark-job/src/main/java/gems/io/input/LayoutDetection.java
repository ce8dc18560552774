package gems.io.input;

import gems.data.Log;
import gems.graph.NodeIds;
import gems.io.fs.Location;
import gems.io.input.SignalOptions.Layout;
import gems.io.table.ColumnRole;
import gems.io.table.NpyTable;
import gems.io.table.ParquetTable;
import gems.io.table.Table;
import gems.io.table.Table.Kind;
import gems.io.text.CellText;
import gems.io.text.DecimalMark;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaSparkContext;

/** Tells from the head of a file, and from ids known elsewhere, how its signals are laid out. */
final class LayoutDetection {
  private LayoutDetection() {}

  /** The first file decides the layout of all. */
  static SignalLayout of(
      List<Table> given, SignalOptions options, Supplier<JavaSparkContext> spark, Log log) {
    NodeIds known = new NodeIds(options.knownIds());
    List<Table> tables = given.stream().map(table -> prepared(table, options, known, log)).toList();
    Table first = tables.get(0);
    if (first.arrayStart() < 0 && options.layout() != Layout.WIDE) {
      if (options.layout() != Layout.COLUMNS
          && PivotColumns.ofLong(first, options, known).isPresent()) {
        return PivotLayout.of(
            each(tables, table -> PivotColumns.ofLong(table, options, known)),
            options.absentIsZero(),
            spark,
            log);
      }
      if (PivotColumns.ofColumns(first, options, known).isPresent()) {
        return PivotLayout.of(
            each(tables, table -> PivotColumns.ofColumns(table, options, known)),
            options.absentIsZero(),
            spark,
            log);
      }
    }
    if (first.arrayStart() >= 0
        && (options.layout() == Layout.LONG
            || (options.layout() == Layout.COLUMNS && !(first instanceof NpyTable)))) {
      throw first.refuse("has an array for each signal, so it cannot be read with that --layout.");
    }
    List<WideColumns> files = new ArrayList<>();
    for (Table table : tables) {
      WideColumns columns =
          WideColumns.of(table, options, known, files.isEmpty() ? log : Log.SILENT);
      checkDistinct(columns.names(), table.file().location());
      files.add(columns);
    }
    return WideLayout.of(files);
  }

  private static List<PivotColumns> each(
      List<Table> tables, Function<Table, Optional<PivotColumns>> finder) {
    return tables.stream()
        .map(
            table ->
                finder
                    .apply(table)
                    .orElseThrow(
                        () ->
                            table.refuse(
                                "has another layout than %s.", tables.get(0).file().location())))
        .toList();
  }

  private static Table prepared(Table table, SignalOptions options, NodeIds known, Log log) {
    if (table instanceof ParquetTable) {
      return table;
    }
    if (table instanceof NpyTable array) {
      boolean plain =
          options.layout() == null
              && options.allKnown()
              && array.rows() == known.size()
              && array.width() != known.size();
      if (plain) {
        log.say(
            "%s has a row for each of the %d nodes, so its columns are taken as the signals.",
            table.file().location(), known.size());
      }
      return plain || options.layout() == Layout.COLUMNS ? array.transposed() : array;
    }
    if (options.reading().header() == null && !hasHeader(table, known)) {
      throw table.refuse(
          "the first line (%s) may be a header or data. Give --header, or --no-header to number the nodes from 0.",
          CellText.listed(table.columns()));
    }
    return table;
  }

  /** Node ids are often numbers, so a first line of numbers is a header only on some evidence. */
  private static boolean hasHeader(Table table, NodeIds known) {
    List<String> names = table.columns().stream().limit(Table.NARROW).toList();
    String first = names.get(0);
    boolean titled =
        first.isEmpty()
            ? table.kind(0) != Kind.NUMBER || isIndex(table.sample(0))
            : ColumnRole.namesLabel(first) || ColumnRole.NODE.isNamed(first);
    boolean words =
        IntStream.range(0, names.size())
            .anyMatch(
                column ->
                    !DecimalMark.isMissing(names.get(column))
                        && Kind.of(names.get(column)) != Kind.NUMBER
                        && Kind.of(names.get(column)) != table.kind(column));
    List<String> numbers = names.stream().filter(name -> Kind.of(name) == Kind.NUMBER).toList();
    if (titled || words || (numbers.isEmpty() && Kind.of(first) != Kind.TIME)) {
      return true;
    }
    if (Set.copyOf(numbers).size() < numbers.size()
        || Kind.of(first) == Kind.TIME
        || (Kind.of(first) == Kind.TEXT && known.contains(first))) {
      return false;
    }
    if (isIndex(numbers)
        || (known.holdsMost(numbers) && 2 * table.columns().size() > known.size())) {
      return true;
    }
    long fractional =
        IntStream.range(0, names.size())
            .filter(
                column ->
                    table.sample(column).stream()
                        .anyMatch(cell -> cell.matches(".*[.,]\\d*[1-9].*")))
            .count();
    return numbers.size() > 2
        && 2 * fractional > numbers.size()
        && numbers.stream().allMatch(name -> name.matches("\\d{3,}"));
  }

  /** Whether the cells count up from 0 or 1. */
  private static boolean isIndex(List<String> cells) {
    int first = cells.indexOf("0") == 0 ? 0 : 1;
    return cells.size() > first
        && IntStream.range(0, cells.size())
            .allMatch(i -> cells.get(i).equals(Integer.toString(first + i)));
  }

  /** Refuses an empty or repeated id. */
  private static void checkDistinct(List<String> ids, Location file) {
    if (ids.contains("")) {
      throw file.refuse("node %d of %d has values, but no id.", ids.indexOf("") + 1, ids.size());
    }
    Optional<String> twice = NodeIds.repeated(ids);
    if (twice.isPresent()) {
      throw file.refuse("has the node %s twice.", CellText.shown(twice.get()));
    }
  }
}
