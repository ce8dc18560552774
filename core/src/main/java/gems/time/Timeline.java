package gems.time;

import gems.data.BadInputException;
import gems.data.Log;
import gems.settings.Settings;
import gems.settings.TimeSettings;
import java.io.Serializable;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.BitSet;
import java.util.OptionalLong;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * The rows of an input in the order of their times. They may come unsorted, skip steps, and repeat
 * a time. It takes 12 bytes a row.
 *
 * @param rows the input's rows, counted from 0, earliest first
 * @param times the time of each of those, in the clock's unit
 */
public record Timeline(Clock clock, int[] rows, long[] times) implements Serializable {
  /** The most steps that one jump in time counts for: more than any estimate looks across. */
  private static final int LONGEST_JUMP = 512;

  private static final int SHORTEST_JUMP = 4;

  /** Rows at equal steps, in the order that they came in. */
  public static Timeline ofRows(long count) {
    return new Timeline(
        Clock.ROWS,
        IntStream.range(0, Math.toIntExact(count)).toArray(),
        LongStream.range(0, count).toArray());
  }

  /** A time on the local clock, as {@link #of} takes it. */
  public static long milliseconds(LocalDateTime time) {
    return time.toInstant(ZoneOffset.UTC).toEpochMilli();
  }

  /**
   * Orders rows by their {@link #milliseconds}, and finds their step.
   *
   * @return null if the times do not tell the rows apart
   */
  public static @Nullable Timeline of(long[] byRow, Log log) {
    int[] rows = order(byRow);
    long[] times = Arrays.stream(rows).mapToLong(row -> byRow[row]).toArray();
    long[] steps = steps(times);
    if (steps.length == 0 || 3L * steps.length < 2L * (rows.length - 1)) {
      if (rows.length > 1) {
        log.say(
            "Warning: many rows have the same time as another, so each row is treated by itself. If they are equal steps, give {time} rows.");
      }
      return null;
    }
    long step = usual(steps);
    long months = Math.round(step / (Clock.YEAR / 12.0));
    if (months > 0 && Math.abs(step - months * (Clock.YEAR / 12)) < 2.5 * Clock.DAY) {
      return new Timeline(
          new Clock(Clock.Unit.MONTHS, months),
          rows,
          Arrays.stream(times).map(Timeline::month).toArray());
    }
    return new Timeline(new Clock(Clock.Unit.MILLISECONDS, step), rows, times);
  }

  /** The timeline that the {@code time} setting asks for; null to treat each row by itself. */
  public static @Nullable Timeline chosen(
      Settings settings, @Nullable Timeline labelled, long count) {
    if (labelled != null && labelled.count() != count) {
      throw new IllegalArgumentException(labelled.count() + " times for " + count + " rows");
    }
    return settings.is(TimeSettings.TIME, "rows")
        ? ofRows(count)
        : settings.is(TimeSettings.TIME, "none") ? null : labelled;
  }

  /** The cycle that the {@code period} setting gives, in the clock's unit; empty if it is open. */
  public static OptionalLong period(Settings settings, @Nullable Timeline times) {
    if (!settings.has(TimeSettings.PERIOD)) {
      return OptionalLong.empty();
    }
    Period period = Period.parse(settings.get(TimeSettings.PERIOD));
    if (times == null && period.count() > 0) {
      throw BadInputException.of(
          "{period} needs rows in time: labels that are times, or {time} rows.");
    }
    return OptionalLong.of(times == null ? 0 : period.on(times.clock));
  }

  private static long month(long milliseconds) {
    LocalDate day = LocalDate.ofEpochDay(Math.floorDiv(milliseconds, Clock.DAY));
    return (day.getYear() - 1970) * 12L + day.getMonthValue() - 1;
  }

  /** Sorts by time, but leaves a file alone that goes back only where the clocks did. */
  private static int[] order(long[] times) {
    int[] rows = IntStream.range(0, times.length).toArray();
    if (IntStream.range(1, times.length).allMatch(row -> follows(times, row))) {
      return rows;
    }
    long[] sorted = times.clone();
    Arrays.sort(sorted);
    int[] taken = new int[times.length];
    for (int row = 0; row < times.length; row++) {
      int first = firstAtLeast(sorted, times[row]);
      rows[first + taken[first]++] = row;
    }
    return rows;
  }

  private static boolean follows(long[] times, int row) {
    long back = times[row - 1] - times[row];
    return back <= 0 || (row > 1 && back + times[row - 1] - times[row - 2] == Clock.HOUR);
  }

  /** The first place in an ascending array whose number is not below a value. */
  public static int firstAtLeast(long[] sorted, long value) {
    int low = 0;
    for (int high = sorted.length; low < high; ) {
      int middle = (low + high) >>> 1;
      if (sorted[middle] < value) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  private static long[] steps(long[] times) {
    return IntStream.range(1, times.length)
        .mapToLong(i -> times[i] - times[i - 1])
        .filter(step -> step > 0)
        .sorted()
        .toArray();
  }

  /** The median of the steps near the lower quartile, which absent rows and jitter leave alone. */
  private static long usual(long[] steps) {
    long quartile = steps[(steps.length - 1) / 4];
    int from = firstAtLeast(steps, quartile - quartile / 3);
    int to = firstAtLeast(steps, quartile + quartile / 2 + 1);
    return steps[(from + to - 1) / 2];
  }

  /** The number of rows. */
  public int count() {
    return rows.length;
  }

  /** The latest rows. */
  public BitSet last(long count) {
    BitSet latest = new BitSet();
    Arrays.stream(rows, (int) (rows.length - count), rows.length).forEach(latest::set);
    return latest;
  }

  /** Some of the rows, chosen by their rank in time. They keep their numbers. */
  public Timeline filter(IntPredicate ranks) {
    int[] kept = IntStream.range(0, rows.length).filter(ranks).toArray();
    return new Timeline(
        clock,
        Arrays.stream(kept).map(rank -> rows[rank]).toArray(),
        Arrays.stream(kept).mapToLong(rank -> times[rank]).toArray());
  }

  /**
   * Each row's place on a grid of equal steps, ascending from 0. A repeated time takes the next
   * place. Long jumps are shortened, so that the grid has not many more places than there are rows.
   */
  public long[] places() {
    long[] places = new long[rows.length];
    for (int longest = LONGEST_JUMP; ; longest /= 2) {
      for (int i = 1; i < places.length; i++) {
        long jump = Math.round((double) (times[i] - times[i - 1]) / clock.step());
        places[i] = places[i - 1] + Math.max(1, Math.min(longest, jump));
      }
      if (longest == SHORTEST_JUMP
          || places.length == 0
          || places[places.length - 1] < 2L * places.length + LONGEST_JUMP) {
        return places;
      }
    }
  }
}
