package gems.compare;

/** Tunes one number whose every trial is costly. */
public final class ValleySearch {
  private ValleySearch() {}

  /**
   * Walks from a rung towards lower error until the error rises, and returns the best value. That
   * is the best of the ladder wherever the error has one valley, as it has for a regulariser's
   * weight.
   *
   * @param rungs in order
   * @param start the index of the first rung to try
   */
  public static double descend(
      double[] rungs, int start, java.util.function.DoubleUnaryOperator error) {
    int best = start;
    double least = error.applyAsDouble(rungs[start]);
    for (int step = 1; step >= -1 && best == start; step -= 2) {
      for (int next = start + step; next >= 0 && next < rungs.length; next += step) {
        double found = error.applyAsDouble(rungs[next]);
        if (!(found < least)) {
          break;
        }
        least = found;
        best = next;
      }
    }
    return rungs[best];
  }
}
