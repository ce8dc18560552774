package gems.tasks;

import gems.data.BadInputException;
import java.io.Serializable;
import java.util.Locale;

/**
 * Limits for estimates.
 *
 * @param low NaN to leave it to the data: 0 if they are never negative
 */
public record Bounds(double low, double high) implements Serializable {
  /** None given. */
  public static final Bounds USUAL = new Bounds(Double.NaN, Double.POSITIVE_INFINITY);

  /** Checks the order. */
  public Bounds {
    if (low > high
        || Double.isNaN(high)
        || low == Double.POSITIVE_INFINITY
        || high == Double.NEGATIVE_INFINITY) {
      throw BadInputException.of(
          "{bounds} must be LOW,HIGH with LOW at most HIGH, not %s,%s.", low, high);
    }
  }

  /** Reads LOW,HIGH. Either may be empty, and -inf lifts the usual limit of 0. */
  public static Bounds parse(String text) {
    String[] ends = text.split(",", -1);
    try {
      if (ends.length == 2) {
        return new Bounds(number(ends[0], USUAL.low), number(ends[1], USUAL.high));
      }
    } catch (NumberFormatException e) {
      // Refused below.
    }
    throw BadInputException.of(
        "{bounds} must be LOW,HIGH, such as 0,100, and either may be empty; not '%s'.", text);
  }

  private static double number(String text, double otherwise) {
    String word = text.strip().toLowerCase(Locale.ROOT).replaceFirst("inf(inity)?$", "Infinity");
    return word.isEmpty() ? otherwise : Double.parseDouble(word);
  }

  /** With a low limit, given whether the data are ever negative. */
  Bounds settled(boolean neverNegative) {
    return Double.isNaN(low)
        ? new Bounds(neverNegative && high >= 0 ? 0 : Double.NEGATIVE_INFINITY, high)
        : this;
  }

  double apply(double estimate) {
    return Math.max(low, Math.min(high, estimate));
  }
}
