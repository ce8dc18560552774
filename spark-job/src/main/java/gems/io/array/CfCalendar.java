package gems.io.array;

import java.time.LocalDate;
import java.util.Locale;
import java.util.Optional;

/** The calendars of CF, each as a count of days. Climate models have years of a fixed length. */
enum CfCalendar {
  /** Julian up to 4 October 1582, and Gregorian from the next day on. */
  STANDARD,
  PROLEPTIC,
  JULIAN,
  NO_LEAP,
  ALL_LEAP,
  DAYS_360;

  private static final long REFORM = LocalDate.of(1582, 10, 15).toEpochDay();

  /** The Julian 1 January of the year 0, counted from 1970. */
  private static final long JULIAN_START = LocalDate.of(0, 1, 1).toEpochDay() - 2;

  private static final int FOUR_YEARS = 4 * 365 + 1;

  /** A date that need not exist in the ISO calendar. */
  record Date(long year, int month, int day) {}

  static Optional<CfCalendar> named(String name) {
    return Optional.ofNullable(
        switch (name.toLowerCase(Locale.ROOT)) {
          case "", "standard", "gregorian", "utc", "tai" -> STANDARD;
          case "proleptic_gregorian" -> PROLEPTIC;
          case "julian" -> JULIAN;
          case "noleap", "no_leap", "365_day", "365" -> NO_LEAP;
          case "all_leap", "366_day", "366" -> ALL_LEAP;
          case "360_day", "360" -> DAYS_360;
          default -> null;
        });
  }

  /** The number of a day. */
  long number(Date date) {
    long year = date.year();
    long start =
        switch (this) {
          case STANDARD -> {
            long gregorian = PROLEPTIC.number(date);
            yield (gregorian >= REFORM ? PROLEPTIC : JULIAN)
                .number(new Date(year, date.month(), 1));
          }
          case PROLEPTIC -> LocalDate.of(Math.toIntExact(year), date.month(), 1).toEpochDay();
          case JULIAN ->
              JULIAN_START
                  + 365 * year
                  + Math.floorDiv(year + 3, 4)
                  + before(date.month(), year % 4 == 0);
          case NO_LEAP -> 365 * year + before(date.month(), false);
          case ALL_LEAP -> 366 * year + before(date.month(), true);
          case DAYS_360 -> 360 * year + 30L * (date.month() - 1);
        };
    return start + date.day() - 1;
  }

  /** The day of a number. */
  Date date(long number) {
    return switch (this) {
      case STANDARD -> (number >= REFORM ? PROLEPTIC : JULIAN).date(number);
      case PROLEPTIC -> {
        LocalDate date = LocalDate.ofEpochDay(number);
        yield new Date(date.getYear(), date.getMonthValue(), date.getDayOfMonth());
      }
      case JULIAN -> {
        long year = Math.floorDiv(4 * (number - JULIAN_START), FOUR_YEARS);
        yield inYear(year, number - number(new Date(year, 1, 1)), year % 4 == 0);
      }
      case NO_LEAP -> inYear(Math.floorDiv(number, 365), Math.floorMod(number, 365), false);
      case ALL_LEAP -> inYear(Math.floorDiv(number, 366), Math.floorMod(number, 366), true);
      case DAYS_360 ->
          new Date(
              Math.floorDiv(number, 360),
              Math.floorMod(number, 360) / 30 + 1,
              Math.floorMod(number, 30) + 1);
    };
  }

  private static int before(int month, boolean leap) {
    return LocalDate.of(leap ? 2000 : 2001, month, 1).getDayOfYear() - 1;
  }

  private static Date inYear(long year, long days, boolean leap) {
    LocalDate like = LocalDate.ofYearDay(leap ? 2000 : 2001, (int) days + 1);
    return new Date(year, like.getMonthValue(), like.getDayOfMonth());
  }
}
