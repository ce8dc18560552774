package gems.io.sql;

import gems.io.table.ColumnRole;
import gems.io.text.DecimalMark;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One part of a condition such as {@code a = 'x' AND b = 2}. That form needs no Spark, and is laxer
 * than SQL: a column may go by its number, and a value by itself, as in {@code day=2024-03-01}.
 *
 * @param number what the value is as a number, or NaN if it was quoted
 */
public record Equality(int column, String value, double number) implements Serializable {
  private static final Pattern PART =
      Pattern.compile(
          "\\G\\s*(?:`([^`]*)`|([^\\s=<>!`']+))\\s*==?\\s*(?:'((?:[^']|'')*+)'|\"([^\"]*)\"|([^\\s'\"]+))"
              + "(?:\\s*$|\\s+(?i:and)\\s+(?=\\S))");
  private static final Pattern EXPRESSION = Pattern.compile("(?i).*[(`].*|current_\\w+");

  /** Whether a condition has this form, as far as can be told without the table. */
  public static boolean isList(String where) {
    return PART.matcher(where).results().anyMatch(part -> part.end() == where.length())
        && !where.replaceAll("'[^']*'|`[^`]*`", "").matches("(?s).*[(%+*].*");
  }

  /** The parts of a condition on these columns; none if it is more than a list of them. */
  public static List<Equality> listed(String where, List<String> columns) {
    List<Equality> parts = new ArrayList<>();
    for (Matcher part = PART.matcher(where); part.find(); ) {
      int column = ColumnRole.find(columns, part.group(part.group(1) != null ? 1 : 2));
      String bare = part.group(5);
      if (column < 0 || (bare != null && isExpression(bare, columns))) {
        break;
      }
      String quoted = part.group(3) != null ? part.group(3).replace("''", "'") : part.group(4);
      parts.add(
          bare != null
              ? new Equality(column, bare, DecimalMark.POINT.parse(bare))
              : new Equality(column, quoted, Double.NaN));
      if (part.end() == where.length()) {
        return parts;
      }
    }
    return List.of();
  }

  private static boolean isExpression(String word, List<String> columns) {
    return EXPRESSION.matcher(word).matches()
        || (!DecimalMark.isNumber(word) && columns.stream().anyMatch(word::equalsIgnoreCase));
  }
}
