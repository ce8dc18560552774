package gems.spacetime;

import gems.data.NamedArrays;
import gems.time.Series;
import java.io.Serializable;
import java.util.Arrays;

/**
 * How far cells stray from their usual values. Departures are divided by a scale that may grow with
 * the usual value, as it does for counts. The variance of a step may also depend on the level that
 * it starts from: that is its volatility.
 *
 * @param quarters the scale grows as the usual value to the power of this many quarters
 * @param deviation each node's scale at its mean
 * @param persistence the correlation of each node's successive scaled departures
 * @param volatilities at each of {@link #KNOTS}
 */
record Spread(
    Transform transform, int quarters, float[] deviation, float[] persistence, float[] volatilities)
    implements Serializable {
  /** Levels, in deviations from the node's mean. These are part of the model format. */
  private static final float[] KNOTS = {-4, -2.5f, -1.5f, -1, -0.5f, 0, 0.5f, 1, 1.5f, 2.5f, 4, 7};

  /** Added to a usual value, as a share of the mean, so that no scale is zero. */
  private static final float CUSHION = 0.1f;

  private static final float STEEP = 3;
  private static final float MOST_PERSISTENCE = 0.995f;

  /** Fits everything to transformed series, which may have values below 0 if {@code signed}. */
  static Spread fit(
      Series series, Cycles cycles, float[][] usual, Transform transform, boolean signed) {
    float[] ones = new float[series.size()];
    Arrays.fill(ones, 1);
    Spread best = new Spread(transform, 0, ones, ones, ones);
    Spread previous = best;
    double least = Double.POSITIVE_INFINITY;
    for (int quarters = 0; quarters <= (signed || cycles.slots() == 1 ? 0 : 4); quarters++) {
      float[][] scales = new Spread(transform, quarters, ones, ones, ones).scales(cycles, usual);
      float[] deviation = deviations(departures(series, usual, scales));
      double loss = 0;
      for (int node = 0; node < scales.length; node++) {
        for (int t = 0; t < series.length(); t++) {
          loss +=
              Float.isNaN(series.values()[node][t])
                  ? 0
                  : Cues.log(scales[node][t] * deviation[node]);
        }
      }
      if (loss < least) {
        least = loss;
        // One step short of the likeliest: a scale that is too small does more harm than a large
        // one.
        best = previous;
      }
      previous = new Spread(transform, quarters, deviation, ones, ones);
      best = quarters == 0 ? previous : best;
    }
    float[][] scaled = departures(series, usual, best.scales(cycles, usual));
    float[] persistence = persistences(scaled);
    return new Spread(
        transform,
        best.quarters,
        best.deviation,
        persistence,
        volatilities(series, cycles, scaled, persistence));
  }

  /** Each root mean square. One typical cell is added, as a constant node need not stay so. */
  static float[] deviations(float[][] departures) {
    double[] squares = new double[departures.length];
    int[] counts = new int[departures.length];
    for (int node = 0; node < departures.length; node++) {
      for (float value : departures[node]) {
        squares[node] += Float.isNaN(value) ? 0 : value * value;
        counts[node] += Float.isNaN(value) ? 0 : 1;
      }
    }
    double[] variances = new double[squares.length];
    Arrays.setAll(variances, node -> squares[node] / Math.max(1, counts[node]));
    double[] sorted = Arrays.stream(variances).filter(v -> v > 1e-12).sorted().toArray();
    double typical = sorted.length == 0 ? 1e-6 : sorted[sorted.length / 2];
    float[] deviation = new float[squares.length];
    for (int node = 0; node < deviation.length; node++) {
      deviation[node] = (float) Math.sqrt((squares[node] + typical) / (counts[node] + 1));
    }
    return deviation;
  }

  private static float[] persistences(float[][] scaled) {
    float[] persistence = new float[scaled.length];
    for (int node = 0; node < scaled.length; node++) {
      double products = 0;
      double squares = 0.01;
      for (int t = 1; t < scaled[node].length; t++) {
        float now = scaled[node][t];
        float last = scaled[node][t - 1];
        if (!Float.isNaN(now * last)) {
          products += 2 * now * last;
          squares += now * now + last * last;
        }
      }
      persistence[node] = (float) Math.max(0, Math.min(MOST_PERSISTENCE, products / squares));
    }
    return persistence;
  }

  private static float[] volatilities(
      Series series, Cycles cycles, float[][] scaled, float[] persistence) {
    double[] sums = new double[KNOTS.length + 1];
    double[] counts = new double[KNOTS.length + 1];
    for (int node = 0; node < scaled.length; node++) {
      float kept = persistence[node];
      for (int t = 1; t < series.length(); t++) {
        float step = scaled[node][t] - kept * scaled[node][t - 1];
        if (!Float.isNaN(step)) {
          float place = place(cycles, node, series.values()[node][t - 1]);
          int knot = (int) place;
          float square = step * step / (1 - kept * kept);
          sums[knot] += (1 - place + knot) * square;
          sums[knot + 1] += (place - knot) * square;
          counts[knot] += 1 - place + knot;
          counts[knot + 1] += place - knot;
        }
      }
    }
    double mean = (Arrays.stream(sums).sum() + 1) / (Arrays.stream(counts).sum() + 1);
    float[] volatilities = new float[KNOTS.length];
    for (int knot = 0; knot < KNOTS.length; knot++) {
      volatilities[knot] = (float) Math.max(0.1, (sums[knot] / mean + 200) / (counts[knot] + 200));
    }
    return volatilities;
  }

  /** Whether steps from high levels are several times as variable as those from low ones. */
  boolean growsWithLevel() {
    int middle = Arrays.binarySearch(KNOTS, 0);
    return volatilities[middle + 3] > STEEP * volatilities[middle - 1]
        && volatilities[middle] > volatilities[middle - 1];
  }

  /** Where a value lies among the knots. */
  private static float place(Cycles cycles, int node, float value) {
    float level = (value - cycles.mean()[node]) / cycles.deviation()[node];
    int knot = 0;
    while (knot < KNOTS.length - 2 && level > KNOTS[knot + 1]) {
      knot++;
    }
    float share = (level - KNOTS[knot]) / (KNOTS[knot + 1] - KNOTS[knot]);
    return knot + (share < 0 ? 0 : share < 0.999f ? share : 0.999f);
  }

  /** The volatility of a step from this value. */
  float volatility(Cycles cycles, int node, float value) {
    float place = place(cycles, node, value);
    int knot = (int) place;
    return volatilities[knot] + (place - knot) * (volatilities[knot + 1] - volatilities[knot]);
  }

  /** Each cell's scale. */
  float[][] scales(Cycles cycles, float[][] usual) {
    float[][] scales = new float[usual.length][usual[0].length];
    for (int node = 0; node < usual.length; node++) {
      float mean = cycles.mean()[node] - transform.origin(node);
      float[] own = scales[node];
      Arrays.fill(own, deviation[node]);
      for (int t = 0; quarters > 0 && mean > 1e-6f && t < own.length; t++) {
        float level = usual[node][t] - transform.origin(node);
        float ratio = ((level > 0 ? level : 0) / mean + CUSHION) / (1 + CUSHION);
        float root = (float) Math.sqrt((float) Math.sqrt(ratio));
        for (int power = 0; power < quarters; power++) {
          own[t] *= root;
        }
      }
    }
    return scales;
  }

  /** The scaled departures; NaN where a cell is missing. */
  static float[][] departures(Series series, float[][] usual, float[][] scales) {
    float[][] scaled = series.zeros();
    for (int node = 0; node < scaled.length; node++) {
      for (int t = 0; t < series.length(); t++) {
        scaled[node][t] = (series.values()[node][t] - usual[node][t]) / scales[node][t];
      }
    }
    return scaled;
  }

  NamedArrays toArrays() {
    return NamedArrays.EMPTY
        .withPart("transform", transform.toArrays())
        .with("quarters", new int[] {quarters})
        .with("deviation", deviation)
        .with("persistence", persistence)
        .with("volatilities", volatilities);
  }

  static Spread fromArrays(NamedArrays arrays) {
    return new Spread(
        Transform.fromArrays(arrays.part("transform")),
        arrays.ints("quarters")[0],
        arrays.floats("deviation"),
        arrays.floats("persistence"),
        arrays.floats("volatilities"));
  }
}
