package gems.io.text;

import gems.data.BadInputException;
import java.io.Serializable;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalQueries;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads dates and times in their usual spellings, or in the format that the user names. */
public final class Times implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final String DAY_FIRST = "day-first";
  private static final String MONTH_FIRST = "month-first";
  private static final String EPOCH = "epoch";
  private static final String EXCEL = "excel";
  private static final String OPEN = "auto";
  private static final List<String> MONTHS =
      List.of(
          "january february march april may june july august september october november december"
              .split(" "));
  private static final Pattern SPELLED =
      Pattern.compile(
          "(?i)(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]?\\s+)?"
              + "(?<a>\\d{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?(?<mark>[-/. ]) ?"
              + "(?<b>\\d{1,2}|[a-z]{3,9})(?:st|nd|rd|th)?[-/., ] ?(?<c>\\d{1,4})"
              + "(?:(?:[T_]|,?\\s+(?:at )?)(?<hour>\\d{1,2})"
              + "(?:[:.h](?<minute>\\d\\d)(?:[:.](?<second>\\d\\d)(?:[.,](?<part>\\d{1,9}))?)?)?"
              + "\\h?(?:(?<half>[ap])\\.?m\\.?)?)?"
              + " ?(?<utc>Z|UTC|GMT)?(?<offset>[-+]\\d\\d(?::?\\d\\d)?)?(?:\\[[\\w/+-]+])?");
  private static final Pattern COMPACT =
      Pattern.compile(
          "((?:19|20)\\d\\d)([01]\\d)([0-3]\\d)(?:[T _]?(\\d\\d)(\\d\\d)?(\\d\\d)?)?(Z?)");
  private static final Pattern SECONDS = Pattern.compile("\\d{9,19}(\\.\\d+)?");
  private static final LocalDateTime EXCEL_START = LocalDateTime.of(1899, 12, 30, 0, 0);

  private final String format;
  private final @Nullable ZoneId zone;
  private transient @Nullable DateTimeFormatter formatter;

  private Times(String format, @Nullable ZoneId zone) {
    this.format = format;
    this.zone = zone;
  }

  /**
   * The way to read some labels as times, or nothing if they are not all times.
   *
   * @param format day-first, month-first, epoch, excel, a java.time pattern, or null to find out
   * @throws BadInputException if the labels leave open which number is the day
   */
  public static Optional<Times> detect(List<String> labels, @Nullable String format) {
    Times times = of(format, null).settledBy(labels);
    for (String label : labels) {
      if (times.read(label) == null) {
        if (times.isAmbiguous(label)) {
          throw new BadInputException(times.whyNot(label));
        }
        return Optional.empty();
      }
    }
    return labels.isEmpty() ? Optional.empty() : Optional.of(times);
  }

  /**
   * A reader that may still have to be {@linkplain #settledBy settled}.
   *
   * @param zone the clock to which times with an offset are moved; null keeps them as written
   */
  public static Times of(@Nullable String format, @Nullable ZoneId zone) {
    Times times = new Times(format == null ? OPEN : format, zone);
    if (times.isPattern()) {
      times.formatter();
    }
    return times;
  }

  /** Whether text is a date in one of the usual spellings, with day and month in either order. */
  public static boolean isDate(String text) {
    return new Times(DAY_FIRST, null).read(text) != null
        || new Times(MONTH_FIRST, null).read(text) != null;
  }

  /** Whether it is not yet known how to read 01/02/2024. */
  public boolean isOpen() {
    return format.equals(OPEN);
  }

  /** Whether the order of day and month is all that keeps this from being read. */
  public boolean isAmbiguous(String text) {
    return isOpen() && read(text) == null && isDate(text);
  }

  /** This reader, knowing the order of day and month if the text shows it. */
  public Times settledBy(String text) {
    if (!isAmbiguous(text)) {
      return this;
    }
    Times dayFirst = new Times(DAY_FIRST, zone);
    Times monthFirst = new Times(MONTH_FIRST, zone);
    return dayFirst.read(text) == null
        ? monthFirst
        : monthFirst.read(text) == null ? dayFirst : this;
  }

  /** This reader, settled by the first of some texts that can. */
  public Times settledBy(List<String> texts) {
    Times times = this;
    for (int i = 0; i < texts.size() && times.isOpen(); i++) {
      times = times.settledBy(texts.get(i));
    }
    return times;
  }

  @Override
  public String toString() {
    return format;
  }

  /** The time on the clock. */
  public LocalDateTime parse(String text) {
    LocalDateTime time = read(text);
    if (time == null) {
      throw new BadInputException(whyNot(text));
    }
    return time;
  }

  public String whyNot(String text) {
    if (isAmbiguous(text)) {
      return CellText.shown(text)
          + " may have the day or the month first, and no other date shows which. Give --date-format day-first or --date-format month-first.";
    }
    return CellText.shown(text)
        + " is not a date"
        + (isOpen() ? "" : " of the format " + format)
        + ". --date-format takes day-first, month-first, epoch, excel, or a pattern such as 'dd/MM/yyyy HH:mm'.";
  }

  /** The time on the clock, or null if the text is none. */
  public @Nullable LocalDateTime read(String text) {
    String cell = text.strip();
    try {
      if (isPattern()) {
        return byPattern(cell);
      }
      if (format.equals(EXCEL)) {
        double days =
            DecimalMark.UNKNOWN.parse(
                cell.replace(',', '.') + (cell.matches(".*[.,]\\d{3}") ? "0" : ""));
        return Double.isFinite(days) ? EXCEL_START.plusSeconds(Math.round(days * 86_400)) : null;
      }
      Matcher spelled = SPELLED.matcher(cell);
      if (spelled.matches()) {
        return spelled(spelled);
      }
      Matcher compact = COMPACT.matcher(cell);
      if (compact.matches() && !format.equals(EPOCH)) {
        LocalDateTime time =
            LocalDateTime.of(
                number(compact.group(1)),
                number(compact.group(2)),
                number(compact.group(3)),
                number(compact.group(4)),
                number(compact.group(5)),
                number(compact.group(6)));
        return compact.group(7).isEmpty() ? time : moved(time, ZoneOffset.UTC);
      }
      return format.equals(EPOCH) || SECONDS.matcher(cell).matches() ? sinceEpoch(cell) : null;
    } catch (DateTimeException | NumberFormatException | ArithmeticException notATime) {
      return null;
    }
  }

  /**
   * As {@link #read}, for millions of times: where a plain H:mm or H:mm:ss ends the text, the day
   * before it is parsed only once.
   */
  public @Nullable LocalDateTime read(String text, Map<String, LocalDateTime> days) {
    int start = Math.max(text.lastIndexOf(' '), text.lastIndexOf('T')) + 1;
    int seconds = start == 0 || isPattern() ? -1 : secondOfDay(text, start);
    LocalDateTime day =
        seconds < 0
            ? null
            : days.computeIfAbsent(text.substring(0, start), date -> read(date + "0:00"));
    return day == null ? read(text) : day.plusSeconds(seconds);
  }

  private static int secondOfDay(String text, int start) {
    int colon = text.indexOf(':', start);
    int rest = text.length() - colon;
    if (colon <= start
        || colon > start + 2
        || (rest != 3 && (rest != 6 || text.charAt(colon + 3) != ':'))) {
      return -1;
    }
    int hour = below(24, text, start, colon);
    int minute = below(60, text, colon + 1, colon + 3);
    int second = rest == 3 ? 0 : below(60, text, colon + 4, colon + 6);
    return (hour | minute | second) < 0 ? -1 : 3600 * hour + 60 * minute + second;
  }

  /** The number that some digits spell, or -1 if they are not digits or reach a bound. */
  private static int below(int bound, String text, int from, int to) {
    int value = 0;
    for (int i = from; i < to; i++) {
      int digit = Character.digit(text.charAt(i), 10);
      value = digit < 0 ? bound : 10 * value + digit;
    }
    return value < bound ? value : -1;
  }

  /** Seconds reach 1e11 in the year 5138, so larger counts are of milli-, micro- or nanoseconds. */
  private LocalDateTime sinceEpoch(String cell) {
    long count = Long.parseLong(cell.replaceFirst("\\.\\d+$", ""));
    while (Math.abs(count) >= 100_000_000_000L) {
      count /= 1000;
    }
    return LocalDateTime.ofInstant(
        Instant.ofEpochSecond(count), zone == null ? ZoneOffset.UTC : zone);
  }

  private @Nullable LocalDateTime spelled(Matcher parts) {
    LocalDate date =
        date(parts.group("a"), parts.group("b"), parts.group("c"), parts.group("mark"));
    int hour = number(parts.group("hour"));
    String half = parts.group("half");
    if (date == null || (half != null && hour > 12)) {
      return null;
    }
    if (half != null) {
      hour = hour % 12 + (half.equalsIgnoreCase("p") ? 12 : 0);
    }
    int minute = number(parts.group("minute"));
    int second = number(parts.group("second"));
    String part = parts.group("part");
    LocalDateTime time =
        hour == 24 && minute + second == 0
            ? date.plusDays(1).atStartOfDay()
            : date.atTime(
                hour,
                minute,
                second,
                part == null ? 0 : number((part + "00000000").substring(0, 9)));
    String offset = parts.group("offset");
    if (offset != null) {
      return moved(time, ZoneOffset.of(offset));
    }
    return parts.group("utc") == null ? time : moved(time, ZoneOffset.UTC);
  }

  /** Dots are used only where the day comes first. */
  private @Nullable LocalDate date(String a, String b, String c, String mark) {
    if (Character.isLetter(a.charAt(0))) {
      return LocalDate.of(year(c), month(a), number(b));
    }
    if (a.length() == 4) {
      return LocalDate.of(number(a), month(b), number(c));
    }
    if (format.equals(DAY_FIRST)
        || Character.isLetter(b.charAt(0))
        || (isOpen() && mark.equals("."))) {
      return LocalDate.of(year(c), month(b), number(a));
    }
    return format.equals(MONTH_FIRST) ? LocalDate.of(year(c), number(a), number(b)) : null;
  }

  /** Two digits mean 1969 to 2068, as in POSIX. */
  private static int year(String digits) {
    if (digits.length() % 2 == 1) {
      throw new DateTimeException("not a year");
    }
    int year = number(digits);
    return digits.length() == 4 ? year : year + (year < 69 ? 2000 : 1900);
  }

  private static int month(String text) {
    if (!Character.isLetter(text.charAt(0))) {
      return number(text);
    }
    String name = text.toLowerCase(Locale.ROOT);
    return 1
        + IntStream.range(0, 12)
            .filter(month -> MONTHS.get(month).startsWith(name))
            .findFirst()
            .orElse(-1);
  }

  private static int number(@Nullable String digits) {
    return digits == null ? 0 : Integer.parseInt(digits);
  }

  private LocalDateTime moved(LocalDateTime time, ZoneId written) {
    return zone == null ? time : time.atZone(written).withZoneSameInstant(zone).toLocalDateTime();
  }

  private boolean isPattern() {
    return switch (format) {
      case OPEN, DAY_FIRST, MONTH_FIRST, EPOCH, EXCEL -> false;
      default -> true;
    };
  }

  private LocalDateTime byPattern(String cell) {
    TemporalAccessor parsed = formatter().parse(cell);
    LocalTime clock = parsed.query(TemporalQueries.localTime());
    if (clock == null && parsed.isSupported(ChronoField.HOUR_OF_AMPM)) {
      throw new DateTimeException("hh without a");
    }
    LocalDateTime time = LocalDate.from(parsed).atTime(clock == null ? LocalTime.MIDNIGHT : clock);
    ZoneId written = parsed.query(TemporalQueries.zone());
    return written == null ? time : moved(time, written);
  }

  private DateTimeFormatter formatter() {
    if (formatter == null) {
      try {
        DateTimeFormatterBuilder builder =
            new DateTimeFormatterBuilder().parseCaseInsensitive().appendPattern(format);
        formatter =
            builder
                .parseDefaulting(ChronoField.ERA, 1)
                .toFormatter(Locale.ENGLISH)
                .withResolverStyle(ResolverStyle.STRICT);
      } catch (IllegalArgumentException e) {
        throw BadInputException.of(
            "--date-format: '%s' is neither day-first, month-first, epoch or excel, nor a pattern such as 'dd/MM/yyyy HH:mm' (%s).",
            format, String.valueOf(e.getMessage()));
      }
    }
    return formatter;
  }
}
