package gems.time;

import gems.data.BadInputException;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The length of a cycle as the user gives it: a duration such as 24h, or a number of rows.
 *
 * @param milliseconds in one of what {@code count} counts; 0 if that is rows
 */
public record Period(String text, double count, long milliseconds) {
  private static final Pattern WRITTEN = Pattern.compile("(\\d{1,9}(?:\\.\\d+)?) ?([a-z]*)");
  private static final Map<String, Long> UNITS =
      Map.of(
          "|rows?",
          0L,
          "s|secs?|seconds?",
          Clock.HOUR / 3600,
          "m|mins?|minutes?",
          Clock.HOUR / 60,
          "h|hours?",
          Clock.HOUR,
          "d|days?",
          Clock.DAY,
          "w|weeks?",
          7 * Clock.DAY,
          "mo|months?",
          Clock.YEAR / 12,
          "y|years?",
          Clock.YEAR);

  /** Reads a period. Zero, or the word none, says that there is no cycle. */
  public static Period parse(String text) {
    String word = text.strip().toLowerCase(Locale.ROOT);
    Matcher parts = WRITTEN.matcher(word.equals("none") ? "0" : word);
    if (parts.matches()) {
      for (Map.Entry<String, Long> unit : UNITS.entrySet()) {
        if (parts.group(2).matches(unit.getKey())) {
          return new Period(text, Double.parseDouble(parts.group(1)), unit.getValue());
        }
      }
    }
    throw BadInputException.of(
        "{period} must be a duration such as 24h, 7d or 1y, a number of rows, or none, not '%s'.",
        text);
  }

  /** The length in a clock's unit; 0 for no cycle. */
  public long on(Clock clock) {
    if (milliseconds > 0 && clock.unit() == Clock.Unit.ROWS) {
      throw BadInputException.of(
          "{period} %s is a duration, but these rows have no times. Give a number of rows.", text);
    }
    double perUnit = clock.unit() == Clock.Unit.MONTHS ? Clock.YEAR / 12.0 : 1;
    long length = Math.round(count * (milliseconds == 0 ? clock.step() : milliseconds / perUnit));
    if (count > 0 && length < 2 * clock.step()) {
      throw BadInputException.of(
          "{period} %s is shorter than two steps of %s. Give a longer one, or none.", text, clock);
    }
    return length;
  }
}
