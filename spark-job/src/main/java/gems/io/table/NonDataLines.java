package gems.io.table;

import gems.io.text.DecimalMark;
import java.util.function.BooleanSupplier;
import java.util.regex.Pattern;

/** Tells the lines among a table's rows that are not data: comments, footnotes and totals. */
public final class NonDataLines {
  private static final Pattern TOTAL =
      Pattern.compile("(?i)((grand |sub)?totals?|sum|average|mean):?");
  private static final Pattern ROW_COUNT = Pattern.compile("\\d+ (rows?|records?)\\b.*");

  private NonDataLines() {}

  /**
   * Whether a line is a note, going by its first cell.
   *
   * @param extent its cells up to the last that is filled
   * @param narrow whether it has fewer cells than the table
   * @param keyed whether the first cells of data are numbers or times, and so never words
   * @param last whether it ends the file
   */
  static boolean isNote(
      String first,
      boolean quoted,
      int extent,
      boolean narrow,
      boolean keyed,
      BooleanSupplier last) {
    if (first.isEmpty()) {
      return extent == 1;
    }
    if (extent == 1 && !quoted && first.startsWith("```")) {
      return true;
    }
    if (Character.isDigit(first.charAt(0))) {
      return extent == 1 && narrow && ROW_COUNT.matcher(first).matches();
    }
    if (quoted && !keyed && !narrow) {
      return false;
    }
    if (first.startsWith("# ")
        || (narrow && first.startsWith("#") && !DecimalMark.isMissing(first))) {
      return true;
    }
    if (TOTAL.matcher(first).matches()) {
      return keyed || last.getAsBoolean();
    }
    return extent == 1
        && (keyed || narrow)
        && first.contains(" ")
        && Table.Kind.of(first) == Table.Kind.TEXT;
  }

  /** Whether a cell must be written in quotes so as not to be taken for a note. */
  public static boolean needsQuotes(String text) {
    return !Character.isDigit(text.charAt(0))
        && (text.startsWith("#")
            || text.startsWith("%")
            || text.startsWith("//")
            || text.startsWith("```")
            || TOTAL.matcher(text).matches());
  }
}
