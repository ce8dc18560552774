package gems.spacetime;

/**
 * Ridge regression that takes its regressors one at a time, each the one that lowers the residual
 * most. It is a pivoted Cholesky factorisation of their Gram matrix: O(km²) for m of k regressors.
 */
final class StepwiseRegression {
  private static final int MOST_TERMS = 40;

  private final int size;
  private final int[] chosen = new int[MOST_TERMS];
  private final double[][] factor = new double[MOST_TERMS][];

  /** The share of the residual that each step took away. */
  private final double[] gains = new double[MOST_TERMS];

  private int steps;

  /**
   * Steps on while a regressor takes away at least {@code least} of the residual.
   *
   * @param gram of the regressors and then the target, {@code size} in all
   * @param ridge the share by which each regressor's variance is raised
   */
  StepwiseRegression(float[] gram, int size, double ridge, double least) {
    this.size = size;
    int target = size - 1;
    double[] lengths = new double[size];
    double[] matches = new double[size];
    for (int i = 0; i < size; i++) {
      lengths[i] = gram[i * (size + 1)] * (1 + ridge);
      matches[i] = gram[target * size + i];
    }
    for (; steps < MOST_TERMS; steps++) {
      int best = -1;
      double most = least * lengths[target];
      for (int i = 0; i < target; i++) {
        if (lengths[i] > 0.5 * ridge * gram[i * (size + 1)]
            && matches[i] * matches[i] > most * lengths[i]) {
          best = i;
          most = matches[i] * matches[i] / lengths[i];
        }
      }
      if (best < 0 || most >= lengths[target]) {
        return;
      }
      double[] column = column(gram, best, Math.sqrt(lengths[best]));
      gains[steps] = most / lengths[target];
      for (int i = 0; i < size; i++) {
        lengths[i] -= column[i] * column[i];
        matches[i] -= column[i] * column[target];
      }
      lengths[best] = 0;
      chosen[steps] = best;
      factor[steps] = column;
    }
  }

  private double[] column(float[] gram, int pivot, double length) {
    double[] column = new double[size];
    for (int i = 0; i < size; i++) {
      column[i] = gram[pivot * size + i] / length;
    }
    for (int step = 0; step < steps; step++) {
      double[] earlier = factor[step];
      double share = earlier[pivot] / length;
      for (int i = 0; i < size; i++) {
        column[i] -= share * earlier[i];
      }
    }
    column[pivot] = length;
    return column;
  }

  /** The coefficients of the first steps, as many as gain most if each costs {@code price}. */
  double[] coefficients(double price) {
    int count = 0;
    double profit = 0;
    for (int step = 0; step < steps; step++) {
      profit += gains[step] - price;
      if (profit > 0) {
        count = step + 1;
        profit = 0;
      }
    }
    double[] weights = new double[size - 1];
    for (int step = count - 1; step >= 0; step--) {
      double sum = factor[step][size - 1];
      for (int later = step + 1; later < count; later++) {
        sum -= factor[step][chosen[later]] * weights[chosen[later]];
      }
      weights[chosen[step]] = sum / factor[step][chosen[step]];
    }
    return weights;
  }
}
