package gems.io.text;

import com.fasterxml.jackson.core.io.NumberOutput;
import gems.data.Quoted;
import java.util.Collection;
import java.util.regex.Pattern;

/** Keeps users' text as text: in a CSV cell that a spreadsheet opens, and in a message. */
public final class CellText {
  private static final Pattern FORMULA = Pattern.compile("'*+\\s*+[-=+@]|'*+[\\t\\r]");
  private static final Pattern NUMBER =
      Pattern.compile("[-+]?\\d*+\\.?\\d++([eE][-+]?\\d++)?|[-+]\\d++");

  private CellText() {}

  /** Puts an apostrophe before text that a spreadsheet would run as a formula. */
  public static String guarded(String text) {
    return isFormula(text) ? "'" + text : text;
  }

  /** Undoes {@link #guarded}. */
  public static String unguarded(String cell) {
    return cell.startsWith("'") && isFormula(cell.substring(1)) ? cell.substring(1) : cell;
  }

  private static boolean isFormula(String text) {
    return !text.isEmpty()
        && !Character.isLetterOrDigit(text.charAt(0))
        && FORMULA.matcher(text).lookingAt()
        && !NUMBER.matcher(text).matches();
  }

  /** An unquoted cell without invisible padding, and without Excel's {@code ="007"} wrapper. */
  public static String trimmed(String cell) {
    int from = 0;
    int to = cell.length();
    while (from < to && isPadding(cell.charAt(from))) {
      from++;
    }
    while (from < to && isPadding(cell.charAt(to - 1))) {
      to--;
    }
    boolean wrapped = cell.startsWith("=\"", from) && cell.indexOf('"', from + 2) == to - 1;
    return wrapped ? cell.substring(from + 2, to - 1) : cell.substring(from, to);
  }

  /** Spaces of any width, a stray byte-order mark, and the end-of-file mark of DOS. */
  public static boolean isPadding(char c) {
    return c == ' '
        || c == 0x1a
        || (c > 0x7f && (Character.isSpaceChar(c) || c == '\u200b' || c == '\ufeff'));
  }

  /** A number with the fewest digits that read back as it; nothing for NaN. */
  public static String of(double value) {
    if (value == (long) value && Math.abs(value) < 1e15) {
      return Long.toString((long) value);
    }
    return Double.isNaN(value) ? "" : NumberOutput.toString(value, true);
  }

  /** Text for a message: quoted, short, and without control characters. */
  public static String shown(String text) {
    return Quoted.text(text);
  }

  /** A word as a POSIX shell must be given it. */
  public static String forShell(String word) {
    if (word.matches("[\\p{L}\\p{N}_@%+=:,./-]+")) {
      return word;
    }
    return word.contains("'") && word.chars().noneMatch(c -> "\"$`\\!".indexOf(c) >= 0)
        ? '"' + word + '"'
        : "'" + word.replace("'", "'\\''") + "'";
  }

  /** The first few of some texts, for a message. */
  public static String listed(Collection<String> texts) {
    return Quoted.list(texts);
  }
}
