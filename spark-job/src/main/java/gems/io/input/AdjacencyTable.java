package gems.io.input;

import gems.graph.NodeIds;
import gems.io.table.ColumnRole;
import gems.io.table.MatrixMarket;
import gems.io.table.NpyTable;
import gems.io.table.Table;
import gems.io.table.Table.Kind;
import gems.io.text.DecimalMark;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * A square table of weights, with ids in its header, its first column, both or neither.
 *
 * @param first the first column of weights
 * @param ids of the rows; empty if the table has none
 * @param places for each column of weights, the row of its node
 */
record AdjacencyTable(Table table, int first, List<String> ids, int[] places) {
  /** A list of edges may have this many columns, and by chance as many rows. */
  private static final int NARROWEST = 3;

  /** The matrix, if a table is one. */
  static Optional<AdjacencyTable> of(Table table) {
    List<String> names = table.columns();
    int width = names.size();
    if (table instanceof NpyTable array) {
      return Optional.of(inOrder(table, 0, List.of())).filter(any -> array.rows() == width);
    }
    if (width < 2
        || table.sample(0).size() > width
        || IntStream.range(1, Math.min(width, Table.NARROW))
            .anyMatch(
                column ->
                    table.kind(column) != Kind.NUMBER
                        && !table.sample(column).stream().allMatch(AdjacencyTable::isWeight))) {
      return Optional.empty();
    }
    List<String> starts = new ArrayList<>();
    table.forEach(new int[] {0}, row -> add(starts, row.text(0), width));
    List<String> rest = names.subList(1, width);
    boolean square = starts.size() == width - 1;
    if (square
        && !DecimalMark.isNumber(names.get(0))
        && NodeIds.repeated(rest).isEmpty()
        && Set.copyOf(starts).equals(Set.copyOf(rest))) {
      return Optional.of(new AdjacencyTable(table, 1, starts, NodeIds.places(rest, starts)));
    }
    if (!ColumnRole.SOURCE.candidates(names).isEmpty()
        && !ColumnRole.TARGET.candidates(names).isEmpty()) {
      return Optional.empty();
    }
    return withFewerIds(table, starts).filter(m -> m.places.length > NARROWEST || m.isSymmetric());
  }

  private static void add(List<String> cells, String cell, int most) {
    if (cells.size() <= most) {
      cells.add(cell);
    }
  }

  private static Optional<AdjacencyTable> withFewerIds(Table table, List<String> starts) {
    List<String> names = table.columns();
    List<String> rest = names.subList(1, names.size());
    int lacking = names.size() - starts.size();
    Optional<Table> headless =
        table.withoutHeader().filter(any -> rest.stream().allMatch(AdjacencyTable::isWeight));
    if (lacking == 0 && table.kind(0) == Kind.NUMBER) {
      return Optional.of(inOrder(table, 0, names));
    }
    if (lacking == 1 && ColumnRole.namesIndex(names.get(0)) && headless.isEmpty()) {
      return Optional.of(inOrder(table, 1, NodeNumbers.areNumbered(starts) ? rest : starts));
    }
    if (lacking == 1 && isWeight(names.get(0))) {
      return headless.map(all -> inOrder(all, 0, List.of()));
    }
    List<String> ids = new ArrayList<>(starts);
    ids.add(0, names.get(0));
    return headless.filter(any -> lacking == 2).map(all -> inOrder(all, 1, ids));
  }

  private static AdjacencyTable inOrder(Table table, int first, List<String> ids) {
    return new AdjacencyTable(
        table, first, ids, IntStream.range(0, table.columns().size() - first).toArray());
  }

  private static boolean isWeight(String cell) {
    return DecimalMark.isNumber(cell) || isNoEdge(cell);
  }

  private static boolean isNoEdge(String cell) {
    return DecimalMark.isMissing(cell) || cell.matches("(?i)\\+?inf(inity)?");
  }

  /** With one value all along its diagonal. */
  private boolean isSymmetric() {
    return places.length > 1
        && IntStream.range(0, places.length * places.length)
            .allMatch(
                cell -> {
                  int row = cell / places.length;
                  int column = cell % places.length;
                  return text(row, column).equals(row == column ? text(0, 0) : text(column, row));
                });
  }

  private String text(int row, int column) {
    return table.sample(first + column).get(row);
  }

  /** Hands on each weight above zero. In text, an empty or infinite cell is no edge. */
  MatrixMarket read(MatrixMarket.Entries entries) {
    Optional<String> twice = NodeIds.repeated(ids);
    if (twice.isPresent()) {
      throw table.refuse(
          "seems to be a matrix, but has the node '%s' twice. If that line holds weights and not ids, the matrix is not square.",
          twice.get());
    }
    int[] columns = IntStream.range(first, first + places.length).toArray();
    int[] next = {0};
    table.forEach(
        columns,
        row -> {
          for (int column : columns) {
            boolean none =
                !(table instanceof NpyTable)
                    && !Double.isFinite(row.numberOrInvalid(column))
                    && isNoEdge(row.text(column));
            double weight = none ? 0 : EdgeList.weight(row, column);
            if (weight > 0) {
              entries.add(next[0], places[column - first], weight);
            }
          }
          next[0]++;
        });
    return new MatrixMarket(places.length, ids);
  }
}
