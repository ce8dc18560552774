package gems.io.input;

import gems.io.table.Table;
import gems.io.text.DecimalMark;
import java.io.Serializable;
import java.util.BitSet;
import java.util.List;

/**
 * The cells that the user calls missing. They travel as numbers until a block is whole, so that it
 * is known which of them occur: a marker that is text has a stand-in among the lowest doubles.
 */
record MissingMarkers(List<String> texts) implements Serializable {
  /** A cell's number, NaN if it is empty, or the stand-in of its marker. */
  double number(Table.Rows row, int column) {
    double value = row.number(column);
    int marker = Double.isNaN(value) && !texts.isEmpty() ? texts.indexOf(row.text(column)) : -1;
    return marker < 0 ? value : number(marker);
  }

  /** Stores that of each of some columns. One of −1 is missing. */
  void numbers(Table.Rows row, int[] columns, double[] into, int at) {
    row.numbers(columns, into, at);
    for (int i = 0; i < columns.length && !texts.isEmpty(); i++) {
      if (columns[i] >= 0 && Double.isNaN(into[at + i])) {
        into[at + i] = number(row, columns[i]);
      }
    }
  }

  private double number(int marker) {
    double value = DecimalMark.POINT.parse(texts.get(marker));
    return Double.isFinite(value) ? value : -Double.MAX_VALUE + marker * Math.ulp(Double.MAX_VALUE);
  }

  /** Whether a number is NaN or a marker. */
  boolean isMissing(double value) {
    return Double.isNaN(value) || !blank(new double[] {value}).isEmpty();
  }

  /** Makes the markers' cells missing, and returns the markers that were there. */
  BitSet blank(double[] values) {
    BitSet met = new BitSet();
    for (int marker = 0; marker < texts.size(); marker++) {
      double number = number(marker);
      for (int i = 0; i < values.length; i++) {
        if (values[i] == number || values[i] == (float) number) {
          values[i] = Double.NaN;
          met.set(marker);
        }
      }
    }
    return met;
  }
}
