package gems.io.table;

import gems.io.fs.Limits;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.Type;

/** The current row of a Parquet list of numbers, or of a Spark ML vector, dense or sparse. */
final class ParquetArray {
  /** Spark stores a vector as these fields; its type is 0 if it is sparse. */
  private static final List<String> VECTOR = List.of("type", "size", "indices", "values");

  private final List<Leaf> leaves = new ArrayList<>();
  private final boolean wholeRows;
  private double[] values = new double[0];
  private int length;

  /** A cursor that has passed the first rows, whose arrays have the given length. */
  ParquetArray(Type field, PageReadStore pages, long skipped, int width, boolean wholeRows)
      throws IOException {
    this.wholeRows = wholeRows;
    MessageType alone = new MessageType("row", field);
    boolean list = alone.getColumns().size() == 1;
    for (ColumnDescriptor column : alone.getColumns()) {
      leaves.add(
          new Leaf(alone, column, new ParquetCell(column, pages, list ? skipped * width : 0)));
    }
    for (long row = 0; row < skipped && !list; row++) {
      advance();
    }
  }

  static boolean isArray(Type field) {
    List<ColumnDescriptor> columns = new MessageType("row", field).getColumns();
    if (columns.size() == 1) {
      return columns.get(0).getMaxRepetitionLevel() == 1
          && ParquetCell.kind(columns.get(0).getPrimitiveType()) == Table.Kind.NUMBER;
    }
    return columns.stream().map(column -> column.getPath()[1]).toList().equals(VECTOR);
  }

  /** Moves to the next row. False if it is too long or malformed. */
  boolean advance() throws IOException {
    for (Leaf leaf : leaves) {
      if (!leaf.advance(wholeRows)) {
        return false;
      }
    }
    Leaf given = leaves.get(leaves.size() - 1);
    if (leaves.size() == 1 || leaves.get(0).length == 0 || leaves.get(0).values[0] != 0) {
      values = given.values;
      length = given.length;
      return true;
    }
    double size = leaves.get(1).values[0];
    Leaf indices = leaves.get(2);
    if (!(size >= 0 && size <= Limits.COLUMNS) || indices.length != given.length) {
      return false;
    }
    length = (int) size;
    values = new double[length];
    for (int i = 0; i < indices.length; i++) {
      if (!(indices.values[i] >= 0 && indices.values[i] < length)) {
        return false;
      }
      values[(int) indices.values[i]] = given.values[i];
    }
    return true;
  }

  int length() {
    return length;
  }

  /** Not a copy, and perhaps longer than the row. */
  double[] values() {
    return values;
  }

  /** The values that one column has in a row. */
  private static final class Leaf {
    private final ParquetCell cell;

    /** Below this definition level a list is empty or null, and not one of a null. */
    private final int elementLevel;

    private double[] values = new double[16];
    private int length;

    Leaf(MessageType schema, ColumnDescriptor column, ParquetCell cell) {
      this.cell = cell;
      String[] path = column.getPath();
      while (path.length > 1 && !schema.getType(path).isRepetition(Type.Repetition.REPEATED)) {
        path = Arrays.copyOf(path, path.length - 1);
      }
      elementLevel = schema.getMaxDefinitionLevel(path);
    }

    boolean advance(boolean wholeRows) throws IOException {
      length = 0;
      do {
        if (cell.advance() >= elementLevel) {
          if (length == values.length) {
            values = Arrays.copyOf(values, 2 * length);
          }
          values[length++] = cell.number();
          length = cell.takeReals(values, length);
        }
      } while (cell.continues(wholeRows) && length <= Limits.COLUMNS);
      return length <= Limits.COLUMNS;
    }
  }
}
