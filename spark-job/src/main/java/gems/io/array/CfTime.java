package gems.io.array;

import gems.io.array.CfCalendar.Date;
import java.io.Serializable;
import java.time.LocalTime;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Turns counts such as "hours since 1900-01-01" into ISO 8601, on the clock of UTC.
 *
 * @param unit in seconds; 0 if it is months
 * @param months in a unit of months or years, which follow the calendar
 * @param day the number of the day that is counted from
 * @param second of that day
 */
record CfTime(CfCalendar calendar, double unit, int months, long day, double second)
    implements Serializable {
  private static final int DAY = 86_400;
  private static final double FURTHEST_SECONDS = 1e15;
  private static final Pattern SINCE = Pattern.compile("(?i)\\s(since|after|from|ref)\\s");
  private static final Pattern UNITS =
      Pattern.compile(
          "(?i)(?<unit>[a-z_]+?)s?\\s+(?:since|after|from|ref)\\s+"
              + "(?<year>-?\\d{1,5})(?:-(?<month>0?[1-9]|1[0-2])(?:-(?<day>\\d\\d?))?)?"
              + "(?:(?:[T_]|\\s+)(?<hour>\\d\\d?)(?::(?<minute>\\d\\d?)(?::(?<second>\\d\\d?(?:\\.\\d*)?))?)?)?"
              + "\\s*(?:Z|UTC|GMT)?\\s*(?:(?<sign>[-+ ])(?<hours>\\d\\d?):?(?<minutes>\\d\\d)?)?");

  /** Whether a variable counts time from some date. */
  static boolean isCounted(Variable variable) {
    return !variable.type().isText() && SINCE.matcher(variable.text("units")).find();
  }

  /** Nothing if the units or the calendar are not understood. */
  static Optional<CfTime> of(String units, String calendarName) {
    Matcher parts = UNITS.matcher(units);
    Optional<CfCalendar> calendar = CfCalendar.named(calendarName);
    if (!parts.matches() || calendar.isEmpty()) {
      return Optional.empty();
    }
    String name = parts.group("unit").toLowerCase(Locale.ROOT);
    double unit =
        switch (name) {
          case "nanosecond", "n" -> 1e-9;
          case "microsecond", "u" -> 1e-6;
          case "millisecond", "millisec", "msec", "m" -> units.matches("(?i)m\\s.*") ? 0 : 1e-3;
          case "second", "sec", "s" -> 1;
          case "minute", "min" -> 60;
          case "hour", "hr", "h" -> 3600;
          case "day", "d" -> DAY;
          case "week" -> 7 * DAY;
          default -> 0;
        };
    int months = name.equals("month") ? 1 : name.matches("year|yr|common_year") ? 12 : 0;
    double zone = 3600 * number(parts.group("hours"), 0) + 60 * number(parts.group("minutes"), 0);
    Date date =
        new Date(
            Long.parseLong(parts.group("year")),
            (int) number(parts.group("month"), 1),
            (int) number(parts.group("day"), 1));
    double second =
        3600 * number(parts.group("hour"), 0)
            + 60 * number(parts.group("minute"), 0)
            + number(parts.group("second"), 0)
            - ("-".equals(parts.group("sign")) ? -zone : zone);
    return calendar
        .filter(known -> unit + months > 0)
        .map(known -> new CfTime(known, unit, months, known.number(date), second));
  }

  private static double number(@Nullable String digits, double otherwise) {
    return digits == null ? otherwise : Double.parseDouble(digits);
  }

  /** Whether a count is a time at all, and not a gap or a code for one. */
  boolean holds(double count) {
    return Math.abs(count * (months > 0 ? months * 31.0 * DAY : unit)) < FURTHEST_SECONDS
        && count > Long.MIN_VALUE;
  }

  /**
   * A time, to the millisecond.
   *
   * @param error how far the stored count may be off; a whole minute or second within it is taken
   */
  String label(double count, double error) {
    double seconds = second + (months > 0 ? daysIn(count * months) * DAY : count * unit);
    double slack = error * (months > 0 ? months * 31.0 * DAY : unit);
    for (double step : new double[] {3600, 60, 1}) {
      if (Math.abs(seconds - Math.rint(seconds / step) * step) <= slack) {
        seconds = Math.rint(seconds / step) * step;
        break;
      }
    }
    long millis = Math.round(seconds * 1000);
    Date date = calendar.date(day + Math.floorDiv(millis, DAY * 1000L));
    return String.format(
        Locale.ROOT,
        "%04d-%02d-%02dT%s",
        date.year(),
        date.month(),
        date.day(),
        LocalTime.ofNanoOfDay(Math.floorMod(millis, DAY * 1000L) * 1_000_000));
  }

  /** The days in so many months from the start; a fraction is of the month in which it falls. */
  private double daysIn(double count) {
    long whole = (long) Math.floor(count);
    long from = monthsLater(whole);
    return from - day + (count - whole) * (monthsLater(whole + 1) - from);
  }

  private long monthsLater(long count) {
    Date start = calendar.date(day);
    long month = 12 * start.year() + start.month() - 1 + count;
    return Math.min(firstOf(month) + start.day(), firstOf(month + 1)) - 1;
  }

  private long firstOf(long month) {
    return calendar.number(new Date(Math.floorDiv(month, 12), Math.floorMod(month, 12) + 1, 1));
  }
}
