package gems.spacetime;

import static gems.spacetime.Predictors.ABOVE;
import static gems.spacetime.Predictors.BELOW;
import static gems.spacetime.Predictors.BOTH;
import static gems.spacetime.Predictors.EITHER;
import static gems.spacetime.Predictors.KNOTS;
import static gems.spacetime.Predictors.SIDES;
import static gems.spacetime.Predictors.VIEWS;

import java.util.Arrays;

/** Sums of squared {@link Residuals}, by side, channel and predicted level, that give variances. */
final class ErrorTally {
  /** A knot's variance is drawn to what other nodes suggest with the weight of so many cells. */
  private static final double PRIOR_CELLS = 300;

  /** The least variance, as a share of the node's. Floats resolve no less. */
  private static final double LEAST_SHARE = 1e-6;

  static final float LEAST_VARIANCE = 1e-24f;

  private final int size;
  private final float[] sums;
  private final float[] weights;

  /** For each side and node, in the sharpest view. */
  private final float[] largest;

  ErrorTally(int size) {
    this.size = size;
    sums = new float[SIDES * VIEWS * size * KNOTS];
    weights = new float[sums.length];
    largest = new float[SIDES * size];
  }

  /** Adds a column's errors, which these predictors made. */
  void add(Residuals residuals, Predictors model) {
    for (int channel = 0; channel < VIEWS * size; channel++) {
      double error = residuals.errors[channel];
      if (!Double.isNaN(error)) {
        // Only this share of the error is the regression's own, and not its inputs' doubt.
        double place = residuals.places[channel];
        double own =
            (model.variance(EITHER, channel, place) + model.guard()[channel % size])
                / residuals.variances[channel];
        add(error > 0 ? ABOVE : BELOW, channel, place, own, own * error * error);
      }
    }
  }

  private void add(int side, int channel, double place, double weight, double square) {
    int knot = (side * VIEWS * size + channel) * KNOTS + (int) place;
    double upper = weight * (place - (int) place);
    sums[knot] += (float) ((weight - upper) * square);
    weights[knot] += (float) (weight - upper);
    sums[knot + 1] += (float) (upper * square);
    weights[knot + 1] += (float) upper;
    if (channel / size == BOTH) {
      int at = side * size + channel % size;
      largest[at] = Math.max(largest[at], (float) square);
    }
  }

  void merge(ErrorTally other) {
    for (int i = 0; i < sums.length; i++) {
      sums[i] += other.sums[i];
      weights[i] += other.weights[i];
    }
    for (int i = 0; i < largest.length; i++) {
      largest[i] = Math.max(largest[i], other.largest[i]);
    }
  }

  /** The same regressions with the variances and guards that these errors show. */
  Predictors applyTo(Predictors model) {
    joinSides();
    return model.withVariances(variances(model.deviation()), guards(model.quantum()));
  }

  /** Errors of either sign are those above and those below. */
  private void joinSides() {
    int knots = VIEWS * size * KNOTS;
    for (int i = 0; i < knots; i++) {
      sums[EITHER * knots + i] = sums[ABOVE * knots + i] + sums[BELOW * knots + i];
      weights[EITHER * knots + i] = weights[ABOVE * knots + i] + weights[BELOW * knots + i];
    }
    for (int node = 0; node < size; node++) {
      largest[EITHER * size + node] =
          Math.max(largest[ABOVE * size + node], largest[BELOW * size + node]);
    }
  }

  /**
   * A quarter of the square of each node's least step, or of its largest error if that is less. A
   * node that happened to stand still gets what three quarters of all have.
   */
  private float[] guards(float[] quantum) {
    float[] guards = new float[SIDES * size];
    for (int from = 0; from < guards.length; from += size) {
      for (int node = 0; node < size; node++) {
        guards[from + node] = Math.min(quantum[node] * quantum[node], largest[from + node]) / 4;
      }
      float[] sorted = Arrays.copyOfRange(guards, from, from + size);
      Arrays.sort(sorted);
      for (int node = 0; node < size; node++) {
        guards[from + node] = Math.max(guards[from + node], sorted[size / 4]);
      }
    }
    return guards;
  }

  /** Each knot's variance, drawn towards its channel's times the usual ratio at that level. */
  private float[] variances(float[] deviation) {
    double[] overall = new double[SIDES * VIEWS * size];
    double[] ratios = new double[SIDES * VIEWS * KNOTS];
    double[] counts = new double[ratios.length];
    for (int channel = 0; channel < overall.length; channel++) {
      int from = channel * KNOTS;
      double weight = 1e-30;
      for (int knot = 0; knot < KNOTS; knot++) {
        overall[channel] += sums[from + knot];
        weight += weights[from + knot];
      }
      overall[channel] /= weight;
      for (int knot = 0; overall[channel] > 0 && knot < KNOTS; knot++) {
        ratios[channel / size * KNOTS + knot] += sums[from + knot] / overall[channel];
        counts[channel / size * KNOTS + knot] += weights[from + knot];
      }
    }
    float[] found = new float[sums.length];
    for (int i = 0; i < found.length; i++) {
      int shared = i / KNOTS / size * KNOTS + i % KNOTS;
      double prior =
          overall[i / KNOTS] * (ratios[shared] + PRIOR_CELLS) / (counts[shared] + PRIOR_CELLS);
      float spread = deviation[i / KNOTS % size];
      double least = (spread > 0 ? LEAST_SHARE * spread * spread : 0) + LEAST_VARIANCE;
      found[i] = (float) ((sums[i] + PRIOR_CELLS * prior) / (weights[i] + PRIOR_CELLS) + least);
    }
    return found;
  }
}
