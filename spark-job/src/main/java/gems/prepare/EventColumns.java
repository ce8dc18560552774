package gems.prepare;

import gems.data.BadInputException;
import gems.io.input.LabelColumns;
import gems.io.table.ColumnRole;
import gems.io.table.Table;
import gems.io.table.Table.Kind;
import gems.io.text.CellText;
import gems.io.text.DecimalMark;
import gems.io.text.Times;
import java.io.IOException;
import java.io.Serializable;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The columns of a table of events.
 *
 * @param time one column, or the parts of a time
 * @param distinct -1 if events are counted
 */
record EventColumns(Table table, LabelColumns time, int y, int x, boolean degrees, int distinct)
    implements Serializable {
  static EventColumns of(Table table, EventOptions options) {
    List<String> names = table.columns();
    if (options.reading().header() == null
        && table.withoutHeader().isPresent()
        && names.stream().filter(DecimalMark::isNumber).count() > 1) {
      throw table.refuse(
          "has no header. Give --no-header, and --lat-column and --lon-column as numbers counted from 1.");
    }
    int lat = ColumnRole.LAT.find(table, options.latColumn(), "--lat-column");
    int lon = ColumnRole.LON.find(table, options.lonColumn(), "--lon-column");
    int y = lat >= 0 ? lat : ColumnRole.Y.find(table, "--lat-column");
    int x = lon >= 0 ? lon : ColumnRole.X.find(table, "--lon-column");
    if (x < 0 || y < 0 || x == y) {
      throw table.refuse(
          "it is not plain which of %s are the position. Give --lat-column and --lon-column.",
          CellText.listed(names));
    }
    int distinct =
        options.distinct() == null
            ? -1
            : ColumnRole.column(table, options.distinct(), "--distinct");
    return new EventColumns(
        table, timeColumns(table, options), y, x, lat >= 0 && lon >= 0, distinct);
  }

  private static LabelColumns timeColumns(Table table, EventOptions options) {
    if (options.timeColumn() != null) {
      return LabelColumns.of(ColumnRole.column(table, options.timeColumn(), "--time-column"));
    }
    List<Integer> columns =
        IntStream.range(0, Math.min(table.columns().size(), Table.NARROW)).boxed().toList();
    Optional<LabelColumns> parts = LabelColumns.timeIn(table, columns);
    if (parts.isPresent()) {
      return parts.get();
    }
    List<Integer> dated =
        columns.stream().filter(column -> table.kind(column) == Kind.TIME).toList();
    int time = dated.size() == 1 ? dated.get(0) : ColumnRole.TIME.find(table, "--time-column");
    if (time < 0) {
      throw table.refuse(
          "it is not plain which of %s is the time. Give --time-column.",
          CellText.listed(table.columns()));
    }
    return LabelColumns.of(time);
  }

  /**
   * The reader of the files' times. If the first ones leave the order of day and month open, the
   * files are read up to a date that shows it.
   */
  static Times times(List<EventColumns> files, @Nullable String format, ZoneId zone)
      throws IOException {
    Times times = Times.of(format, zone);
    @Nullable BadInputException doubt = null;
    for (EventColumns file : files) {
      int day = file.time.columns()[0];
      if (file.table.sample(day).stream().noneMatch(times::isAmbiguous)) {
        continue;
      }
      for (Table.Slice slice : file.table.slices()) {
        try (Table.Rows rows = file.table.open(slice, new int[] {day})) {
          for (String last = ""; rows.next(); ) {
            String text = rows.text(day);
            Times settled = text.equals(last) ? times : times.settledBy(text);
            if (!settled.isOpen()) {
              return settled;
            }
            if (doubt == null && times.isAmbiguous(text)) {
              doubt = rows.refuse(day, times.whyNot(text));
            }
            last = text;
          }
        }
      }
    }
    if (doubt != null) {
      throw doubt;
    }
    return times;
  }

  int[] all() {
    return IntStream.concat(Arrays.stream(time.columns()), IntStream.of(y, x, distinct))
        .filter(column -> column >= 0)
        .toArray();
  }
}
