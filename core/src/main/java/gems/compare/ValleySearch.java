package gems.compare;

import java.util.function.DoubleUnaryOperator;

/** Tunes one number whose every trial is costly. */
public final class ValleySearch {
  private ValleySearch() {}

  /**
   * Walks from a value towards lower error until the error rises, and returns the best value. That
   * is the best of them all wherever the error has one valley, as it has for a regulariser's
   * weight.
   *
   * @param values in order
   * @param start the index of the first value to try
   */
  public static double descend(double[] values, int start, DoubleUnaryOperator error) {
    int best = start;
    double least = error.applyAsDouble(values[start]);
    for (int step = 1; step >= -1 && best == start; step -= 2) {
      for (int next = start + step; next >= 0 && next < values.length; next += step) {
        double found = error.applyAsDouble(values[next]);
        if (!(found < least)) {
          break;
        }
        least = found;
        best = next;
      }
    }
    return values[best];
  }
}
