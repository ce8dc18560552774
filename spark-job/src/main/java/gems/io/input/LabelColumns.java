package gems.io.input;

import gems.io.table.ColumnRole;
import gems.io.table.Table;
import gems.io.text.DecimalMark;
import gems.io.text.Times;
import java.io.Serializable;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.Month;
import java.time.YearMonth;
import java.util.Arrays;
import java.util.Collection;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The columns that together label a row: none, one, the parts of a time, or any others.
 *
 * @param parts what each column is of a time; empty if their texts are only put side by side
 */
public record LabelColumns(int[] columns, List<Part> parts) implements Serializable {
  static final LabelColumns NONE = of();

  private static final Pattern CLOCK_TIME =
      Pattern.compile("(?i)\\d\\d?(:\\d\\d(:[\\d.]+)?|\\.\\d\\d\\.\\d\\d)( ?[ap]m)?");
  private static final Pattern MIDNIGHT = Pattern.compile("[T ]00?:00(:00(\\.0+)?)?Z?$");
  private static final Pattern COUNT_OF_SECONDS = Pattern.compile("\\d{9,}.*");
  private static final Pattern ISO_DATE = Pattern.compile("\\d{4}-\\d\\d-\\d\\d|\\d{8}");

  /** A part of a time, with its range and the names under which people save it. */
  enum Part {
    DATE(0, 0, ""),
    YEAR(0, 2200, "year yr yyyy yy jahr año ano anno année annee"),
    MONTH(1, 12, "month mon mo mm monat mes mois"),
    DAY(1, 31, "day dy dd da dayofmonth tag dia día jour"),
    DAY_OF_YEAR(1, 366, "doy dayofyear yday jday julianday day"),
    CLOCK(0, 0, ""),
    HOUR(0, 24, "hour hr hh hourofday hourending he stunde hora heure time"),
    HOUR_AND_MINUTE(0, 2400, "hhmm hrmn time hour"),
    MINUTE(0, 59, "minute min mn mi mm minuto"),
    SECOND(0, 60, "second sec ss");

    private final int least;
    private final int most;
    private final List<String> names;

    Part(int least, int most, String names) {
      this.least = least;
      this.most = most;
      this.names = List.of(names.split(" "));
    }

    private boolean holds(String cell) {
      int value = number(cell);
      return value >= least && value <= most && (this != HOUR_AND_MINUTE || value % 100 < 60);
    }

    /** -1 if the cell is no whole number, or the name of a month where that may stand. */
    private int number(String cell) {
      if (this == MONTH && cell.length() > 2 && Character.isLetter(cell.charAt(0))) {
        return Stream.of(Month.values())
            .filter(month -> month.name().startsWith(cell.toUpperCase(Locale.ROOT)))
            .mapToInt(Month::getValue)
            .findFirst()
            .orElse(-1);
      }
      double value = DecimalMark.UNKNOWN.parse(cell);
      return value == (int) value ? (int) value : -1;
    }
  }

  /** Columns whose texts stand side by side. */
  public static LabelColumns of(int... columns) {
    return new LabelColumns(columns, List.of());
  }

  /** The user's choice, as one time if the columns are the parts of one. */
  static LabelColumns chosen(Table table, int[] columns) {
    return timeIn(table, Arrays.stream(columns).boxed().toList())
        .filter(time -> time.columns.length == columns.length)
        .orElse(of(columns));
  }

  /** A time that is spread over several of some columns, if there is one. */
  public static Optional<LabelColumns> timeIn(Table table, Collection<Integer> among) {
    Map<Part, Integer> found = new EnumMap<>(Part.class);
    boolean whole = false;
    for (int column : among.size() < 2 ? List.<Integer>of() : among) {
      String name = table.columns().get(column);
      String key = ColumnRole.key(name);
      List<Part> named = Stream.of(Part.values()).filter(part -> part.names.contains(key)).toList();
      if (ColumnRole.namesIndex(name)
          || key.isEmpty()
          || (named.isEmpty() && !ColumnRole.namesLabel(name))) {
        continue;
      }
      List<String> cells = table.sample(column).stream().filter(cell -> !cell.isEmpty()).toList();
      String first = cells.isEmpty() ? "" : cells.get(0);
      if (CLOCK_TIME.matcher(first).matches()
          && !(Times.isDate(first) && !found.containsKey(Part.DATE))) {
        found.putIfAbsent(Part.CLOCK, column);
      } else if (Times.isDate(first)) {
        boolean days = cells.stream().allMatch(LabelColumns::isDay);
        whole |= !days;
        if (days) {
          found.putIfAbsent(Part.DATE, column);
        }
      } else if (!cells.isEmpty()) {
        named.stream()
            .filter(part -> !found.containsKey(part) && cells.stream().allMatch(part::holds))
            .findFirst()
            .ifPresent(part -> found.put(part, column));
      }
    }
    List<Part> parts = usable(found.keySet());
    return parts.size() < 2 || (whole && !parts.equals(List.of(Part.DATE, Part.CLOCK)))
        ? Optional.empty()
        : Optional.of(new LabelColumns(parts.stream().mapToInt(found::get).toArray(), parts));
  }

  private static boolean isDay(String date) {
    return date.contains(":")
        ? MIDNIGHT.matcher(date).find()
        : !COUNT_OF_SECONDS.matcher(date).matches();
  }

  /** The longest chain from the day down to the second, without a link missing. */
  private static List<Part> usable(Collection<Part> found) {
    List<Part> day =
        firstFound(
            found,
            List.of(Part.DATE),
            List.of(Part.YEAR, Part.MONTH, Part.DAY),
            List.of(Part.YEAR, Part.DAY_OF_YEAR));
    List<Part> clock =
        firstFound(
            found,
            List.of(Part.CLOCK),
            List.of(Part.HOUR, Part.MINUTE, Part.SECOND),
            List.of(Part.HOUR, Part.MINUTE),
            List.of(Part.HOUR),
            List.of(Part.HOUR_AND_MINUTE));
    return day.isEmpty()
        ? firstFound(found, List.of(Part.YEAR, Part.MONTH))
        : Stream.concat(day.stream(), clock.stream()).toList();
  }

  @SafeVarargs
  private static List<Part> firstFound(Collection<Part> found, List<Part>... chains) {
    for (List<Part> chain : chains) {
      if (found.containsAll(chain)) {
        return chain;
      }
    }
    return List.of();
  }

  boolean isEmpty() {
    return columns.length == 0;
  }

  List<Integer> list() {
    return Arrays.stream(columns).boxed().toList();
  }

  /** The heading of the labels in an output. */
  String name(Table table) {
    return parts.isEmpty() || parts.contains(Part.CLOCK)
        ? table.columns().get(columns[parts.isEmpty() ? 0 : columns.length - 1])
        : "time";
  }

  /** A row's label. Parts that make no time stand side by side, as other columns do. */
  public String text(Table.Rows row) {
    if (columns.length == 1) {
      return row.text(columns[0]);
    }
    try {
      return parts.isEmpty() ? sideBySide(row) : time(row);
    } catch (DateTimeException noTime) {
      return sideBySide(row);
    }
  }

  private String sideBySide(Table.Rows row) {
    return Arrays.stream(columns).mapToObj(row::text).collect(Collectors.joining(" / "));
  }

  private String time(Table.Rows row) {
    if (parts.equals(List.of(Part.YEAR, Part.MONTH))) {
      return YearMonth.of(year(row), number(row, Part.MONTH)).toString();
    }
    String day = day(row);
    if (parts.contains(Part.CLOCK)) {
      return (day + " " + cell(row, Part.CLOCK)).strip();
    }
    if (!parts.contains(Part.HOUR) && !parts.contains(Part.HOUR_AND_MINUTE)) {
      return day;
    }
    int packed = number(row, Part.HOUR_AND_MINUTE);
    int hour = number(row, Part.HOUR) + packed / 100;
    int minute = number(row, Part.MINUTE) + packed % 100;
    int second = number(row, Part.SECOND);
    if (!ISO_DATE.matcher(day).matches()) {
      return String.format(Locale.ROOT, "%s %02d:%02d", day, hour, minute)
          + (second == 0 ? "" : String.format(Locale.ROOT, ":%02d", second));
    }
    LocalDateTime midnight =
        LocalDate.of(
                Integer.parseInt(day.substring(0, 4)),
                Integer.parseInt(day.replace("-", "").substring(4, 6)),
                Integer.parseInt(day.substring(day.length() - 2)))
            .atStartOfDay();
    return midnight.plusSeconds(3600L * hour + 60L * minute + second).toString();
  }

  private String day(Table.Rows row) {
    if (parts.contains(Part.DATE)) {
      String date = cell(row, Part.DATE);
      return date.indexOf(':') < 0 ? date : MIDNIGHT.matcher(date).replaceFirst("");
    }
    return (parts.contains(Part.DAY)
            ? LocalDate.of(year(row), number(row, Part.MONTH), number(row, Part.DAY))
            : LocalDate.ofYearDay(year(row), number(row, Part.DAY_OF_YEAR)))
        .toString();
  }

  private int year(Table.Rows row) {
    int year = number(row, Part.YEAR);
    return year >= 100 ? year : year + (year < 69 ? 2000 : 1900);
  }

  private String cell(Table.Rows row, Part part) {
    return row.text(columns[parts.indexOf(part)]);
  }

  /** 0 for a part that the table lacks. */
  private int number(Table.Rows row, Part part) {
    int value = parts.contains(part) ? part.number(cell(row, part)) : 0;
    if (value < 0 || value > part.most) {
      throw new DateTimeException("out of range");
    }
    return value;
  }
}
