package gems.spacetime;

import gems.data.Seeds;
import gems.linalg.SparseColumns;
import gems.time.Series;
import java.util.SplittableRandom;

/**
 * What the past says of each cell of a stretch. No column depends on a later one. An array for each
 * node, in the model's units.
 *
 * @param expected the value, from earlier rows alone
 * @param errors the standard error of that
 * @param innovations the value less what earlier rows and some cells of its own row predict, over
 *     the standard error of that. They are independent, so a row's squares add up to its
 *     Mahalanobis distance. NaN where the cell is missing.
 */
public record Forecast(float[][] expected, float[][] errors, float[][] innovations) {
  private static final int DRAWS = 512;

  /**
   * Runs a field that never looks ahead through the rows. A missing cell takes its prediction, and
   * passes on its doubt as if that were independent of other cells'.
   */
  static Forecast of(Gaussians parts, Field causal, Series series) {
    Cycles cycles = parts.cycles();
    Departures given =
        Departures.of(series, own -> cycles.usual(own, false), cycles, parts.spread(), 0);
    Transform transform = parts.spread().transform();
    float[] oneStep = oneStepVariances(causal);
    float[][] known = series.zeros();
    float[][] doubt = series.zeros();
    float[] ahead = new float[series.size()];
    Forecast forecast = new Forecast(series.zeros(), series.zeros(), series.zeros());
    SparseColumns now = causal.terms().get(Field.NOW);
    for (int t = 0; t < series.length(); t++) {
      for (int node : causal.order()) {
        float mean = 0;
        float unsure = 0;
        for (int place = Field.NOW + 1;
            place < Field.LAGS.length && Field.LAGS[place] <= t;
            place++) {
          SparseColumns lag = causal.terms().get(place);
          for (int e = lag.starts()[node]; e < lag.starts()[node + 1]; e++) {
            mean += lag.values()[e] * known[lag.indices()[e]][t - Field.LAGS[place]];
            unsure +=
                lag.values()[e] * lag.values()[e] * doubt[lag.indices()[e]][t - Field.LAGS[place]];
          }
        }
        int last = Math.max(0, t - 1);
        float volatility =
            parts.spread().volatility(cycles, node, given.value(node, last, known[node][last]));
        float variance = volatility * oneStep[node] + Math.min(1, unsure);
        ahead[node] = mean;
        for (int e = now.starts()[node]; e < now.starts()[node + 1]; e++) {
          ahead[node] += now.values()[e] * ahead[now.indices()[e]];
          mean += now.values()[e] * known[now.indices()[e]][t];
          unsure += now.values()[e] * now.values()[e] * doubt[now.indices()[e]][t];
        }
        float left = volatility * causal.variance()[node] + Math.min(1, unsure);
        boolean missing = given.weight()[node][t] == 0;
        known[node][t] = missing ? mean : given.observed()[node][t];
        doubt[node][t] = missing ? left : 0;
        float expected = given.value(node, t, ahead[node]);
        float error = given.scales()[node][t] * (float) Math.sqrt(variance);
        forecast.expected[node][t] = transform.undo(node, expected);
        forecast.errors[node][t] = error * transform.slope(expected, error);
        forecast.innovations[node][t] =
            missing ? Float.NaN : (known[node][t] - mean) / (float) Math.sqrt(left);
      }
    }
    return forecast;
  }

  /** The variance that one row's innovations give each node, from fixed random draws. */
  private static float[] oneStepVariances(Field field) {
    Mixer parents = new Mixer(field.terms().get(Field.NOW));
    float[][] draws = new float[field.size()][DRAWS];
    float[] variances = new float[field.size()];
    for (int node : field.order()) {
      SplittableRandom random = Seeds.random(0, "forecast", node);
      float deviation = (float) Math.sqrt(field.variance()[node]);
      parents.mix(node, draws, draws[node]);
      variances[node] = field.variance()[node];
      for (int i = 0; i < DRAWS; i++) {
        variances[node] += draws[node][i] * draws[node][i] / DRAWS;
        draws[node][i] += random.nextBoolean() ? deviation : -deviation;
      }
    }
    return variances;
  }
}
