package gems.prepare;

import gems.io.table.Batches;
import gems.io.table.Table;
import gems.io.text.DecimalMark;
import gems.io.text.Times;
import java.io.IOException;
import java.io.Serializable;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Places the events of a slice on the grid and in time.
 *
 * @param missing further cells that mean "no value"
 */
record EventReader(
    EventColumns columns,
    Table.Slice slice,
    Grid grid,
    Intervals intervals,
    Times times,
    List<String> missing,
    boolean skipBad)
    implements Serializable {
  private static final int BATCH = 1 << 18;

  /** Why an event does not count. */
  enum Drop {
    UNREADABLE("with an unreadable time or position"),
    INCOMPLETE("without a time, a position or a value to count"),
    OUTSIDE_BOX("outside --bbox"),
    OUTSIDE_PERIOD("outside --from and --to");

    final String reason;

    Drop(String reason) {
      this.reason = reason;
    }
  }

  /**
   * Some events.
   *
   * @param values of each event, if distinct values are counted; else empty
   * @param dropped how many others there were, for each {@link Drop}
   */
  record Batch(long[] intervals, int[] points, List<String> values, long[] dropped)
      implements Serializable {}

  Iterator<Batch> batches() throws IOException {
    return Batches.of(columns.table().open(slice, columns.all()), this::read);
  }

  /** Reads the first rows on the driver, so that a mistake shows before Spark starts. */
  void checkHead() throws IOException {
    for (Table.Slice head : columns.table().head().stream().toList()) {
      try (Table.Rows rows = columns.table().open(head, columns.all())) {
        read(rows);
      }
    }
  }

  private @Nullable Batch read(Table.Rows rows) throws IOException {
    LongStream.Builder steps = LongStream.builder();
    IntStream.Builder points = IntStream.builder();
    List<String> values = new ArrayList<>();
    long[] dropped = new long[Drop.values().length];
    Map<String, LocalDateTime> days = new HashMap<>();
    int[] timeCells = columns.time().columns();
    int count = 0;
    for (; count < BATCH && rows.next(); count++) {
      String text = columns.time().text(rows);
      String value = columns.distinct() < 0 ? null : rows.text(columns.distinct());
      LocalDateTime time = times.read(text, days);
      double y = coordinate(rows, columns.y());
      double x = coordinate(rows, columns.x());
      boolean timeless =
          (time == null || timeCells.length > 1)
              && Arrays.stream(timeCells).anyMatch(column -> isMissing(rows.text(column)));
      if (time == null && !timeless && !skipBad) {
        throw rows.refuse(timeCells[0], times.whyNot(text) + " --skip-bad-rows drops such rows.");
      }
      int point = Double.isFinite(x + y) ? grid.point(y, x, columns.degrees()) : -1;
      if (timeless || Double.isNaN(x + y) || (value != null && isMissing(value))) {
        dropped[Drop.INCOMPLETE.ordinal()]++;
      } else if (time == null || Double.isInfinite(x + y)) {
        dropped[Drop.UNREADABLE.ordinal()]++;
      } else if (point < 0 || !intervals.contains(time)) {
        dropped[(point < 0 ? Drop.OUTSIDE_BOX : Drop.OUTSIDE_PERIOD).ordinal()]++;
      } else {
        steps.add(intervals.index(time));
        points.add(point);
        if (value != null) {
          values.add(value);
        }
      }
    }
    return count == 0
        ? null
        : new Batch(steps.build().toArray(), points.build().toArray(), values, dropped);
  }

  private boolean isMissing(String cell) {
    return DecimalMark.isMissing(cell) || missing.contains(cell);
  }

  /** A refusal counts the lines before it, which is too slow to do for each row that is skipped. */
  private double coordinate(Table.Rows row, int column) {
    return skipBad ? row.numberOrInvalid(column) : row.number(column);
  }
}
