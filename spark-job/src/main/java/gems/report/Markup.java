package gems.report;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.Locale;

/** Text and numbers as they appear in HTML and SVG. */
final class Markup {
  private Markup() {}

  /** Text that stays text, in an element or a quoted attribute. */
  static String escape(String text) {
    StringBuilder safe = new StringBuilder();
    for (char c : text.toCharArray()) {
      if ("&<>\"'".indexOf(c) >= 0) {
        safe.append("&#").append((int) c).append(';');
      } else {
        safe.append(c < ' ' ? ' ' : c); // XML allows no control characters.
      }
    }
    return safe.toString();
  }

  /** Fills a template. Every argument but a number is escaped. */
  static String fill(String template, Object... arguments) {
    Object[] safe =
        Arrays.stream(arguments)
            .map(value -> value instanceof Number ? value : escape(String.valueOf(value)))
            .toArray();
    return text(template, safe);
  }

  /** Formats plain text in the root locale. */
  static String text(String template, Object... arguments) {
    return String.format(Locale.ROOT, template, arguments);
  }

  /** A count and its noun, such as "1 atom" or "1,200 atoms". */
  static String counted(long count, String noun) {
    return text("%,d %s%s", count, noun, count == 1 ? "" : "s");
  }

  /** A number to some significant digits, without trailing zeros; a dash if there is none. */
  static String number(double value, int digits) {
    if (!Double.isFinite(value)) {
      return "–";
    }
    BigDecimal rounded =
        BigDecimal.valueOf(value).round(new MathContext(digits)).stripTrailingZeros();
    double size = Math.abs(value);
    return size != 0 && (size < 1e-4 || size >= 1e9)
        ? rounded.toString().replace("E+", "e").replace('E', 'e')
        : text("%,." + Math.max(0, rounded.scale()) + "f", rounded);
  }
}
