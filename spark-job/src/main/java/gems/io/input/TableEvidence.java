package gems.io.input;

import gems.graph.NodeIds;
import gems.io.table.ColumnRole;
import gems.io.table.Table;
import gems.io.table.Table.Kind;
import gems.io.text.CellText;
import gems.io.text.DecimalMark;
import gems.io.text.Times;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * What is known of a table's columns: from the flags, from the ids of other files, from their names
 * and from their first cells. It states facts, and {@link LayoutDetection} draws the conclusions.
 */
final class TableEvidence {
  /** Fewer rows show no pattern. */
  static final int TELLING_ROWS = 8;

  /** Beyond this width only the columns at either end can be other than values. */
  static final int SEARCHED = 32;

  private final List<Table> tables;
  private final Table table;
  private final SignalOptions options;
  private final NodeIds known;
  private final Set<Integer> ignored = new TreeSet<>();
  private final Map<Integer, List<String>> samples = new HashMap<>();
  private final Map<Integer, Kind> kinds = new HashMap<>();

  /** The evidence on the first of some tables. The others are its siblings. */
  TableEvidence(List<Table> tables, SignalOptions options, NodeIds known) {
    this.tables = tables;
    this.table = tables.get(0);
    this.options = options;
    this.known = known;
    for (String name : options.rows().ignoredColumns()) {
      ignored.add(ColumnRole.column(table, name, "--ignore-columns"));
    }
    if (table instanceof RowFilter filter) {
      filter.fixedColumns().forEach(ignored::add);
    }
  }

  Table table() {
    return table;
  }

  /** This table and those of its siblings that have the same columns. */
  List<Table> alike() {
    return tables.stream().filter(other -> other.columns().equals(names())).toList();
  }

  SignalOptions options() {
    return options;
  }

  NodeIds known() {
    return known;
  }

  List<String> names() {
    return table.columns();
  }

  String name(int column) {
    return names().get(column);
  }

  List<String> names(Collection<Integer> columns) {
    return columns.stream().map(this::name).toList();
  }

  /** The names for a message. */
  String listed(Collection<Integer> columns) {
    return CellText.listed(
        columns.stream().map(c -> name(c).isEmpty() ? "column " + (c + 1) : name(c)).toList());
  }

  /** The same, for a list that the user should see whole. */
  String listedInFull(List<Integer> columns) {
    return columns.size() > SEARCHED
        ? listed(columns)
        : columns.stream().map(c -> listed(List.of(c))).collect(Collectors.joining(", "));
  }

  /** The columns as the value of a flag, ready for a shell. */
  String asFlag(Collection<Integer> columns) {
    return flagValue(table, columns);
  }

  static String flagValue(Table table, Collection<Integer> columns) {
    return CellText.forShell(
        columns.stream()
            .map(
                column -> {
                  String name = table.columns().get(column);
                  return name.matches("[^,\\d\\p{Cc}][^,\\p{Cc}]{0,59}")
                      ? name
                      : Integer.toString(column + 1);
                })
            .collect(Collectors.joining(",")));
  }

  /** The columns that a flag gives: one name, or several with commas between them. */
  int[] chosen(String text, String flag) {
    return Arrays.stream(names().contains(text) ? new String[] {text} : text.split(",", -1))
        .mapToInt(name -> ColumnRole.column(table, name, flag))
        .toArray();
  }

  /** The labels that the user chose, if any. */
  Optional<LabelColumns> chosenLabels() {
    return Optional.ofNullable(options.labelColumn())
        .map(
            text ->
                text.equals(SignalOptions.NONE)
                    ? LabelColumns.NONE
                    : LabelColumns.chosen(table, chosen(text, "--label-column")));
  }

  boolean isIgnored(int column) {
    return ignored.contains(column);
  }

  /** The columns at either end, which may be keys, without those that the user left out. */
  List<Integer> ends() {
    int width = table.arrayStart() < 0 ? names().size() : table.arrayStart();
    return IntStream.concat(
            IntStream.range(0, Math.min(SEARCHED, width)),
            IntStream.range(Math.max(SEARCHED, width - SEARCHED), width))
        .filter(column -> !isIgnored(column))
        .boxed()
        .collect(Collectors.toCollection(ArrayList::new));
  }

  /** The {@link #ends} whose names are not the ids of nodes. */
  List<Integer> unknownEnds() {
    List<Integer> columns = ends();
    columns.removeIf(column -> known.contains(name(column)));
    return columns;
  }

  /** The columns that are neither among some others nor left out by the user. */
  int[] without(Collection<Integer> others) {
    Set<Integer> taken = Set.copyOf(others);
    return IntStream.range(0, names().size())
        .filter(column -> !taken.contains(column) && !isIgnored(column))
        .toArray();
  }

  List<String> sample(int column) {
    return samples.computeIfAbsent(column, table::sample);
  }

  Kind kind(int column) {
    return kinds.computeIfAbsent(column, table::kind);
  }

  boolean isNamed(ColumnRole role, int column) {
    return role.isNamed(name(column));
  }

  /** Whether a column holds the row numbers or names of R, pandas or Spark. */
  boolean isIndex(int column) {
    return ColumnRole.namesIndex(name(column));
  }

  /** A few words among numbers, or numbers with units, are bad cells and not a column of text. */
  boolean isText(int column) {
    if (kind(column) != Kind.TEXT || name(column).isEmpty()) {
      return kind(column) != Kind.NUMBER;
    }
    List<String> cells = filled(column);
    return cells.size() > 2
        && cells.stream()
            .allMatch(
                cell ->
                    Character.isLetter(cell.charAt(0))
                        && !cell.regionMatches(true, 0, "inf", 0, 3));
  }

  private List<String> filled(int column) {
    return sample(column).stream().filter(cell -> !DecimalMark.isMissing(cell)).toList();
  }

  private double[] numbers(int column) {
    return sample(column).stream().mapToDouble(DecimalMark.UNKNOWN::parse).toArray();
  }

  /** Whether every cell is a whole number. */
  boolean isWhole(int column) {
    return kind(column) == Kind.NUMBER
        && !sample(column).isEmpty()
        && Arrays.stream(numbers(column)).allMatch(value -> value == (long) value);
  }

  /** Whether the cells rise in equal steps. */
  boolean counts(int column) {
    double[] values = numbers(column);
    double step = values.length < TELLING_ROWS ? 0 : values[1] - values[0];
    return step > 0
        && IntStream.range(1, Math.min(100, values.length))
            .allMatch(i -> Math.abs(values[i] - values[i - 1] - step) < 1e-6 * step);
  }

  /** Whether the cells are rising numbers that read as times, such as 20240301 or 1709278200. */
  boolean holdsNumericTimes(int column) {
    double[] values = numbers(column);
    Times times = Times.of(null, null);
    return values.length >= TELLING_ROWS
        && values[values.length - 1] > values[0]
        && IntStream.range(1, values.length).allMatch(i -> values[i] >= values[i - 1])
        && sample(column).stream()
            .map(times::read)
            .allMatch(time -> time != null && time.getYear() >= 1990 && time.getYear() < 2060);
  }

  /** The number of runs of equal cells, if they are long and no value comes back; else 0. */
  int longRuns(int column) {
    List<String> cells = sample(column);
    int runs =
        (int)
            IntStream.range(0, cells.size())
                .filter(i -> i == 0 || !cells.get(i).equals(cells.get(i - 1)))
                .count();
    return TELLING_ROWS * runs <= cells.size() && runs == Set.copyOf(cells).size() ? runs : 0;
  }

  /** Whether at least half of the cells repeat an earlier one. */
  boolean repeats(int column) {
    List<String> cells = sample(column);
    return cells.size() >= 4 && 2 * Set.copyOf(cells).size() <= cells.size();
  }

  /** Whether a column's cells, and not its name, are the ids that another file gave. */
  boolean holdsKnownIds(int column) {
    return known.size() > 0 && !known.contains(name(column)) && known.holdsMost(sample(column));
  }

  /** The latitude and longitude, if one column is named as each. */
  List<Integer> place() {
    List<Integer> place = new ArrayList<>();
    for (ColumnRole role : List.of(ColumnRole.LAT, ColumnRole.LON)) {
      unknownEnds().stream()
          .filter(column -> isNamed(role, column))
          .findFirst()
          .ifPresent(place::add);
    }
    return place.size() == 2 ? place : List.of();
  }

  /** Several names such as "Sensor (1)" are ids, and not the heading of a column of ids. */
  boolean namesSeveralNodes() {
    return ColumnRole.NODE
            .candidates(names().subList(0, Math.min(names().size(), Table.NARROW)))
            .size()
        > 1;
  }

  /** The shape, such as s# for s01, that nearly all names of some columns have, if there is one. */
  Optional<String> numbering(int[] columns) {
    Map<String, Long> shapes =
        Arrays.stream(columns)
            .limit(Table.NARROW)
            .mapToObj(this::shape)
            .collect(Collectors.groupingBy(Function.identity(), Collectors.counting()));
    long least = Math.max(3, Math.min(columns.length, Table.NARROW) * 3L / 4);
    return shapes.isEmpty()
        ? Optional.empty()
        : Optional.of(Collections.max(shapes.entrySet(), Map.Entry.comparingByValue()))
            .filter(shape -> shape.getValue() >= least && shape.getKey().contains("#"))
            .map(Map.Entry::getKey);
  }

  String shape(int column) {
    return name(column).replaceAll("\\d+", "#");
  }

  /** Node ids are often numbers, so a first line of numbers is a header only on some evidence. */
  boolean hasHeader() {
    List<String> names = table.columns().stream().limit(Table.NARROW).toList();
    String first = names.get(0);
    boolean titled =
        first.isEmpty()
            ? kind(0) != Kind.NUMBER || countsUp(sample(0))
            : ColumnRole.namesLabel(first) || ColumnRole.NODE.isNamed(first);
    boolean words =
        IntStream.range(0, names.size())
            .anyMatch(
                column ->
                    !DecimalMark.isMissing(names.get(column))
                        && Kind.of(names.get(column)) != Kind.NUMBER
                        && Kind.of(names.get(column)) != kind(column));
    List<String> numbers = names.stream().filter(name -> Kind.of(name) == Kind.NUMBER).toList();
    if (titled || words || (numbers.isEmpty() && Kind.of(first) != Kind.TIME)) {
      return true;
    }
    if (Set.copyOf(numbers).size() < numbers.size()
        || Kind.of(first) == Kind.TIME
        || (Kind.of(first) == Kind.TEXT && known.contains(first))) {
      return false;
    }
    if (countsUp(numbers)
        || areYears(numbers)
        || (known.holdsMost(numbers) && 2 * table.columns().size() > known.size())) {
      return true;
    }
    long fractional =
        IntStream.range(0, names.size())
            .filter(
                column ->
                    sample(column).stream().anyMatch(cell -> cell.matches(".*[.,]\\d*[1-9].*")))
            .count();
    return numbers.size() > 2
        && 2 * fractional > numbers.size()
        && numbers.stream().allMatch(name -> name.matches("\\d{3,}"));
  }

  private static boolean areYears(List<String> cells) {
    return cells.size() > 3
        && cells.stream().allMatch(cell -> cell.matches("(19|20)\\d\\d"))
        && IntStream.range(1, cells.size())
            .allMatch(i -> Integer.parseInt(cells.get(i)) == Integer.parseInt(cells.get(0)) + i);
  }

  /** Whether the cells count up from 0 or 1. */
  private static boolean countsUp(List<String> cells) {
    int first = cells.indexOf("0") == 0 ? 0 : 1;
    return cells.size() > first
        && IntStream.range(0, cells.size())
            .allMatch(i -> cells.get(i).equals(Integer.toString(first + i)));
  }
}
