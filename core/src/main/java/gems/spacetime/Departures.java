package gems.spacetime;

import gems.time.Series;

/**
 * One stretch as the Gaussian parts see it: z = (value − usual) / scale, with a precision for each
 * observation. To distrust a cell, lower its weight.
 *
 * @param series after the {@link Transform}, like the usual values and the scales
 * @param observed z; 0 where the cell is missing
 * @param weight 0 where it is missing, and infinite where it is exact
 * @param sigma the deviation of the noise, in the model's units
 */
record Departures(
    Series series,
    float[][] usual,
    float[][] scales,
    float[][] observed,
    float[][] weight,
    float sigma) {
  /** In deviations, at a node that nothing predicts. No departure counts for over twice this. */
  private static final float USUAL_REACH = 3;

  /** Finds the usual values of transformed series. */
  interface Usual {
    float[][] of(Series transformed);
  }

  static Departures of(Series given, Usual finder, Cycles cycles, Spread spread, float sigma) {
    float[][] weight = given.zeros();
    Series series = spread.transform().apply(given, sigma, weight);
    float[][] usual = finder.of(series);
    float[][] scales = spread.scales(cycles, usual);
    float[][] observed = Spread.departures(series, usual, scales);
    for (int node = 0; node < observed.length; node++) {
      for (int t = 0; t < series.length(); t++) {
        boolean missing = Float.isNaN(observed[node][t]);
        float ratio = scales[node][t] / weight[node][t];
        observed[node][t] = missing ? 0 : observed[node][t];
        weight[node][t] = missing ? 0 : ratio * ratio;
      }
    }
    return new Departures(series, usual, scales, observed, weight, sigma);
  }

  /**
   * The same with rare, large departures drawn in, so that one burst does not move other cells. The
   * better a node can be predicted, the further it may go, as its departures then mean something.
   */
  Departures tamed(Field field) {
    float[] variances = field.leaveOneOutVariances();
    float[][] tame = series.zeros();
    for (int node = 0; node < tame.length; node++) {
      for (int t = 0; t < series.length(); t++) {
        tame[node][t] = tame(observed[node][t], 1 / variances[node] + 1 / weight[node][t]);
      }
    }
    return new Departures(series, usual, scales, tame, weight, sigma);
  }

  static float tame(float departure, float room) {
    float excess = (float) Math.sqrt(departure * departure / room) / USUAL_REACH;
    return excess <= 1 ? departure : departure * (2 - 1 / excess) / excess;
  }

  /** The transformed value that a departure stands for. */
  float value(int node, int t, float departure) {
    return usual[node][t] + scales[node][t] * departure;
  }

  /** The volatility of each cell's innovation, given an estimate of every z. */
  float[][] volatilities(float[][] estimate, Cycles cycles, Spread spread) {
    float[][] found = series.zeros();
    for (int node = 0; node < found.length; node++) {
      for (int t = 0; t < series.length(); t++) {
        int last = Math.max(0, t - 1);
        found[node][t] = spread.volatility(cycles, node, value(node, last, estimate[node][last]));
      }
    }
    return found;
  }
}
