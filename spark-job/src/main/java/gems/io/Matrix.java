package gems.io;

import gems.linalg.SparseVector;
import java.io.IOException;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A matrix to export, made one row at a time.
 *
 * @param ids of the rows, if they are nodes; else empty
 * @param single whether the values have only the digits of a float, so that text needs no more
 */
record Matrix(
    int rows,
    List<String> ids,
    List<String> columns,
    boolean single,
    IntFunction<SparseVector> row) {
  /** As text, this many cells take some tens of gigabytes. */
  private static final long MOST_DENSE_CELLS = 2_000_000_000L;

  /** Refuses a size that only the sparse format can hold. */
  void checkFits(Location target) {
    if (!target.endsWith(".mtx") && (long) rows * columns.size() > MOST_DENSE_CELLS) {
      throw target.refuse(
          "%,d x %,d is above the limit of %,d cells for a dense file. Write .mtx.",
          rows, columns.size(), MOST_DENSE_CELLS);
    }
  }

  /**
   * Writes in the format of the path's ending. A table has the id, or the number, of a row first.
   */
  void write(Location target) throws IOException {
    if (target.endsWith(".mtx")) {
      MatrixMarket.write(target, this);
      return;
    }
    boolean named = !target.endsWith(".npy");
    Stream<Column> first =
        named ? Stream.of(Column.text(ids.isEmpty() ? "function" : "id")) : Stream.empty();
    (single && !target.endsWith(".npy") && !target.endsWith(".parquet")
            ? Tables.at(target).asFloats()
            : Tables.at(target))
        .write(
            Stream.concat(first, columns.stream().map(Column::number)).toList(),
            IntStream.range(0, rows)
                .mapToObj(
                    i ->
                        named
                            ? new Object[] {
                              ids.isEmpty() ? Integer.toString(i) : ids.get(i), dense(i)
                            }
                            : new Object[] {dense(i)})
                .iterator());
  }

  private double[] dense(int index) {
    SparseVector entries = row.apply(index);
    double[] values = new double[columns.size()];
    for (int i = 0; i < entries.entries(); i++) {
      values[entries.indices()[i]] = entries.values()[i];
    }
    return values;
  }
}
