package gems.io.input;

import gems.data.BadInputException;
import gems.data.Log;
import gems.graph.NodeIds;
import gems.io.input.SignalOptions.Layout;
import gems.io.sql.SqlTable;
import gems.io.table.NpyTable;
import gems.io.table.Table;
import gems.io.text.CellText;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.spark.api.java.JavaSparkContext;

/**
 * The one rule that decides how tables are read as signals.
 *
 * <p>Evidence counts in this order: the user's flags, the ids that a model or a graph knows, the
 * names of the columns, and what their cells show. It is first asked for the {@link LongReading
 * long layout} and then for {@link ColumnsReading a node a row}. Each answers with its columns,
 * with nothing, or, where it is plausible but so is another reading, with a refusal that gives the
 * flags for both. What is left is {@link WideReading wide}, and that outcome is {@link WideCheck
 * checked}.
 *
 * <p>The first file decides the layout of all. Files with the same columns are read alike.
 */
final class LayoutDetection {
  private final List<Table> tables;
  private final SignalOptions options;
  private final NodeIds known;

  /**
   * The evidence on each group of files that have the same columns, in the order of their first.
   */
  private final Map<List<String>, TableEvidence> groups = new LinkedHashMap<>();

  private LayoutDetection(
      List<Table> given, SignalOptions options, Supplier<JavaSparkContext> spark, Log log) {
    this.options = options;
    known = new NodeIds(options.knownIds());
    tables = given.stream().map(table -> prepared(table, spark, log)).toList();
    if (options.rows().where() != null
        && tables.stream()
            .noneMatch(table -> !(table instanceof RowFilter filter) || filter.hasRows())) {
      throw tables
          .get(0)
          .refuse("no row meets --where %s.", CellText.shown(options.rows().where()));
    }
    Map<List<String>, List<Table>> alike = new LinkedHashMap<>();
    tables.forEach(
        table -> alike.computeIfAbsent(table.columns(), any -> new ArrayList<>()).add(table));
    alike.forEach((names, files) -> groups.put(names, new TableEvidence(files, options, known)));
  }

  static SignalLayout of(
      List<Table> tables, SignalOptions options, Supplier<JavaSparkContext> spark, Log log) {
    LayoutDetection detection = new LayoutDetection(tables, options, spark, log);
    return detection
        .pivoted(log)
        .<SignalLayout>map(files -> PivotLayout.of(files, options, spark, log))
        .orElseGet(() -> WideLayout.of(detection.wide(log), options, log));
  }

  private TableEvidence first() {
    return groups.values().iterator().next();
  }

  private Optional<List<PivotColumns>> pivoted(Log log) {
    Table first = tables.get(0);
    Layout told = options.layout();
    if (first.arrayStart() >= 0
        && (told == Layout.LONG || (told == Layout.COLUMNS && !(first instanceof NpyTable)))) {
      throw first.refuse("has an array for each signal, so it cannot be read with that --layout.");
    }
    if (first.arrayStart() >= 0 || told == Layout.WIDE) {
      return Optional.empty();
    }
    return (told == Layout.COLUMNS ? Optional.<List<PivotColumns>>empty() : ofAll(LongReading::of))
        .or(() -> ofAll(group -> byColumns(group, log)));
  }

  private Optional<List<PivotColumns>> byColumns(TableEvidence group, Log log) {
    return ColumnsReading.of(group, group.equals(first()) ? log : Log.SILENT)
        .map(
            found ->
                group.alike().stream()
                    .map(
                        file ->
                            new PivotColumns(
                                file, found.labels(), found.node(), null, found.values()))
                    .toList());
  }

  /** One reading of all files, in their order; nothing if it is not that of the first. */
  private Optional<List<PivotColumns>> ofAll(
      Function<TableEvidence, Optional<List<PivotColumns>>> reading) {
    Map<Table, PivotColumns> found = new IdentityHashMap<>();
    for (TableEvidence group : groups.values()) {
      Optional<List<PivotColumns>> files = reading.apply(group);
      if (files.isEmpty() && found.isEmpty()) {
        return Optional.empty();
      }
      files
          .orElseThrow(() -> anotherLayout(group.table()))
          .forEach(columns -> found.put(columns.table(), columns));
    }
    return Optional.of(tables.stream().map(found::get).toList());
  }

  private BadInputException anotherLayout(Table table) {
    return table.refuse(
        "has another layout than %s. Give a glob that leaves one of them out.",
        tables.get(0).file().location());
  }

  private List<WideColumns> wide(Log log) {
    Map<Table, WideColumns> found = new IdentityHashMap<>();
    for (TableEvidence group : groups.values()) {
      Log once = found.isEmpty() ? log : Log.SILENT;
      WideColumns columns = WideReading.of(group, once);
      checkDistinct(columns);
      if (options.layout() == null && found.isEmpty()) {
        WideCheck.run(group, columns, once);
      }
      group.alike().forEach(file -> found.put(file, columns.in(file)));
    }
    return tables.stream().map(found::get).toList();
  }

  private Table prepared(Table table, Supplier<JavaSparkContext> spark, Log log) {
    String where = options.rows().where();
    if (table instanceof NpyTable array) {
      if (where != null) {
        throw table.refuse("has no named columns, so --where cannot choose its rows.");
      }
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
    if (options.reading().header() == null
        && table.arrayStart() < 0
        && !table.isTyped()
        && !new TableEvidence(List.of(table), options, known).hasHeader()) {
      throw table.refuse(
          "the first line (%s) may be a header or data. Give --header, or --no-header to number the nodes from 0.",
          CellText.listed(table.columns()));
    }
    return where == null || table instanceof SqlTable ? table : RowFilter.of(table, where, spark);
  }

  /** Refuses an empty or repeated id. */
  private static void checkDistinct(WideColumns wide) {
    List<String> ids = wide.names();
    if (ids.contains("")) {
      int column = wide.values()[ids.indexOf("")] + 1;
      throw wide.table()
          .refuse(
              "column %d has values, but no id. Name it in the header, or give --ignore-columns %d.",
              column, column);
    }
    Optional<String> twice = NodeIds.repeated(ids);
    if (twice.isPresent()) {
      throw wide.table()
          .refuse(
              "has the node %s twice. Rename one, or give --ignore-columns %d to keep the first.",
              CellText.shown(twice.get()),
              wide.values()[Math.max(0, ids.lastIndexOf(twice.get()))] + 1);
    }
  }
}
