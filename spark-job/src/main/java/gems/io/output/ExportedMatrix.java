package gems.io.output;

import gems.io.fs.Location;
import gems.io.table.MatrixMarket;
import gems.io.text.CellText;
import gems.linalg.SparseVector;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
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
record ExportedMatrix(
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
      writeMatrixMarket(target);
      return;
    }
    boolean named = !target.endsWith(".npy");
    Stream<Column> first =
        named ? Stream.of(Column.text(ids.isEmpty() ? "function" : "id")) : Stream.empty();
    (single && !target.endsWith(".npy") && !target.endsWith(".parquet")
            ? TableWriter.at(target).asFloats()
            : TableWriter.at(target))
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
    return row.apply(index).toDense(columns.size());
  }

  /** Writes the sparse format. Each row is made twice, since the count of entries comes first. */
  private void writeMatrixMarket(Location target) throws IOException {
    long count = IntStream.range(0, rows).mapToLong(row -> this.row.apply(row).entries()).sum();
    target.write(
        stream -> {
          Writer out =
              new BufferedWriter(
                  new OutputStreamWriter(stream, StandardCharsets.US_ASCII), 1 << 16);
          out.write(MatrixMarket.BANNER + " matrix coordinate real general\n");
          for (String id : ids) {
            out.write(
                MatrixMarket.NODE + " " + URLEncoder.encode(id, StandardCharsets.UTF_8) + "\n");
          }
          out.write(rows + " " + columns.size() + " " + count + "\n");
          for (int row = 0; row < rows; row++) {
            SparseVector entries = this.row.apply(row);
            for (int i = 0; i < entries.entries(); i++) {
              out.write(
                  (row + 1)
                      + " "
                      + (entries.indices()[i] + 1)
                      + " "
                      + (single
                          ? Float.toString((float) entries.values()[i])
                          : CellText.of(entries.values()[i]))
                      + "\n");
            }
          }
          out.flush();
        });
  }
}
