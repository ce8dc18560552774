package gems.io.input;

import gems.data.Signals;
import gems.io.table.Table;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** The columns of a wide table, as labels and values. */
record WideColumns(Table table, LabelColumns labels, int[] values, MissingMarkers markers)
    implements Serializable {
  /** The names of the value columns. */
  List<String> names() {
    return Arrays.stream(values).mapToObj(table.columns()::get).toList();
  }

  /** Whether the names are only the numbers of the columns. */
  boolean byPosition(SignalOptions options) {
    return Boolean.FALSE.equals(options.reading().header())
        || (table.arrayStart() >= 0 && names().equals(Table.numbered(values.length)));
  }

  /** The same columns of another table. */
  WideColumns in(Table other) {
    return new WideColumns(other, labels, values, markers);
  }

  /** With the values in another order. A place of −1 is a node that the table lacks. */
  WideColumns reordered(int[] places) {
    return new WideColumns(
        table,
        labels,
        Arrays.stream(places).map(place -> place < 0 ? -1 : values[place]).toArray(),
        markers);
  }

  int[] all() {
    return IntStream.concat(
            Arrays.stream(labels.columns()), Arrays.stream(values).filter(column -> column >= 0))
        .toArray();
  }

  /** Reads up to {@code most} rows. Without a label column the labels are an empty list. */
  LabelledSignals read(Table.Rows rows, long expected, long most) throws IOException {
    int size = values.length;
    List<String> texts = new ArrayList<>();
    double[] cells = new double[Math.toIntExact(Math.min(expected, most) * size)];
    int end = 0;
    for (long row = 0; row < most && rows.next(); row++) {
      if (end == cells.length) {
        cells = Arrays.copyOf(cells, Math.toIntExact((row + row / 4 + 1) * size));
      }
      if (!labels.isEmpty()) {
        texts.add(labels.text(rows));
      }
      markers.numbers(rows, values, cells, end);
      end += size;
    }
    return new LabelledSignals(
        texts, new Signals(size, end == cells.length ? cells : Arrays.copyOf(cells, end)));
  }
}
