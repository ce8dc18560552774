package gems.io.input;

import gems.data.BadInputException;
import gems.graph.NodeIds;
import gems.io.input.PivotIndex.Part;
import gems.io.sql.SqlTable;
import gems.io.table.ColumnRole;
import gems.io.table.Table;
import gems.io.text.CellText;
import gems.io.text.DecimalMark;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Explains two rows for one cell: where they are, what differs, and how to choose or merge. */
final class RepeatedKey {
  private final String node;
  private final String label;
  private final Map<String, String> earlier = new LinkedHashMap<>();
  private String earlierPlace = "";
  private boolean found;

  private RepeatedKey(String node, String label) {
    this.node = node;
    this.label = label;
  }

  /** Reads the files again up to the second row, so it is for errors only. */
  static BadInputException refusal(List<Part> parts, String node, String label) {
    RepeatedKey search = new RepeatedKey(node, label);
    try {
      for (Part part : parts) {
        PivotColumns columns = part.columns();
        // A task can read only its own slice of a query.
        if (!(columns.table() instanceof SqlTable)
            && !columns.isNumbered()
            && (columns.isLong() || columns.headerLabels().contains(label))) {
          int[] shown =
              IntStream.range(0, Math.min(Table.NARROW, columns.table().columns().size()))
                  .toArray();
          int[] wanted =
              IntStream.concat(Arrays.stream(shown), Arrays.stream(columns.keys())).toArray();
          columns.table().forEach(part.slice(), wanted, row -> search.visit(columns, shown, row));
        }
      }
    } catch (BadInputException refusal) {
      return refusal;
    }
    return parts
        .get(0)
        .columns()
        .table()
        .refuse(
            "%s. Choose rows with --where, or give --merge-repeats mean or sum.",
            search.cause(true));
  }

  private String cause(boolean isLong) {
    return "the node "
        + CellText.shown(node)
        + (isLong ? " has two values at " + CellText.shown(label) : " has a second row");
  }

  private void visit(PivotColumns columns, int[] shown, Table.Rows row) {
    if (!NodeIds.key(columns.id(row)).equals(NodeIds.key(node))
        || (columns.isLong() && !columns.label(row).equals(label))) {
      return;
    }
    List<String> names = columns.table().columns();
    if (!found) {
      found = true;
      Arrays.stream(shown).forEach(column -> earlier.put(names.get(column), row.text(column)));
      earlierPlace = row.place();
      return;
    }
    List<Integer> differing =
        Arrays.stream(shown)
            .filter(
                c ->
                    Arrays.binarySearch(columns.values(), c) < 0
                        && !ColumnRole.namesIndex(names.get(c)))
            .filter(c -> !row.text(c).equals(earlier.getOrDefault(names.get(c), row.text(c))))
            .boxed()
            .collect(Collectors.toCollection(ArrayList::new));
    differing.sort(Comparator.comparing(c -> DecimalMark.isNumber(row.text(c))));
    throw row.refuse(
        columns.node().length > 0 ? columns.node()[0] : columns.keys()[0],
        cause(columns.isLong())
            + "."
            + (earlierPlace.isEmpty() ? "" : " The first is at " + earlierPlace + ".")
            + (differing.isEmpty()
                ? " No other column tells the two apart."
                : choices(columns, differing, row))
            + " To merge such rows, give --merge-repeats mean or sum.");
  }

  private String choices(PivotColumns columns, List<Integer> differing, Table.Rows row) {
    Table table = columns.table();
    int column = differing.get(0);
    String name = table.columns().get(column);
    String first = earlier.getOrDefault(name, "");
    return " They differ in %s (%s and %s)%s. To keep one, give %s. To keep both, %s"
        .formatted(
            CellText.shown(name),
            CellText.shown(first),
            CellText.shown(row.text(column)),
            differing.size() == 1
                ? ""
                : ", and in "
                    + CellText.listed(
                        differing.stream().skip(1).map(table.columns()::get).toList()),
            RowFilter.flag(name, first),
            "as two nodes give --node-column "
                + with(table, columns.node(), column)
                + (columns.isLong()
                    ? ", or as two signals --label-column "
                        + with(table, columns.labels().columns(), column)
                        + "."
                    : "."));
  }

  private static String with(Table table, int[] columns, int another) {
    return TableEvidence.flagValue(
        table, Stream.concat(Arrays.stream(columns).boxed(), Stream.of(another)).toList());
  }
}
