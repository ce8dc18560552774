package gems.io.input;

import gems.graph.NodeIds;
import gems.io.table.ColumnRole;
import gems.io.table.Table;
import gems.io.table.Table.Kind;
import gems.io.text.CellText;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The columns of a table whose rows are not signals. In the long layout a row has a label, a node
 * and one value. With signals in columns it has a node and all its values, labelled by the header.
 *
 * @param labels empty with signals in columns
 * @param node -1 if the rows are the nodes 0, 1, 2 and so on
 */
record PivotColumns(Table table, int[] labels, int node, int[] values) implements Serializable {
  private static final String FLAGS = "--label-column, --node-column and --value-column";

  /** The columns of a long table, or nothing if neither they nor the user say that it is one. */
  static Optional<PivotColumns> ofLong(Table table, SignalOptions options, NodeIds known) {
    boolean told = options.layout() == SignalOptions.Layout.LONG || options.valueColumn() != null;
    List<String> names = table.columns();
    if (!told && (names.size() < 3 || names.size() > Table.NARROW || known.holdsMost(names))) {
      return Optional.empty();
    }
    List<Integer> free =
        IntStream.range(0, names.size())
            .filter(column -> !ColumnRole.namesIndex(names.get(column)))
            .boxed()
            .collect(Collectors.toCollection(ArrayList::new));
    boolean three = free.size() == 3;
    int[] labels = labelColumns(table, options, free, told && three);
    Arrays.stream(labels).forEach(column -> free.remove((Integer) column));
    boolean named =
        options.nodeColumn() != null
            || (!ColumnRole.NODE.candidates(names).isEmpty() && !areNodes(names));
    int node =
        named
            ? ColumnRole.NODE.find(table, options.nodeColumn(), "--node-column")
            : free.stream()
                .filter(
                    column ->
                        ColumnRole.ID.isNamed(names.get(column))
                            || (three && (told || holdsIds(table, column, known))))
                .findFirst()
                .orElse(-1);
    free.remove((Integer) node);
    free.removeIf(column -> table.kind(column) != Kind.NUMBER && free.size() > 1);
    int value =
        free.size() == 1 && options.valueColumn() == null
            ? free.get(0)
            : ColumnRole.VALUE.find(table, options.valueColumn(), "--value-column");
    if (labels.length > 0 && node >= 0 && value >= 0 && value != node) {
      return Optional.of(new PivotColumns(table, labels, node, new int[] {value}));
    }
    if (told || (labels.length > 0 && (named || (three && repeats(table.sample(labels[0])))))) {
      throw table.refuse(
          "%s, but it is not plain which of %s are the time, the node and the value. Give %s%s.",
          told ? "is to be read as long" : "looks like the long layout",
          CellText.listed(names),
          FLAGS,
          told ? "" : ", or --layout wide");
    }
    return Optional.empty();
  }

  private static int[] labelColumns(
      Table table, SignalOptions options, List<Integer> free, boolean orFirst) {
    if (options.labelColumn() != null) {
      return options.labelColumn().equals(SignalOptions.NONE)
          ? new int[0]
          : new int[] {ColumnRole.column(table, options.labelColumn(), "--label-column")};
    }
    int[] pair = WideColumns.dateAndClock(table, free);
    if (pair.length > 0) {
      return pair;
    }
    List<String> names = table.columns();
    List<Integer> times = ColumnRole.TIME.candidates(names);
    Stream<Integer> others =
        Stream.concat(
            free.stream().limit(3).filter(column -> table.kind(column) == Kind.TIME),
            free.stream()
                .filter(column -> ColumnRole.LABEL.isNamed(names.get(column)))
                .sorted(Comparator.comparing(column -> ColumnRole.ID.isNamed(names.get(column)))));
    return Stream.of(times.stream(), others, free.stream().limit(orFirst ? 1 : 0))
        .flatMap(columns -> columns)
        .limit(1)
        .mapToInt(column -> column)
        .toArray();
  }

  private static boolean holdsIds(Table table, int column, NodeIds known) {
    return !known.contains(table.columns().get(column))
        && (WideColumns.isText(table, column) || known.holdsMost(table.sample(column)));
  }

  /** Several names such as "Sensor (1)" are ids, and not the heading of a column of ids. */
  private static boolean areNodes(List<String> names) {
    return ColumnRole.NODE.candidates(names.subList(0, Math.min(names.size(), Table.NARROW))).size()
        > 1;
  }

  private static boolean repeats(List<String> cells) {
    return cells.size() >= 4 && 2 * Set.copyOf(cells).size() <= cells.size();
  }

  /** The columns of a table with a row a node, or nothing if nothing says that it is one. */
  static Optional<PivotColumns> ofColumns(Table table, SignalOptions options, NodeIds known) {
    List<String> names = table.columns();
    boolean told = options.layout() == SignalOptions.Layout.COLUMNS || options.nodeColumn() != null;
    if (names.size() < 2
        ? !told
        : !told && known.holdsMost(names.subList(1, Math.min(names.size(), Table.NARROW)))) {
      return Optional.empty();
    }
    boolean indexed =
        names.size() > 2
            && ColumnRole.namesIndex(names.get(0))
            && ColumnRole.ID.isNamed(names.get(1));
    int first =
        options.nodeColumn() == null || options.nodeColumn().equals(SignalOptions.NONE)
            ? IntStream.range(0, names.size())
                .filter(
                    column ->
                        WideColumns.isNearAnEnd(table, column)
                            && ColumnRole.NODE.isNamed(names.get(column))
                            && (column == 0 || !ColumnRole.TIME.isNamed(names.get(0))))
                .findFirst()
                .orElse(indexed ? 1 : 0)
            : ColumnRole.column(table, options.nodeColumn(), "--node-column");
    String name = names.get(first);
    boolean anonymous =
        ColumnRole.ID.isNamed(name) || ColumnRole.namesIndex(name) || !ColumnRole.namesLabel(name);
    boolean listed =
        anonymous
            && known.size() > 0
            && !known.contains(name)
            && known.holdsMost(table.sample(first))
            && !repeats(table.sample(first));
    boolean timed =
        anonymous
            && Kind.of(names.subList(first + 1, names.size())) == Kind.TIME
            && table.kind(first) != Kind.TIME;
    if (!told && !listed && !timed && (!ColumnRole.NODE.isNamed(name) || areNodes(names))) {
      return Optional.empty();
    }
    boolean hasIds =
        options.nodeColumn() != null
            ? !options.nodeColumn().equals(SignalOptions.NONE)
            : listed
                || ColumnRole.NODE.isNamed(name)
                || ColumnRole.ID.isNamed(name)
                || ColumnRole.namesIndex(name)
                || table.kind(first) != Kind.NUMBER
                || (timed && Kind.of(name) != Kind.TIME);
    int node = hasIds ? first : -1;
    int[] values =
        IntStream.range(0, names.size())
            .filter(column -> column != node && !describesNode(table, column))
            .toArray();
    return Optional.of(new PivotColumns(table, new int[0], node, values));
  }

  private static boolean describesNode(Table table, int column) {
    String name = table.columns().get(column);
    return WideColumns.isNearAnEnd(table, column)
        && (ColumnRole.namesIndex(name)
            || ColumnRole.LAT.isNamed(name)
            || ColumnRole.LON.isNamed(name)
            || WideColumns.isText(table, column));
  }

  boolean isLong() {
    return labels.length > 0;
  }

  /** The columns that say where a row's values go. */
  int[] keys() {
    return IntStream.concat(Arrays.stream(labels), IntStream.of(node))
        .filter(column -> column >= 0)
        .toArray();
  }

  int[] all() {
    return IntStream.concat(Arrays.stream(keys()), Arrays.stream(values)).toArray();
  }

  /** The label of a long table's row. */
  String label(Table.Rows row) {
    row.id(labels[0]);
    return WideColumns.joined(row, labels);
  }

  /** The labels that the header gives, with signals in columns. */
  List<String> headerLabels() {
    return Arrays.stream(values).mapToObj(table.columns()::get).toList();
  }
}
