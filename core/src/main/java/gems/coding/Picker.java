package gems.coding;

import gems.coding.Products.Row;

/** Tells a {@link FastPursuit} which atom comes next. One thread's, and reused between signals. */
interface Picker {
  /** Given in place of an atom by a picker that cannot tell. */
  int UNSURE = -1;

  /** Starts on a signal, over the Gram matrix plus {@code shift} times the identity. */
  int first(Row correlations, double shift);

  /**
   * Puts the pick's components along the {@code step} directions so far in {@code factor}, and
   * returns its correlation with the residual.
   */
  double describe(int atom, int step, double[] factor);

  /** The next pick, now that the support has taken this one as number {@code step}. */
  int next(int atom, int step, Support support);
}
