package gems.tasks;

/** Tells from a number's decimals what it may have been rounded to. */
final class Rounding {
  private static final double MOST_DIGITS = 1e13;
  private static final double FINEST = 1e-22;

  private Rounding() {}

  /**
   * The largest of 1, 0.1, 0.01 and so on that a value is a multiple of; 0 if there is none. NaN
   * for 0 and NaN, which say nothing.
   */
  static double step(double value) {
    if (value == 0 || Double.isNaN(value)) {
      return Double.NaN;
    }
    boolean single = (float) value == value;
    for (double power = 1;
        Math.abs(value) * power < MOST_DIGITS && power * FINEST < 1;
        power *= 10) {
      double rounded = Math.rint(value * power) / power;
      if (single ? (float) rounded == value : Math.abs(rounded - value) <= 4 * Math.ulp(value)) {
        return 1 / power;
      }
    }
    return 0;
  }
}
