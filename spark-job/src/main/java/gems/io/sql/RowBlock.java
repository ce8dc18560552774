package gems.io.sql;

import gems.io.text.CellText;
import gems.io.text.DecimalMark;
import java.io.Serializable;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.Map;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.types.UserDefinedType;

/**
 * Some rows of a query that follow one another, as numbers and, where that loses something, text.
 */
final class RowBlock implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final long EXACT = 1L << 49;

  /** The types that {@link SqlColumns} leaves, named as Spark names them. */
  enum Type {
    DOUBLE,
    LONG,
    STRING,
    DATE,
    TIMESTAMP,
    TIMESTAMP_NTZ,
    ARRAY,
    VECTOR
  }

  final long first;
  final int rows;
  private final int width;
  private final double[] numbers;
  private final String[][] texts;

  /** Equal texts become one object, which is then stored and sent once. */
  private final transient Map<String, String> seen = new HashMap<>();

  RowBlock(long first, int rows, int plain, int width) {
    this.first = first;
    this.rows = rows;
    this.width = width;
    numbers = new double[Math.multiplyExact(rows, width)];
    texts = new String[plain][];
  }

  /** Copies a row. False if its array has another length than the table's. */
  boolean set(int row, InternalRow cells, Type[] types) {
    for (int column = 0; column < texts.length; column++) {
      double number = Double.NaN;
      if (!cells.isNullAt(column)) {
        switch (types[column]) {
          case DOUBLE -> number = cells.getDouble(column);
          case LONG -> {
            number = (double) cells.getLong(column);
            if (Math.abs(number) > EXACT) {
              setText(row, column, Long.toString(cells.getLong(column)));
            }
          }
          case STRING -> setText(row, column, cells.getUTF8String(column).toString());
          case DATE -> setText(row, column, LocalDate.ofEpochDay(cells.getInt(column)).toString());
          default ->
              setText(
                  row,
                  column,
                  LocalDate.EPOCH.atStartOfDay().plus(cells.getLong(column), ChronoUnit.MICROS)
                      + (types[column] == Type.TIMESTAMP ? "Z" : ""));
        }
      }
      numbers[row * width + column] = number;
    }
    double[] array = types.length > texts.length ? array(cells, types) : new double[0];
    if (array.length != width - texts.length) {
      return false;
    }
    System.arraycopy(array, 0, numbers, row * width + texts.length, array.length);
    return true;
  }

  /** The cells of a row's last column, which is an array or a vector; none for a null. */
  static double[] array(InternalRow cells, Type[] types) {
    int column = types.length - 1;
    if (cells.isNullAt(column)) {
      return new double[0];
    }
    if (types[column] == Type.VECTOR) {
      UserDefinedType<?> vector = (UserDefinedType<?>) SQLDataTypes.VectorType();
      return ((Vector) vector.deserialize(cells.getStruct(column, 4))).toArray();
    }
    ArrayData list = cells.getArray(column);
    double[] values = new double[list.numElements()];
    for (int i = 0; i < values.length; i++) {
      values[i] = list.isNullAt(i) ? Double.NaN : list.getDouble(i);
    }
    return values;
  }

  private void setText(int row, int column, String text) {
    if (texts[column] == null) {
      texts[column] = new String[rows];
    }
    texts[column][row] = seen.computeIfAbsent(text, own -> own);
  }

  private boolean hasText(int row, int column) {
    return column < texts.length && texts[column] != null && texts[column][row] != null;
  }

  String text(int row, int column) {
    return hasText(row, column) ? texts[column][row] : CellText.of(numbers[row * width + column]);
  }

  /** NaN for no value, and infinite for one that is no finite number. */
  double number(int row, int column) {
    if (!hasText(row, column)) {
      return numbers[row * width + column];
    }
    String text = texts[column][row];
    return text.contains(",") ? DecimalMark.INVALID : DecimalMark.POINT.parse(text.strip());
  }
}
