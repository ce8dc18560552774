package gems.time;

import java.io.Serializable;
import java.util.concurrent.TimeUnit;

/**
 * What times count, and how far apart two rows usually are.
 *
 * @param step in the unit
 */
public record Clock(Unit unit, long step) implements Serializable {
  /** Rows at equal steps, without times. */
  public static final Clock ROWS = new Clock(Unit.ROWS, 1);

  /** Milliseconds in an hour. */
  public static final long HOUR = TimeUnit.HOURS.toMillis(1);

  /** Milliseconds in a day. */
  public static final long DAY = 24 * HOUR;

  /** Milliseconds in a year, on average. */
  public static final long YEAR = TimeUnit.SECONDS.toMillis(31_556_952);

  /** Two steps are the same while neither is this many times the other. */
  private static final double TOLERANCE = 1.3;

  /** What a time counts. The order is part of the model format. */
  public enum Unit {
    /** Since 1970 began, on the local clock. */
    MILLISECONDS,
    /** Since January 1970. */
    MONTHS,
    /** Since the first row. */
    ROWS
  }

  /** Whether rows on the other clock are as far apart as rows on this one. */
  public boolean matches(Clock other) {
    return unit == other.unit && step < TOLERANCE * other.step && other.step < TOLERANCE * step;
  }

  /** A length of time in words, such as "5 minutes". */
  public String describe(long length) {
    if (unit != Unit.MILLISECONDS) {
      return counted(length, unit == Unit.MONTHS ? "month" : "row");
    }
    long[] sizes = {YEAR, DAY, HOUR, HOUR / 60, HOUR / 3600, 1};
    String[] names = {"year", "day", "hour", "minute", "second", "millisecond"};
    int largest = 0;
    while (length % sizes[largest] != 0) {
      largest++;
    }
    return counted(length / sizes[largest], names[largest]);
  }

  private static String counted(long count, String name) {
    return count + " " + name + (count == 1 ? "" : "s");
  }

  /** The step in words. */
  @Override
  public String toString() {
    return describe(step);
  }
}
