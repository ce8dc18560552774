package gems.io.text;

import com.fasterxml.jackson.core.io.NumberInput;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The way a file writes numbers. Parsing gives the nearest double, or NaN for a missing cell. */
public enum DecimalMark {
  POINT('.'),
  COMMA(','),
  /** Takes a number only if both marks give it the same value, or just one of them reads it. */
  UNKNOWN('\uffff');

  /** The result for text that is no finite number. */
  public static final double INVALID = Double.POSITIVE_INFINITY;

  /** The result for text such as 1,234 when the mark is not known. */
  public static final double AMBIGUOUS = Double.NEGATIVE_INFINITY;

  private static final Set<String> MISSING =
      Set.of("", "na", "n/a", "nan", "-nan", "null", "none", "#n/a", "<na>", "\\n", "nat");
  private static final Pattern WITH_POINT = grammar("\\.", ",");
  private static final Pattern WITH_COMMA = grammar(",", "\\.");
  private static final int LONGEST = 400;
  private static final int LONG_DIGITS = 18;
  private static final double[] POWERS = {
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18
  };

  private final char mark;

  DecimalMark(char mark) {
    this.mark = mark;
  }

  private static Pattern grammar(String mark, String group) {
    String whole = "(\\d+|[1-9]\\d{0,2}([" + group + " '\u2019\u00a0\u202f\u2009]\\d{3})+)";
    return Pattern.compile(
        "[-+\u2212]?(" + whole + "(" + mark + "\\d*)?|" + mark + "\\d+)([eE][-+\u2212]?\\d+)?");
  }

  /** Whether a cell is one of the usual ways to write "no value". */
  public static boolean isMissing(String cell) {
    return cell.length() <= 4 && MISSING.contains(cell.toLowerCase(Locale.ROOT));
  }

  /** Whether a cell is a number under either mark. */
  public static boolean isNumber(String cell) {
    return UNKNOWN.parse(cell) < INVALID;
  }

  /** The mark that more of these cells need, or {@code otherwise} if none needs either. */
  public static DecimalMark shownBy(Stream<String> cells, DecimalMark otherwise) {
    int lead =
        cells
            .filter(cell -> cell.indexOf('.') >= 0 || cell.indexOf(',') >= 0)
            .limit(2000)
            .mapToInt(
                cell -> Boolean.compare(POINT.parse(cell) < INVALID, COMMA.parse(cell) < INVALID))
            .sum();
    return lead == 0 ? otherwise : lead > 0 ? POINT : COMMA;
  }

  /** Reads a cell, with any grouping of thousands. */
  public double parse(String cell) {
    if (isMissing(cell)) {
      return Double.NaN;
    }
    if (this == UNKNOWN) {
      double point = POINT.parse(cell);
      double comma = COMMA.parse(cell);
      return point == comma || comma == INVALID ? point : point == INVALID ? comma : AMBIGUOUS;
    }
    if (cell.length() > LONGEST
        || !(this == POINT ? WITH_POINT : WITH_COMMA).matcher(cell).matches()) {
      return INVALID;
    }
    StringBuilder plain = new StringBuilder(cell.length());
    for (int i = 0; i < cell.length(); i++) {
      char c = cell.charAt(i);
      if (c == mark) {
        plain.append('.');
      } else if (c == '-' || c == '\u2212') {
        plain.append('-');
      } else if (Character.isLetterOrDigit(c)) {
        plain.append(c);
      }
    }
    return finite(Double.parseDouble(plain.toString()));
  }

  /**
   * The fast path for plain numbers; anything else is {@link #INVALID} here, and must go to {@link
   * #parse(String)}. Digits below 2^53 and a power of ten are both exact doubles, so their quotient
   * is correctly rounded. Longer numbers go to Jackson's Eisel-Lemire parser.
   */
  double parsePlain(byte[] bytes, int from, int to) {
    if (from + Long.BYTES >= bytes.length || this == UNKNOWN) {
      return parseByBytes(bytes, from, to);
    }
    int negative = ((bytes[from] ^ '-') & 0xff) - 1 >>> 31;
    int length = to - from - negative;
    if (length < 1 || length > Long.BYTES) {
      return parseByBytes(bytes, from, to);
    }
    // The digits go to the end of a word, and those before the mark move up over it.
    long word =
        (PackedBytes.at(bytes, from + negative) ^ PackedBytes.repeated('0'))
            << Long.SIZE - Byte.SIZE * length;
    int markAt = PackedBytes.first(PackedBytes.equalTo(word, mark ^ '0'));
    boolean marked = markAt < Long.BYTES && length > 1;
    long before = (1L << Byte.SIZE * markAt) - 1;
    long digits =
        PackedBytes.decimal(
            marked ? (word & before) << Byte.SIZE | word & ~before << Byte.SIZE : word);
    if (digits < 0) {
      return parseByBytes(bytes, from, to);
    }
    return (1 - 2 * negative) * (marked ? digits / POWERS[Long.BYTES - 1 - markAt] : digits);
  }

  private double parseByBytes(byte[] bytes, int from, int to) {
    boolean negative = from < to && bytes[from] == '-';
    int first = negative ? from + 1 : from;
    int markAt = -1;
    long digits = 0;
    int i = first;
    for (; i < to; i++) {
      int digit = bytes[i] - '0';
      if (digit >= 0 && digit <= 9) {
        digits = digits * 10 + digit;
      } else if (bytes[i] == mark && markAt < 0) {
        markAt = i;
      } else {
        break;
      }
    }
    int count = i - first - (markAt < 0 ? 0 : 1);
    if (count == 0) {
      return INVALID;
    }
    if (i == to && count <= LONG_DIGITS && digits < 1L << 53) {
      double value = markAt < 0 ? digits : digits / POWERS[to - markAt - 1];
      return negative ? -value : value;
    }
    if (to - from > LONGEST || (i < to && !isExponent(bytes, i, to))) {
      return INVALID;
    }
    String text = new String(bytes, from, to - from, StandardCharsets.ISO_8859_1);
    return finite(NumberInput.parseDouble(this == COMMA ? text.replace(',', '.') : text, true));
  }

  private static boolean isExponent(byte[] bytes, int from, int to) {
    int i = from + 1;
    if (i < to && (bytes[i] == '-' || bytes[i] == '+')) {
      i++;
    }
    boolean valid = (bytes[from] | 0x20) == 'e' && i < to;
    for (; valid && i < to; i++) {
      valid = bytes[i] >= '0' && bytes[i] <= '9';
    }
    return valid;
  }

  private static double finite(double value) {
    return Double.isFinite(value) ? value : INVALID;
  }
}
