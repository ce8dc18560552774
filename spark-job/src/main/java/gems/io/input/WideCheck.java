package gems.io.input;

import gems.data.Log;
import gems.io.table.ColumnRole;
import gems.io.table.Table;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * Checks the outcome of reading a table as wide, which is what is left when nothing speaks for
 * another layout, and so is where a wrong guess would pass unseen.
 */
final class WideCheck {
  private static final int FEW_NODES = 2;
  private static final int WIDEST_WITHOUT_LABELS = 6;

  private final TableEvidence table;
  private final WideColumns wide;
  private final List<Integer> nodes;

  private WideCheck(TableEvidence table, WideColumns wide) {
    this.table = table;
    this.wide = wide;
    nodes = table.unknownEnds();
    nodes.removeIf(column -> Arrays.binarySearch(wide.values(), column) < 0);
  }

  /** Refuses an outcome that another reading explains as well, and warns of an odd one. */
  static void run(TableEvidence table, WideColumns wide, Log log) {
    WideCheck check = new WideCheck(table, wide);
    if (check.nodes.isEmpty()) {
      return;
    }
    Optional<String> doubt =
        wide.values().length <= FEW_NODES && !wide.labels().isEmpty()
            ? check.doubtOfFewNodes()
            : wide.labels().isEmpty() && table.options().labelColumn() == null
                ? check.doubtWithoutLabels()
                : Optional.empty();
    if (doubt.isPresent()) {
      throw table
          .table()
          .refuse(
              "looks like the long layout, since %s. For that give --layout long with --label-column, --node-column and --value-column. If each row is a signal on the nodes %s, give --layout wide.",
              doubt.get(), table.listed(check.nodes));
    }
    check.warnOfIds(log);
  }

  private Optional<String> doubtOfFewNodes() {
    int label = wide.labels().columns()[0];
    if (table.kind(label) != Table.Kind.TEXT
        && KeySample.ofHead(table.table(), wide.labels(), List.of()).repeatedShare() >= 0.5
        && table.repeats(label)) {
      return Optional.of("its times repeat");
    }
    return table.unknownEnds().stream()
        .filter(column -> !wide.labels().list().contains(column) && table.repeats(column))
        .filter(
            column ->
                nodes.contains(column)
                    ? wide.values().length > 1 && looksLikeId(column)
                    : wide.values().length == 1
                        && table.longRuns(column) != 1
                        && !table.isNamed(ColumnRole.CALENDAR, column))
        .findFirst()
        .map(column -> table.listed(List.of(column)) + " may hold the ids of nodes");
  }

  private boolean looksLikeId(int column) {
    return table.isWhole(column)
        && (table.longRuns(column) > 1 || ColumnRole.ID.isMentioned(table.name(column)));
  }

  /**
   * Two columns of whole numbers that lay out a grid are a time and an id, whatever their names.
   */
  private Optional<String> doubtWithoutLabels() {
    if (wide.values().length > WIDEST_WITHOUT_LABELS) {
      return Optional.empty();
    }
    List<Integer> whole = nodes.stream().filter(table::isWhole).toList();
    for (int column : wide.values().length < 3 ? List.<Integer>of() : whole) {
      List<Integer> others = whole.stream().filter(other -> other != column).toList();
      List<Integer> ids =
          KeySample.ofHead(table.table(), LabelColumns.of(column), others).idColumns();
      if (ids.size() == 1 && table.sample(column).size() >= TableEvidence.TELLING_ROWS) {
        return Optional.of(
            table.listed(List.of(column, ids.get(0))) + " together name each row once");
      }
    }
    return Optional.empty();
  }

  /** Whole numbers that count, or step and never return, among measurements that have fractions. */
  private void warnOfIds(Log log) {
    Object file = table.table().file().location();
    if (wide.values().length == 1) {
      log.say(
          "Warning: %s is read as signals on one node, %s. If that is wrong, give --layout, or --delimiter.",
          file, table.listed(nodes));
    }
    List<Integer> edges =
        nodes.stream()
            .filter(
                column -> nodes.indexOf(column) < 3 || nodes.indexOf(column) >= nodes.size() - 3)
            .toList();
    List<Integer> odd =
        edges.stream()
            .filter(c -> table.isWhole(c) && (table.counts(c) || table.longRuns(c) > 2))
            .toList();
    if (!odd.isEmpty() && 2 * edges.stream().filter(table::isWhole).count() <= edges.size()) {
      log.say(
          "Warning: %s: %s taken as nodes, but may number the rows or their groups. If so, give --ignore-columns %s.",
          file, table.listed(odd), table.asFlag(odd));
    }
  }
}
