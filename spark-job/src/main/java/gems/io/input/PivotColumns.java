package gems.io.input;

import gems.io.table.Table;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The columns of a table whose rows are not signals. In the long layout a row has a label, a node
 * and one value. With signals in columns it has a node and all its values, labelled by the header.
 *
 * @param labels none with signals in columns
 * @param node the columns that together give the id; none if the path does, or if the rows are the
 *     nodes 0, 1, 2 and so on
 * @param pathId the node of all rows, if the file's path names it
 */
record PivotColumns(
    Table table, LabelColumns labels, int[] node, @Nullable String pathId, int[] values)
    implements Serializable {
  boolean isLong() {
    return !labels.isEmpty();
  }

  /** Whether the rows are the nodes 0, 1, 2 and so on. */
  boolean isNumbered() {
    return node.length == 0 && pathId == null;
  }

  /** The columns that say where a row's values go. */
  int[] keys() {
    return IntStream.concat(Arrays.stream(labels.columns()), Arrays.stream(node)).toArray();
  }

  int[] all() {
    return IntStream.concat(Arrays.stream(keys()), Arrays.stream(values)).toArray();
  }

  /** The label of a long table's row. */
  String label(Table.Rows row) {
    if (labels.columns().length == 1) {
      return row.id(labels.columns()[0]);
    }
    row.id(labels.columns()[0]);
    return labels.text(row);
  }

  /** A row's node. Several columns are joined by a slash, without those that are empty. */
  String id(Table.Rows row) {
    if (pathId != null) {
      return pathId;
    }
    String id =
        node.length == 1
            ? row.text(node[0])
            : Arrays.stream(node)
                .mapToObj(row::text)
                .filter(text -> !text.isEmpty())
                .collect(Collectors.joining("/"));
    if (id.isEmpty()) {
      throw row.refuse(
          node[0],
          "the cell is empty, but the column is taken for the nodes' ids. Fill it, or give --node-column another column, or several to be joined.");
    }
    return id;
  }

  /** The labels that the header gives, with signals in columns. */
  List<String> headerLabels() {
    return Arrays.stream(values).mapToObj(table.columns()::get).toList();
  }
}
