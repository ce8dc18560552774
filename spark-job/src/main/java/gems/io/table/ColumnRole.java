package gems.io.table;

import gems.io.text.CellText;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What a column may stand for, and the names under which people save it, the likeliest first. */
public enum ColumnRole {
  TIME(
      "time timestamp datetime date ts datehour timeutc datum zeit fecha",
      "time timestamp datetime date"),
  /** Other names for a signal's label. */
  LABEL(
      "signal signalid label id index idx t step timestep hour day week month year epoch sample row frame period interval",
      ""),
  /** Features of a time, which stand beside it. */
  CALENDAR(
      "year month day hour minute week weekday dayofweek dow dayofyear doy weekofyear quarter season hourofday timeofday weekend isweekend holiday isholiday",
      ""),
  ROW_NUMBER(
      "no nr num number rowid rownum rownumber record recordid sno seq serial obs unix epoch", ""),
  NODE(
      "node nodeid sensor sensorid station stationid site siteid stop stopid vertex detector detectorid location locationid device deviceid meter meterid variable",
      ""),
  /** Other names for a node's id. */
  ID("id osmid name code key label identifier", "id"),
  /** Names that mark the things in a column as places. */
  AREA(
      "",
      "country state province region county district city municipality area zone geo fips name code"),
  /** Numbers that describe a node. */
  ATTRIBUTE(
      "elevation elev altitude alt height depth population pop area capacity fips uid zip zipcode",
      ""),
  VALUE("value val values reading measurement count", ""),
  LAT("lat latitude breite breitengrad latitud", "lat latitude"),
  LON("lon lng long longitude laenge länge längengrad longitud", "lon lng long longitude"),
  X("x easting east xcoord xcoordinate coordx posx", "x easting"),
  Y("y northing north ycoord ycoordinate coordy posy", "y northing"),
  SOURCE("source src from u node1 origin start i row", "source src from origin start"),
  TARGET("target dst to v node2 destination dest end j col", "target dst to destination dest end"),
  WEIGHT("weight w weights similarity strength value cost distance dist length", "weight distance");

  /** The roles of columns that a reader looks for, and not only leaves out. */
  static final Set<ColumnRole> NEEDED =
      EnumSet.complementOf(EnumSet.of(CALENDAR, ROW_NUMBER, AREA, ATTRIBUTE));

  private static final Pattern UNIT = Pattern.compile("\\(.*\\)|\\[.*]");
  private static final Pattern BETWEEN_WORDS =
      Pattern.compile("[^\\p{L}\\p{N}]+|(?<=\\p{Ll})(?=\\p{Lu})");
  private static final Pattern INDEX =
      Pattern.compile(
          "|Unnamed: \\d+|__index_level_\\d+__|\\.\\.\\.1|_c0|(?i:index|#|row\\.?names?)");
  private static final int LONGEST_NAME = 100;

  private final List<String> names;
  private final List<String> words;

  ColumnRole(String names, String words) {
    this.names = names.isEmpty() ? List.of() : List.of(names.split(" "));
    this.words = words.isEmpty() ? List.of() : List.of(words.split(" "));
  }

  /** Whether a name is that of the row numbers that R, pandas or Spark add. */
  public static boolean namesIndex(String name) {
    return INDEX.matcher(name).matches();
  }

  /** Whether a first column of this name labels the rows. */
  public static boolean namesLabel(String name) {
    return namesIndex(name) || TIME.isNamed(name) || LABEL.isNamed(name) || TIME.isMentioned(name);
  }

  private static List<String> wordsOf(String name) {
    if (name.length() > LONGEST_NAME) {
      return List.of();
    }
    return BETWEEN_WORDS
        .splitAsStream(UNIT.matcher(name).replaceAll(""))
        .map(word -> word.toLowerCase(Locale.ROOT))
        .toList();
  }

  /** A name in lower case, without its unit and the marks between its words. */
  public static String key(String name) {
    return String.join("", wordsOf(name));
  }

  public boolean isNamed(String name) {
    return names.contains(key(name));
  }

  /** Whether one word of a name tells of this role, as in pickup_latitude. */
  public boolean isMentioned(String name) {
    return wordsOf(name).stream().anyMatch(words::contains);
  }

  /** The columns with this role's likeliest name, or else those such as pickup_latitude. */
  public List<Integer> candidates(List<String> columns) {
    List<String> keys = columns.stream().map(ColumnRole::key).toList();
    for (String name : names) {
      if (keys.contains(name)) {
        return IntStream.range(0, keys.size())
            .filter(i -> keys.get(i).equals(name))
            .boxed()
            .toList();
      }
    }
    return IntStream.range(0, columns.size())
        .filter(i -> isMentioned(columns.get(i)))
        .boxed()
        .toList();
  }

  /** This role's column, or -1. Several are refused, naming the flag that chooses. */
  public int find(Table table, String flag) {
    List<Integer> found = candidates(table.columns());
    if (found.size() > 1) {
      throw table.refuse(
          "the columns %s could each be the %s. Choose with %s.",
          CellText.listed(found.stream().map(table.columns()::get).toList()),
          name().toLowerCase(Locale.ROOT),
          flag);
    }
    return found.isEmpty() ? -1 : found.get(0);
  }

  /** The column that the user chose, or else this role's, or -1. */
  public int find(Table table, @Nullable String chosen, String flag) {
    return chosen == null ? find(table, flag) : column(table, chosen, flag);
  }

  /** The column that a flag gives by name, or by its number counted from 1. */
  public static int column(Table table, String chosen, String flag) {
    int column = find(table.columns(), chosen);
    if (column < 0) {
      throw table.refuse(
          "has no column %s for %s. Its columns are %s.",
          CellText.shown(chosen), flag, CellText.listed(table.columns()));
    }
    return column;
  }

  /** As {@link #column}, but -1 if there is none. */
  public static int find(List<String> columns, String chosen) {
    int exact = columns.indexOf(chosen);
    if (exact >= 0 && !columns.equals(Table.numbered(columns.size()))) {
      return exact;
    }
    if (chosen.matches("[1-9]\\d{0,6}") && Integer.parseInt(chosen) <= columns.size()) {
      return Integer.parseInt(chosen) - 1;
    }
    return IntStream.range(0, columns.size())
        .filter(i -> columns.get(i).equalsIgnoreCase(chosen) && i != exact)
        .findFirst()
        .orElse(-1);
  }
}
