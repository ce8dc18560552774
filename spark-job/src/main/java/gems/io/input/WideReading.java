package gems.io.input;

import gems.data.Log;
import gems.io.table.ColumnRole;
import gems.io.table.Table.Kind;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * Reads a table as a signal a row: finds the columns that are no nodes, and the label among them.
 */
final class WideReading {
  private final TableEvidence table;
  private final List<String> declaredIndex;
  private final TreeSet<Integer> others = new TreeSet<>();

  private WideReading(TableEvidence table) {
    this.table = table;
    declaredIndex = table.table().indexColumns();
  }

  static WideColumns of(TableEvidence table, Log log) {
    WideReading reading = new WideReading(table);
    LabelColumns labels = reading.sortColumns();
    List<Integer> unused = new ArrayList<>(reading.others);
    unused.removeIf(
        column ->
            labels.list().contains(column)
                || (table.isIndex(column) && (column == 0 || !table.name(column).isEmpty())));
    if (!unused.isEmpty()) {
      log.say(
          "%s: %s left out, being neither nodes nor the label.",
          table.table().file().location(), table.listed(unused));
    }
    reading.others.addAll(labels.list());
    return new WideColumns(
        table.table(), labels, table.without(reading.others), table.options().markers());
  }

  private LabelColumns sortColumns() {
    LabelColumns chosen = table.chosenLabels().orElse(null);
    if (table.table().arrayStart() >= 0) {
      others.addAll(table.ends());
      return chosen != null
          ? chosen
          : LabelColumns.timeIn(table.table(), others).orElseGet(this::likeliestLabel);
    }
    if (chosen != null && chosen.isEmpty()) {
      return chosen;
    }
    // Once the user has named the label, and no other file lists the nodes, names prove nothing.
    boolean byName = chosen == null || table.known().size() > 0;
    boolean leading = true;
    for (int column : table.ends()) {
      if (isNoNode(column, leading, byName)) {
        others.add(column);
      } else {
        leading = false;
      }
    }
    if (chosen == null && others.isEmpty()) {
      addUnnamedLabel();
    }
    LabelColumns labels =
        chosen != null
            ? chosen
            : LabelColumns.timeIn(table.table(), table.unknownEnds())
                .orElseGet(this::likeliestLabel);
    others.addAll(labels.list());
    if (!labels.isEmpty() && byName) {
      int label = labels.columns()[0];
      others.addAll(table.unknownEnds().stream().filter(c -> describesRow(c, label)).toList());
    }
    return labels;
  }

  private boolean isNoNode(int column, boolean leading, boolean byName) {
    String name = table.name(column);
    return !table.known().contains(name)
        && (table.isText(column)
            || (column == 0 && table.kind(0) != Kind.NUMBER)
            || (table.isIndex(column) && (leading || !name.isEmpty()))
            || declaredIndex.contains(name)
            || (byName && namesLabel(column, leading)));
  }

  /** A name such as start_time counts only if the nodes are not all travel_time_1 and so on. */
  private boolean namesLabel(int column, boolean leading) {
    String name = table.name(column);
    return ColumnRole.TIME.isNamed(name)
        || name.equalsIgnoreCase("id")
        || (leading && ColumnRole.LABEL.isNamed(name))
        || (column == 0
            && ColumnRole.namesLabel(name)
            && !ColumnRole.namesLabel(table.name(table.names().size() - 1)));
  }

  /** Looks for labels among numbers, in a first or last column whose name says nothing. */
  private void addUnnamedLabel() {
    List<String> names = table.names();
    int last = names.size() - 1;
    List<Integer> unknown = table.unknownEnds();
    if (last > 0
        && unknown.contains(last)
        && table.isNamed(ColumnRole.LABEL, last)
        && table.counts(last)) {
      others.add(last);
    } else if (last > 0 && unknown.contains(0)) {
      if ((table.options().allKnown()
              && names.size() == table.known().size() + 1
              && names.stream().skip(1).allMatch(table.known()::contains))
          || (table.holdsNumericTimes(0) && !table.holdsNumericTimes(1))) {
        others.add(0);
      } else if (table.counts(0)
          && !table.counts(1)
          && LabelColumns.timeIn(table.table(), unknown).isEmpty()) {
        throw table
            .table()
            .refuse(
                "the first column, %s, rises in equal steps, so it may label the signals or be a node. Give its name to --label-column, or give --label-column none.",
                table.listed(List.of(0)));
      }
    }
  }

  /**
   * Numbers beside the label that say when, where or which a row is: both name and cells show it.
   */
  private boolean describesRow(int column, int label) {
    if (table.kind(column) != Kind.NUMBER || others.contains(column)) {
      return false;
    }
    String name = table.name(column);
    if (ColumnRole.CALENDAR.isNamed(name) || ColumnRole.LABEL.isNamed(name)) {
      return table.isWhole(column) && (ColumnRole.CALENDAR.isNamed(name) || table.counts(column));
    }
    if (ColumnRole.ROW_NUMBER.isNamed(name) || (column == 0 && label == 1)) {
      return table.isWhole(column) && table.counts(column);
    }
    if (ColumnRole.namesLabel(name)) {
      return table.holdsNumericTimes(column);
    }
    if (ColumnRole.ID.isMentioned(name)) {
      return ColumnRole.ID.candidates(table.names(table.ends())).size() <= 2
          && table.isWhole(column)
          && !Set.of("0").containsAll(table.sample(column))
          && (table.counts(column) || table.longRuns(column) > 0);
    }
    return (ColumnRole.LAT.isNamed(name) || ColumnRole.LON.isNamed(name))
        && table.place().contains(column);
  }

  private LabelColumns likeliestLabel() {
    Comparator<Integer> likeliest =
        Comparator.<Integer, Boolean>comparing(column -> !table.isNamed(ColumnRole.TIME, column))
            .thenComparing(
                column -> table.isIndex(column) || !declaredIndex.contains(table.name(column)))
            .thenComparing(column -> table.isIndex(column) && table.kind(column) == Kind.NUMBER);
    return LabelColumns.of(
        others.stream()
            .filter(column -> column == 0 || !table.name(column).isEmpty())
            .sorted(likeliest)
            .limit(1)
            .mapToInt(column -> column)
            .toArray());
  }
}
