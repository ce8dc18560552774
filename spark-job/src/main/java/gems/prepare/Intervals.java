package gems.prepare;

import gems.data.BadInputException;
import gems.io.text.Times;
import java.io.Serializable;
import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.zone.ZoneOffsetTransition;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Equal steps on the clock. They start at {@code from}, or else at midnight, and weeks on a Monday.
 *
 * @param step in seconds
 * @param from the first time that counts, if there is one
 * @param to the first time that no longer counts, if there is one
 */
public record Intervals(
    long step, @Nullable LocalDateTime from, @Nullable LocalDateTime to, ZoneId zone)
    implements Serializable {
  private static final Pattern LENGTH =
      Pattern.compile("(?i)([1-9]\\d{0,7})? ?(s|sec|second|m|min|minute|h|hr|hour|d|day|w|week)s?");
  private static final Map<Character, Long> SECONDS =
      Map.of('s', 1L, 'm', 60L, 'h', 3600L, 'd', 86_400L, 'w', 604_800L);
  private static final long FIRST_MONDAY = 4 * 86_400L;

  /** Reads the flags' values. */
  public static Intervals parse(
      String length, @Nullable String from, @Nullable String to, String zoneName) {
    Matcher parts = LENGTH.matcher(length.strip());
    if (!parts.matches() || length.matches("\\d* ?(M|ms)")) {
      throw BadInputException.of(
          "--interval must be a number of s, min, h, d or w, such as 15min or 1h, not '%s'.",
          length);
    }
    long unit = SECONDS.getOrDefault(Character.toLowerCase(parts.group(2).charAt(0)), 1L);
    ZoneId zone;
    try {
      zone = ZoneId.of(zoneName);
    } catch (DateTimeException e) {
      throw BadInputException.of(
          "--time-zone must be like UTC, +02:00 or America/New_York, not '%s'.", zoneName);
    }
    LocalDateTime start = time("--from", from, zone);
    LocalDateTime end = time("--to", to, zone);
    if (start != null && end != null && !start.isBefore(end)) {
      throw BadInputException.of("--from %s must be before --to %s.", start, end);
    }
    return new Intervals(
        unit * (parts.group(1) == null ? 1 : Long.parseLong(parts.group(1))), start, end, zone);
  }

  private static @Nullable LocalDateTime time(String flag, @Nullable String text, ZoneId zone) {
    LocalDateTime time = text == null ? null : Times.of(null, zone).read(text);
    if (text != null && time == null) {
      throw BadInputException.of(
          "%s must be a time such as 2024-01-31 or 2024-01-31T06:00, not '%s'.", flag, text);
    }
    return time;
  }

  private long origin() {
    return from != null
        ? from.toEpochSecond(ZoneOffset.UTC)
        : step % (7 * 86_400) == 0 ? FIRST_MONDAY : 0;
  }

  boolean contains(LocalDateTime time) {
    return (from == null || !time.isBefore(from)) && (to == null || time.isBefore(to));
  }

  /** The number of the interval that holds a time. */
  long index(LocalDateTime time) {
    return Math.floorDiv(time.toEpochSecond(ZoneOffset.UTC) - origin(), step);
  }

  /** Whether clocks go forward over the whole of an interval, so that it never takes place. */
  boolean isSkipped(long index) {
    LocalDateTime start = LocalDateTime.ofEpochSecond(origin() + index * step, 0, ZoneOffset.UTC);
    ZoneOffsetTransition change = zone.getRules().getTransition(start);
    return change != null
        && change.isGap()
        && !start.plusSeconds(step).isAfter(change.getDateTimeAfter());
  }

  /** The first interval to write, given the first that has an event. */
  long first(long seen) {
    return from == null ? seen : 0;
  }

  /** The last interval to write, given the last that has an event. */
  long last(long seen) {
    return to == null ? seen : index(to.minusNanos(1));
  }

  /** The start of an interval. All labels have seconds, or none. */
  String label(long index) {
    String start =
        DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(
            LocalDateTime.ofEpochSecond(origin() + index * step, 0, ZoneOffset.UTC));
    return step % 60 == 0 && origin() % 60 == 0
        ? start.substring(0, start.length() - ":00".length())
        : start;
  }
}
