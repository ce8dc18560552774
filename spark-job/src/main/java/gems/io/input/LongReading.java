package gems.io.input;

import gems.io.table.ColumnRole;
import gems.io.table.Table;
import gems.io.table.Table.Kind;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads a table as a value a row: finds the columns of the label, the node and the value. */
final class LongReading {
  /** Beyond this width the first rows settle whether a column holds ids. */
  private static final int WIDEST_TO_READ_ON = 32;

  private final TableEvidence table;
  private final SignalOptions options;
  private final boolean told;
  private final List<Integer> free;
  private final boolean three;
  private final LabelColumns labels;
  private @Nullable KeySample keys;

  private LongReading(TableEvidence table) {
    this.table = table;
    options = table.options();
    told = isTold(options);
    free =
        new ArrayList<>(
            Arrays.stream(table.without(List.of()))
                .limit(Table.NARROW)
                .filter(column -> !table.isIndex(column) || table.kind(column) == Kind.TIME)
                .boxed()
                .toList());
    int width = free.size();
    labels = table.chosenLabels().orElseGet(() -> findLabels(told && width == 3));
    free.removeAll(labels.list());
    three = free.size() == 2 && !labels.isEmpty();
  }

  /**
   * The columns of each of the {@link TableEvidence#alike} tables, or nothing if nothing says that
   * they are long. Tables that are long in part, or in several ways, are refused.
   */
  static Optional<List<PivotColumns>> of(TableEvidence table) {
    List<String> names = table.names();
    return !isTold(table.options())
            && (names.size() > Table.NARROW
                || table.known().holdsMost(names)
                || names.stream().filter(name -> Kind.of(name) == Kind.TIME).count() > 2)
        ? Optional.empty()
        : new LongReading(table).read();
  }

  private static boolean isTold(SignalOptions options) {
    return options.layout() == SignalOptions.Layout.LONG || options.valueColumn() != null;
  }

  private LabelColumns findLabels(boolean orFirst) {
    List<Integer> unknown =
        free.stream().filter(c -> !table.known().contains(table.name(c))).toList();
    return LabelColumns.timeIn(table.table(), unknown)
        .orElseGet(
            () ->
                LabelColumns.of(
                    Stream.of(
                            ColumnRole.TIME.candidates(table.names()).stream()
                                .filter(free::contains),
                            free.stream().limit(3).filter(c -> table.kind(c) == Kind.TIME),
                            free.stream()
                                .filter(column -> table.isNamed(ColumnRole.LABEL, column))
                                .sorted(Comparator.comparing(c -> table.isNamed(ColumnRole.ID, c))),
                            free.stream().filter(c -> table.kind(c) == Kind.TIME),
                            free.stream().limit(orFirst ? 1 : 0))
                        .flatMap(columns -> columns)
                        .limit(1)
                        .mapToInt(column -> column)
                        .toArray()));
  }

  private Optional<List<PivotColumns>> read() {
    if (labels.isEmpty()) {
      return refusedIf(told, List.of());
    }
    boolean byPath =
        PathNodes.FLAG_VALUE.equals(options.nodeColumn())
            && !table.names().contains(PathNodes.FLAG_VALUE);
    boolean named =
        !byPath
            && table.names().size() > 2
            && (options.nodeColumn() != null
                || (ColumnRole.NODE.candidates(table.names()).stream().anyMatch(free::contains)
                    && !table.namesSeveralNodes()));
    List<Integer> node = byPath ? List.of() : named ? namedNode() : foundNode();
    if (node.isEmpty()) {
      return byPath || filesOverlap() ? Optional.of(fromPaths(byPath)) : refusedIf(told, node);
    }
    int value = value(node);
    boolean joinable = named || node.size() == 1 || node.equals(table.place());
    if (value >= 0 && joinable) {
      int[] columns = node.stream().mapToInt(column -> column).toArray();
      return Optional.of(
          table.alike().stream()
              .map(each -> new PivotColumns(each, labels, columns, null, new int[] {value}))
              .toList());
    }
    return refusedIf(told || named || (identifies(node) && !areNumberedNodes(node)), node);
  }

  private List<Integer> namedNode() {
    return options.nodeColumn() == null
        ? List.of(ColumnRole.NODE.find(table.table(), "--node-column"))
        : Arrays.stream(table.chosen(options.nodeColumn(), "--node-column")).boxed().toList();
  }

  /** The columns that hold ids, by the strongest evidence that there is; none if there is none. */
  private List<Integer> foundNode() {
    if (free.size() < 2) {
      return List.of();
    }
    List<Integer> unknown =
        free.stream().filter(c -> !table.known().contains(table.name(c))).toList();
    List<Integer> ids = keys().idColumns();
    Stream<List<Integer>> byRank =
        Stream.of(
                unknown.stream()
                    .filter(c -> (three || ids.contains(c)) && table.holdsKnownIds(c))
                    .map(List::of),
                free.stream()
                    .filter(
                        c ->
                            table.isNamed(ColumnRole.ID, c)
                                && (told || timesRepeat() || (three && table.repeats(c))))
                    .map(List::of),
                Stream.of(ids),
                Stream.of(table.place()).filter(place -> timesRepeat()),
                unknown.stream()
                    .filter(c -> three && table.isText(c) && (told || timesRepeat()))
                    .map(List::of),
                free.stream()
                    .filter(c -> told && three && !isChosenValue(c))
                    .sorted(Comparator.comparing(c -> !ColumnRole.ID.isMentioned(table.name(c))))
                    .map(List::of))
            .flatMap(candidates -> candidates);
    return byRank
        .filter(node -> !node.isEmpty() && node.stream().noneMatch(this::isChosenValue))
        .findFirst()
        .orElse(List.of());
  }

  private boolean isChosenValue(int column) {
    return options.valueColumn() != null
        && ColumnRole.column(table.table(), options.valueColumn(), "--value-column") == column;
  }

  /** A table of a few rows may well have no time twice. */
  private boolean timesRepeat() {
    return keys().repeatedShare() >= 0.1 || keys().rows() < TableEvidence.TELLING_ROWS;
  }

  private boolean identifies(List<Integer> node) {
    return node.equals(keys().idColumns())
        || (node.equals(table.place()) && keys().repeatedShare() >= 0.5);
  }

  /** Whether text such as a shift stands beside columns such as s01 and s02, which are nodes. */
  private boolean areNumberedNodes(List<Integer> node) {
    return node.stream().allMatch(c -> table.isText(c) || table.isNamed(ColumnRole.LABEL, c))
        && table.numbering(numbers(node).stream().mapToInt(c -> c).toArray()).isPresent();
  }

  /**
   * The first rows, or all if those may be one node's: a table that is sorted by node shows no time
   * twice until the second begins.
   */
  private KeySample keys() {
    if (keys == null) {
      List<Integer> columns = table.unknownEnds();
      columns.retainAll(free);
      keys = KeySample.ofHead(table.table(), labels, columns);
      if (free.size() <= WIDEST_TO_READ_ON
          && (keys.repeatedShare() > 0 || columns.stream().anyMatch(this::mayHoldIds))
          && keys.idColumns().isEmpty()) {
        keys = KeySample.ofAll(table.alike(), labels, columns);
      }
    }
    return keys;
  }

  private boolean mayHoldIds(int column) {
    return table.isText(column)
        || (table.repeats(column) && (free.size() <= 4 || table.longRuns(column) > 0));
  }

  private List<Integer> numbers(List<Integer> node) {
    return free.stream().filter(c -> !node.contains(c) && table.kind(c) == Kind.NUMBER).toList();
  }

  /** The user's choice, the only column that can be it, or the one that is named so; else -1. */
  private int value(List<Integer> node) {
    List<Integer> rest = new ArrayList<>(free);
    rest.removeAll(node);
    if (options.valueColumn() == null) {
      rest.removeIf(column -> table.kind(column) != Kind.NUMBER && rest.size() > 1);
      rest.removeIf(
          column ->
              rest.size() > 1
                  && (table.place().contains(column)
                      || table.isNamed(ColumnRole.CALENDAR, column)));
      if (rest.size() == 1) {
        return rest.get(0);
      }
    }
    int value = ColumnRole.VALUE.find(table.table(), options.valueColumn(), "--value-column");
    return node.contains(value) || table.isIgnored(value) ? -1 : value;
  }

  /** Whether several files have the same times, in columns that are not plainly nodes. */
  private boolean filesOverlap() {
    List<Integer> numbers = numbers(List.of());
    boolean timed = labels.columns().length > 1 || table.kind(labels.columns()[0]) == Kind.TIME;
    return table.alike().size() > 1
        && (told || numbers.size() == 1 || (timed && numbers.size() <= WIDEST_TO_READ_ON))
        && table.numbering(numbers.stream().mapToInt(c -> c).toArray()).isEmpty()
        && PathNodes.overlap(table.alike(), labels);
  }

  private List<PivotColumns> fromPaths(boolean asked) {
    List<Table> files = table.alike();
    PathNodes paths = PathNodes.find(files, labels).orElse(null);
    int value = value(List.of());
    if (paths == null
        || value < 0
        || !(asked
            || paths.plain()
            || table.known().holdsMost(files.stream().map(paths::id).toList()))) {
      throw table
          .table()
          .refuse(
              "it and the files beside it have the same times, so each may hold one node, which its name or its folder's gives. For that give --node-column file%s. To read their rows as signals, one after another, give --layout wide.",
              value < 0
                  ? " and --value-column, with one of " + table.listed(numbers(List.of()))
                  : "");
    }
    return files.stream()
        .map(file -> new PivotColumns(file, labels, new int[0], paths.id(file), new int[] {value}))
        .toList();
  }

  /** No reading; and a refusal, if the table is long although its columns are not all found. */
  private Optional<List<PivotColumns>> refusedIf(boolean isLong, List<Integer> node) {
    if (!isLong) {
      return Optional.empty();
    }
    if (node.isEmpty()) {
      throw table
          .table()
          .refuse(
              "is to be read as long, but it is not plain which of %s are the time, the node and the value. Give --label-column, --node-column and --value-column.",
              table.listed(IntStream.range(0, table.names().size()).boxed().toList()));
    }
    List<Integer> numbers = numbers(node);
    List<Integer> key = Stream.concat(labels.list().stream(), node.stream()).toList();
    throw table
        .table()
        .refuse(
            "looks like the long layout, with the nodes in %s. For that give --node-column %s and --value-column, with one of %s.%s%s",
            table.listed(node),
            table.asFlag(node),
            table.listed(numbers),
            node.size() > 1
                ? " To keep one value of a column, give --where \"COLUMN = 'VALUE'\"."
                : "",
            told
                ? ""
                : " If each row is a signal, give --layout wide --label-column "
                    + table.asFlag(key)
                    + ".");
  }
}
