package gems.spacetime;

import gems.data.NamedArrays;
import gems.linalg.SparseColumns;
import java.io.Serializable;

/**
 * Four sparse regressions for each node, none of which looks at a later row. A node's regression in
 * one view is a channel, numbered {@code view * N + node}.
 *
 * @param terms a column for each channel. Its rows are N values of each kind of input, from {@link
 *     #NOW} to {@link #USUAL_LAST}, and then a constant. Values have their node's mean taken away.
 *     Further sets of as many columns may follow, for inputs that are rounded ever more coarsely.
 * @param handicaps for each column, the variance that it errs by beyond its channel's first, on
 *     exact inputs; infinite where the set has no regression for the channel
 * @param variances for each side and channel, of its errors at each of {@link #KNOTS} predicted
 *     levels
 * @param guard for each side and node, added to those so that a rare count raises no alarm by
 *     itself
 * @param deviation of each node about its mean; −1 for one that was never seen
 * @param unexplained the variance of each node about its usual values
 * @param quantum the least difference between two of a node's training values; 0 if it was constant
 */
record Predictors(
    SparseColumns terms,
    float[] handicaps,
    float[] variances,
    float[] guard,
    float[] mean,
    float[] deviation,
    float[] unexplained,
    float[] quantum)
    implements Serializable {
  /** The view from the other nodes of the row, in which a lasting fault stays visible. */
  static final int ROW = 0;

  /** The view from those and from the last rows, which is the sharpest. */
  static final int BOTH = 1;

  /** The view from the last rows alone, which sees nodes that go wrong together. */
  static final int PAST = 2;

  /** The view from the calendar alone, which sees nodes that stay wrong together. */
  static final int CALENDAR = 3;

  static final int VIEWS = 4;

  /** Errors of either sign, those above the prediction, and those below it. */
  static final int EITHER = 0;

  static final int ABOVE = 1;
  static final int BELOW = 2;
  static final int SIDES = 3;

  static final int NOW = 0;
  static final int LAST = 1;
  static final int BEFORE_LAST = 2;
  static final int USUAL = 3;
  static final int USUAL_LAST = 4;
  static final int KINDS = 5;

  /** Levels one deviation apart, with the node's mean in the middle. */
  static final int KNOTS = 9;

  int size() {
    return mean.length;
  }

  /** Where a centred value lies among the knots. */
  double place(int node, double value) {
    double level = deviation[node] > 0 ? value / deviation[node] : 0;
    return Math.max(0, Math.min(KNOTS - 1.001, level + (KNOTS - 1) / 2.0));
  }

  /** The variance of a channel's errors on one side, at such a place. */
  double variance(int side, int channel, double place) {
    int knot = (side * VIEWS * size() + channel) * KNOTS + (int) place;
    return variances[knot] + (place - (int) place) * (variances[knot + 1] - variances[knot]);
  }

  /** The variance that rounding to a step adds to a node, if training did not have it too. */
  double rounding(int node, double step) {
    return step > 1.5 * quantum[node] ? step * step / 12 : 0;
  }

  Predictors withTerms(SparseColumns other, float[] theirs) {
    return new Predictors(other, theirs, variances, guard, mean, deviation, unexplained, quantum);
  }

  Predictors withVariances(float[] other, float[] guards) {
    return new Predictors(terms, handicaps, other, guards, mean, deviation, unexplained, quantum);
  }

  NamedArrays toArrays() {
    return NamedArrays.EMPTY
        .withPart("terms", terms.toArrays())
        .with("handicaps", handicaps)
        .with("variances", variances)
        .with("guard", guard)
        .with("mean", mean)
        .with("deviation", deviation)
        .with("unexplained", unexplained)
        .with("quantum", quantum);
  }

  static Predictors fromArrays(NamedArrays arrays) {
    return new Predictors(
        SparseColumns.fromArrays(arrays.part("terms")),
        arrays.floats("handicaps"),
        arrays.floats("variances"),
        arrays.floats("guard"),
        arrays.floats("mean"),
        arrays.floats("deviation"),
        arrays.floats("unexplained"),
        arrays.floats("quantum"));
  }
}
