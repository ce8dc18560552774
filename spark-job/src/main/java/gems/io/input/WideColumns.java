package gems.io.input;

import gems.data.Log;
import gems.data.Signals;
import gems.graph.NodeIds;
import gems.io.table.ColumnRole;
import gems.io.table.Table;
import gems.io.table.Table.Kind;
import gems.io.text.CellText;
import gems.io.text.DecimalMark;
import gems.io.text.Times;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;

/**
 * The columns of a wide table, as labels and values.
 *
 * @param labels none, one, or a date and a time of day, which are joined
 */
public record WideColumns(Table table, int[] labels, int[] values) implements Serializable {
  private static final int TELLING_ROWS = 8;

  /** Beyond this width only the columns at either end are searched for text. */
  private static final int SEARCHED = 32;

  /** Sorts the columns of a table whose rows are signals. */
  static WideColumns of(Table table, SignalOptions options, NodeIds known, Log log) {
    List<String> names = table.columns();
    String chosen = options.labelColumn();
    if (SignalOptions.NONE.equals(chosen) && table.arrayStart() < 0) {
      return new WideColumns(table, new int[0], IntStream.range(0, names.size()).toArray());
    }
    Set<Integer> others = nonNodes(table, options, known);
    int[] labels;
    if (chosen == null) {
      labels = labelsAmong(table, others);
    } else {
      labels =
          chosen.equals(SignalOptions.NONE)
              ? new int[0]
              : new int[] {ColumnRole.column(table, chosen, "--label-column")};
    }
    List<String> unused =
        others.stream()
            .filter(column -> Arrays.stream(labels).noneMatch(label -> label == column))
            .map(names::get)
            .filter(name -> !ColumnRole.namesIndex(name))
            .toList();
    if (!unused.isEmpty()) {
      log.say(
          "%s: %s left out, being neither nodes nor the label.",
          table.file().location(), CellText.listed(unused));
    }
    Arrays.stream(labels).forEach(others::add);
    return new WideColumns(
        table,
        labels,
        IntStream.range(0, names.size()).filter(column -> !others.contains(column)).toArray());
  }

  private static Set<Integer> nonNodes(Table table, SignalOptions options, NodeIds known) {
    List<String> names = table.columns();
    TreeSet<Integer> others = new TreeSet<>();
    if (table.arrayStart() >= 0) {
      IntStream.range(0, table.arrayStart()).forEach(others::add);
      return others;
    }
    // Once the user has named the label, and no other file lists the nodes, names prove nothing.
    boolean byName = options.labelColumn() == null || known.size() > 0;
    boolean leading = true;
    for (int column = 0; column < names.size(); column++) {
      String name = names.get(column);
      boolean other =
          isNearAnEnd(table, column)
              && !known.contains(name)
              && (isText(table, column)
                  || (column == 0 && table.kind(0) != Kind.NUMBER)
                  || (ColumnRole.namesIndex(name) && (leading || !name.isEmpty()))
                  || (byName && namesLabel(names, column, leading)));
      if (other) {
        others.add(column);
      }
      leading &= other;
    }
    if (options.labelColumn() == null
        && others.isEmpty()
        && names.size() > 1
        && !known.contains(names.get(0))) {
      if (options.allKnown()
          && names.size() == known.size() + 1
          && names.stream().skip(1).allMatch(known::contains)) {
        others.add(0);
      } else if (counts(table.sample(0)) && !counts(table.sample(1))) {
        throw table.refuse(
            "the first column, %s, rises in equal steps, so it may label the signals or be a node. Give its name to --label-column, or give --label-column none.",
            CellText.shown(names.get(0)));
      }
    }
    return others;
  }

  static boolean isNearAnEnd(Table table, int column) {
    return column < SEARCHED || column >= table.columns().size() - SEARCHED;
  }

  /** A name such as start_time counts only if the nodes are not all travel_time_1 and so on. */
  private static boolean namesLabel(List<String> names, int column, boolean leading) {
    String name = names.get(column);
    return ColumnRole.TIME.isNamed(name)
        || name.equalsIgnoreCase("id")
        || (leading && ColumnRole.LABEL.isNamed(name))
        || (column == 0
            && ColumnRole.namesLabel(name)
            && !ColumnRole.namesLabel(names.get(names.size() - 1)));
  }

  /** A few words among numbers, or numbers with units, are bad cells and not a column of text. */
  static boolean isText(Table table, int column) {
    Kind kind = table.kind(column);
    if (kind != Kind.TEXT) {
      return kind == Kind.TIME;
    }
    List<String> cells =
        table.sample(column).stream().filter(cell -> !DecimalMark.isMissing(cell)).toList();
    return cells.size() > 2
        && cells.stream()
            .allMatch(
                cell ->
                    Character.isLetter(cell.charAt(0))
                        && !cell.regionMatches(true, 0, "inf", 0, 3));
  }

  private static boolean counts(List<String> cells) {
    double[] values = cells.stream().limit(100).mapToDouble(DecimalMark.UNKNOWN::parse).toArray();
    if (values.length < TELLING_ROWS) {
      return false;
    }
    double step = values[1] - values[0];
    return step > 0
        && IntStream.range(1, values.length)
            .allMatch(i -> Math.abs(values[i] - values[i - 1] - step) < 1e-6 * step);
  }

  private static int[] labelsAmong(Table table, Collection<Integer> others) {
    int[] pair = dateAndClock(table, others);
    if (pair.length > 0) {
      return pair;
    }
    List<String> names = table.columns();
    Comparator<Integer> likeliest =
        Comparator.<Integer, Boolean>comparing(
                column -> !ColumnRole.TIME.isNamed(names.get(column)))
            .thenComparing(
                column ->
                    ColumnRole.namesIndex(names.get(column)) && table.kind(column) == Kind.NUMBER);
    return others.stream().sorted(likeliest).limit(1).mapToInt(column -> column).toArray();
  }

  /** A column of days and one of times of day, or nothing. */
  public static int[] dateAndClock(Table table, Collection<Integer> columns) {
    int date = -1;
    int clock = -1;
    for (int column : columns.size() < 2 ? List.<Integer>of() : columns) {
      String name = table.columns().get(column);
      if (ColumnRole.namesLabel(name) && !ColumnRole.namesIndex(name)) {
        String cell =
            table.sample(column).stream().filter(text -> !text.isEmpty()).findFirst().orElse("");
        if (clock < 0 && cell.matches("(?i)\\d\\d?:\\d\\d(:[\\d.]+)?( ?[ap]m)?")) {
          clock = column;
        } else if (date < 0 && !cell.contains(":") && Times.isDate(cell)) {
          date = column;
        }
      }
    }
    return date >= 0 && clock >= 0 ? new int[] {date, clock} : new int[0];
  }

  /** The text of some cells, joined by a space. */
  public static String joined(Table.Rows row, int[] columns) {
    return columns.length == 1
        ? row.text(columns[0])
        : (row.text(columns[0]) + " " + row.text(columns[1])).strip();
  }

  /** The names of the value columns. */
  List<String> names() {
    return Arrays.stream(values).mapToObj(table.columns()::get).toList();
  }

  /** With the values in another order. */
  WideColumns reordered(int[] places) {
    return new WideColumns(
        table, labels, Arrays.stream(places).map(place -> values[place]).toArray());
  }

  int[] all() {
    return IntStream.concat(Arrays.stream(labels), Arrays.stream(values)).toArray();
  }

  /** Reads up to {@code most} rows. Without a label column the labels are an empty list. */
  LabelledSignals read(Table.Rows rows, long expected, long most) throws IOException {
    int size = values.length;
    List<String> texts = new ArrayList<>();
    double[] cells = new double[Math.toIntExact(Math.min(expected, most) * size)];
    int end = 0;
    for (long row = 0; row < most && rows.next(); row++) {
      if (end == cells.length) {
        cells = Arrays.copyOf(cells, Math.toIntExact((row + row / 4 + 1) * size));
      }
      if (labels.length > 0) {
        texts.add(joined(rows, labels));
      }
      for (int column : values) {
        cells[end++] = rows.number(column);
      }
    }
    return new LabelledSignals(
        texts, new Signals(size, end == cells.length ? cells : Arrays.copyOf(cells, end)));
  }
}
