package gems.io.input;

import gems.data.Log;
import gems.io.table.ColumnRole;
import gems.io.table.Table;
import gems.io.table.Table.Kind;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads a table as a node a row: finds the ids, and the columns that only describe a node. */
final class ColumnsReading {
  /** Months, quarters, weeks and times of day, and dates as R names columns. */
  private static final Pattern PERIOD =
      Pattern.compile(
          "(?i)(19|20)\\d\\d([-/_. ]?[qmw]\\d\\d?|[-/_]\\d\\d| \\[YR\\d{4}])"
              + "|q[1-4][-/_ ]?(19|20)\\d\\d"
              + "|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[-/_. ]?(\\d\\d){1,2}"
              + "|\\d\\d?:\\d\\d(:\\d\\d)?|x\\d{1,4}[._]\\d\\d?[._]\\d{1,4}");

  /** Years and dates that are plain numbers, as the ids of nodes may be too. */
  private static final Pattern NUMERIC_PERIOD =
      Pattern.compile("[XYF]?(18|19|20)\\d\\d((0[1-9]|1[0-2])([0-3]\\d)?)?");

  private static final int FEWEST_YEARS = 4;

  private final TableEvidence table;
  private final SignalOptions options;
  private final List<String> names;
  private final boolean numeric;

  /** The headings that are times, as far as they were searched. */
  private final List<Integer> periods;

  private ColumnsReading(TableEvidence table) {
    this.table = table;
    options = table.options();
    names = table.names();
    List<Integer> searched =
        IntStream.range(0, Math.min(names.size(), Table.NARROW))
            .filter(column -> !table.known().contains(names.get(column)))
            .boxed()
            .toList();
    List<Integer> spelled = searched.stream().filter(c -> isPeriod(c, false)).toList();
    List<Integer> years = searched.stream().filter(c -> isPeriod(c, true)).toList();
    numeric = spelled.isEmpty();
    periods = !numeric ? spelled : isSeries(years) ? years : List.of();
  }

  /** The columns, or nothing if nothing says that a row is a node. */
  static Optional<PivotColumns> of(TableEvidence table, Log log) {
    return new ColumnsReading(table).read(log);
  }

  private boolean isPeriod(int column, boolean asNumber) {
    String name = names.get(column);
    return asNumber
        ? NUMERIC_PERIOD.matcher(name).matches()
        : Kind.of(name) == Kind.TIME || PERIOD.matcher(name).matches();
  }

  /** Years in equal steps, or dates in order, are hardly ids. */
  private boolean isSeries(List<Integer> columns) {
    long[] times =
        columns.stream()
            .mapToLong(c -> Long.parseLong(names.get(c).replaceAll("\\D", "")))
            .toArray();
    return times.length >= FEWEST_YEARS
        && times[1] != times[0]
        && IntStream.range(2, times.length)
            .allMatch(
                i ->
                    times[0] < 10_000
                        ? times[i] - times[i - 1] == times[1] - times[0]
                        : Long.signum(times[i] - times[i - 1]) == Long.signum(times[1] - times[0]));
  }

  private Optional<PivotColumns> read(Log log) {
    String chosen = options.nodeColumn();
    boolean told = options.layout() == SignalOptions.Layout.COLUMNS || chosen != null;
    if (!told
        && (names.size() < 2
            || table.known().holdsMost(names.subList(1, Math.min(names.size(), Table.NARROW))))) {
      return Optional.empty();
    }
    int first = likeliestIds();
    String name = names.get(first);
    boolean anonymous =
        ColumnRole.ID.isNamed(name) || table.isIndex(first) || !ColumnRole.namesLabel(name);
    boolean listed = anonymous && table.holdsKnownIds(first) && !table.repeats(first);
    boolean timed = anonymous && table.kind(first) != Kind.TIME && isTimed(first);
    boolean placed =
        anonymous
            && !table.place().isEmpty()
            && options.labelColumn() == null
            && table.ends().stream().noneMatch(this::holdsTimes);
    boolean named = ColumnRole.NODE.isNamed(name) && !table.namesSeveralNodes();
    if (!told && !listed && !placed && !named && (!timed || (numeric && !yearsAreSignals(first)))) {
      return Optional.empty();
    }
    boolean hasIds =
        listed
            || ColumnRole.NODE.isNamed(name)
            || ColumnRole.ID.isNamed(name)
            || table.isIndex(first)
            || table.kind(first) != Kind.NUMBER
            || ((timed || placed) && !periods.contains(first) && !table.place().contains(first));
    List<Integer> described = describing(hasIds ? first : -1);
    List<Integer> node =
        chosen == null
            ? hasIds ? identifying(first, described) : List.<Integer>of()
            : chosen.equals(SignalOptions.NONE)
                ? List.<Integer>of()
                : Arrays.stream(table.chosen(chosen, "--node-column")).boxed().toList();
    int[] values = table.without(Stream.concat(described.stream(), node.stream()).toList());
    explain(described, node, values, log);
    return Optional.of(
        new PivotColumns(
            table.table(),
            LabelColumns.NONE,
            node.stream().mapToInt(c -> c).toArray(),
            null,
            values));
  }

  private boolean holdsTimes(int column) {
    return table.kind(column) == Kind.TIME
        || table.isNamed(ColumnRole.TIME, column)
        || table.isNamed(ColumnRole.CALENDAR, column);
  }

  /** The column of the ids that are known, one that is named for ids, or the first. */
  private int likeliestIds() {
    boolean timeFirst = table.isNamed(ColumnRole.TIME, 0);
    List<Integer> ends = table.ends();
    boolean indexed = names.size() > 2 && table.isIndex(0) && table.isNamed(ColumnRole.ID, 1);
    return Stream.of(
            ends.stream()
                .filter(c -> !periods.isEmpty() && !isPeriod(c, numeric))
                .filter(c -> !table.isIndex(c) && table.holdsKnownIds(c) && !table.repeats(c)),
            ends.stream().filter(c -> table.isNamed(ColumnRole.NODE, c) && (c == 0 || !timeFirst)),
            ends.stream().skip(indexed ? 1 : 0))
        .flatMap(columns -> columns)
        .findFirst()
        .orElse(0);
  }

  /** Whether the headings are times: several, or most of those beside the ids. */
  private boolean isTimed(int ids) {
    return periods.size() >= 3 || (!periods.isEmpty() && 2 * periods.size() >= names.size() - ids);
  }

  /**
   * Whether columns such as 1990 and 1991 are years. Beside mere labels they may as well be ids.
   */
  private boolean yearsAreSignals(int ids) {
    if (periods.contains(ids)
        || options.labelColumn() != null
        || table.counts(ids)
        || (table.isIndex(ids) && !table.isText(ids))) {
      return false;
    }
    if (periods.get(0) > 1 || ColumnRole.AREA.isMentioned(names.get(ids))) {
      return table.ends().stream().noneMatch(this::holdsTimes);
    }
    throw table
        .table()
        .refuse(
            "the columns %s may be years or nodes. Give --layout columns if each row is a node, or --layout wide if it is a signal.",
            table.listed(periods));
  }

  /** The columns that are no signals: beside headings that are times, all the others. */
  private List<Integer> describing(int ids) {
    List<Integer> columns = new ArrayList<>();
    if (isTimed(Math.max(0, ids))) {
      IntStream.range(0, names.size())
          .filter(
              column ->
                  !isPeriod(column, false) && !isPeriod(column, true) && !table.isIgnored(column))
          .forEach(columns::add);
      return columns;
    }
    for (int column : table.ends()) {
      if (table.isIndex(column)
          || table.isText(column)
          || (column == ids && options.nodeColumn() == null)
          || Stream.of(
                  ColumnRole.LAT,
                  ColumnRole.LON,
                  ColumnRole.X,
                  ColumnRole.Y,
                  ColumnRole.ID,
                  ColumnRole.ATTRIBUTE)
              .anyMatch(role -> table.isNamed(role, column))) {
        columns.add(column);
      }
    }
    return columns;
  }

  /**
   * The likeliest column if it names each row once; or else another that does; or else two of which
   * one lies within the other, as provinces within countries. Two that cross, as stations and
   * pollutants do, are not joined unasked.
   */
  private List<Integer> identifying(int first, List<Integer> described) {
    List<Integer> columns =
        Stream.concat(
                Stream.of(first),
                described.stream()
                    .limit(TableEvidence.SEARCHED)
                    .filter(c -> c != first && table.kind(c) != Kind.TIME)
                    .filter(
                        c -> table.kind(c) == Kind.TEXT || ColumnRole.ID.isMentioned(names.get(c))))
            .toList();
    if (columns.size() == 1) {
      return columns;
    }
    KeySample rows = KeySample.ofAll(List.of(table.table()), LabelColumns.NONE, columns);
    Stream<List<Integer>> singles =
        columns.stream()
            .limit(table.isNamed(ColumnRole.NODE, first) ? 1 : columns.size())
            .filter(column -> !rows.hasEmpty(column))
            .map(List::of);
    Stream<List<Integer>> pairs =
        columns.stream()
            .skip(1)
            .filter(
                other ->
                    rows.hasEmpty(first)
                        || rows.hasEmpty(other)
                        || (long) rows.distinct(List.of(first)) * rows.distinct(List.of(other))
                            > 3L * rows.rows())
            .map(other -> List.of(Math.min(first, other), Math.max(first, other)));
    return Stream.concat(singles, pairs)
        .filter(key -> rows.distinct(key) == rows.rows())
        .findFirst()
        .orElse(List.of(first));
  }

  private void explain(List<Integer> described, List<Integer> node, int[] values, Log log) {
    List<Integer> unused =
        described.stream().filter(c -> !node.contains(c) && !table.isIndex(c)).toList();
    if (!unused.isEmpty()) {
      log.say(
          "%s: left out, as they describe the nodes and are no signals: %s.",
          table.table().file().location(), table.listedInFull(unused));
    }
    List<Integer> odd =
        table.numbering(values).filter(shape -> periods.isEmpty()).stream()
            .flatMap(
                shape ->
                    table.ends().stream()
                        .filter(
                            c ->
                                Arrays.binarySearch(values, c) >= 0
                                    && !table.shape(c).equals(shape)))
            .toList();
    if (!odd.isEmpty()) {
      log.say(
          "Warning: %s: %s taken as signals, though named unlike the others. If they describe the nodes, give --ignore-columns %s.",
          table.table().file().location(), table.listed(odd), table.asFlag(odd));
    }
  }
}
