package gems.spacetime;

import static gems.spacetime.Predictors.ABOVE;
import static gems.spacetime.Predictors.BEFORE_LAST;
import static gems.spacetime.Predictors.BELOW;
import static gems.spacetime.Predictors.BOTH;
import static gems.spacetime.Predictors.CALENDAR;
import static gems.spacetime.Predictors.EITHER;
import static gems.spacetime.Predictors.KINDS;
import static gems.spacetime.Predictors.LAST;
import static gems.spacetime.Predictors.NOW;
import static gems.spacetime.Predictors.PAST;
import static gems.spacetime.Predictors.ROW;
import static gems.spacetime.Predictors.USUAL;
import static gems.spacetime.Predictors.USUAL_LAST;
import static gems.spacetime.Predictors.VIEWS;

import gems.linalg.SparseColumns;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Runs {@link Predictors} through a stretch, one column after another, at O(terms) a column. It
 * owns its arrays, which hold a number for each channel of the latest column.
 *
 * <p>Each input has a doubt: the variance of a prediction that stands in for a gap, or of rounding
 * that the training signals did not have. Doubts add to the variance of what is predicted from
 * them. Where inputs are rounded, a channel takes the regression of least doubt. Each channel also
 * follows its own bias and variance, by steps so small and so limited that a fault is not soon
 * learned.
 */
final class Residuals {
  /** After so many empty columns the past is forgotten, so a jump's length does not matter. */
  private static final int RESTART = 3;

  private static final double BIAS_STEPS = 200;
  private static final double VARIANCE_STEPS = 400;

  /** In standard errors: the most that one cell teaches. */
  private static final double CLIP = 2;

  /** In standard errors: a cell so far off is not at once believed. */
  private static final double SUSPECT = 5;

  /** The stand-ins of neighbours err together, so they count for more than their variances. */
  private static final double GAP_DOUBT = 2;

  /** Rounding counts for more too, as it errs by the same for as long as a value stands still. */
  private static final double ROUNDING_DOUBT = 1.5;

  /** The shares of a guard that {@link #squares} and {@link #unguarded} keep. */
  private static final double GUARD_ALONE = 0.25;

  private static final double GUARD_IN_MEAN = 0.02;

  /** Observed less predicted; NaN in a gap. */
  final double[] errors;

  /** The same over its standard error; 0 in a gap. */
  final double[] standard;

  /** The squared error over the variance of errors on its side of the prediction; 0 in a gap. */
  final double[] squares;

  /** The same with little of the guard, which is enough in a mean over nodes. */
  final double[] unguarded;

  /** The variance of each error. */
  final double[] variances;

  /** The place of each prediction among the knots. */
  final double[] places;

  private final int size;
  private final float[][] values;
  private final float @Nullable [][] usual;
  private final float @Nullable [][] steps;
  private final double[] inputs;
  private final double[] doubts;
  private final double[] predicted;

  /** In units of the standard error that the channel had in training. */
  private final double[] bias;

  private final double[] growth;
  private final double[] floors;
  private final float[] finest;
  private final boolean[] suspected;
  private boolean rounded;
  private int emptyColumns = RESTART;

  /**
   * Starts before the first column.
   *
   * @param usual each cell's usual value; null if its place in the cycles is not known
   * @param steps what each cell seems to be rounded to, or NaN; null for the training signals
   */
  Residuals(float[][] values, float @Nullable [][] usual, float @Nullable [][] steps) {
    this.values = values;
    this.usual = usual;
    this.steps = steps;
    size = values.length;
    errors = new double[VIEWS * size];
    standard = new double[VIEWS * size];
    squares = new double[VIEWS * size];
    unguarded = new double[VIEWS * size];
    variances = new double[VIEWS * size];
    places = new double[VIEWS * size];
    predicted = new double[VIEWS * size];
    bias = new double[VIEWS * size];
    growth = new double[VIEWS * size];
    inputs = new double[KINDS * size + 1];
    doubts = new double[KINDS * size + 1];
    floors = new double[size];
    finest = new float[size];
    suspected = new boolean[size];
    inputs[KINDS * size] = 1;
    Arrays.fill(growth, 1);
    Arrays.fill(finest, Float.POSITIVE_INFINITY);
  }

  /** Takes the next column, and tells whether it has any value. */
  boolean advance(Predictors model, int t) {
    boolean any = false;
    for (int node = 0; node < size && !any; node++) {
      any = !Double.isNaN(value(model, node, t));
    }
    if (any || emptyColumns < RESTART) {
      shift(model, t);
      for (int node = 0; node < size; node++) {
        read(model, node, t);
      }
      for (int node = 0; node < size; node++) {
        compare(model, ROW, node, t);
        compare(model, BOTH, node, t);
        compare(model, CALENDAR, node, t);
      }
      for (int node = 0; node < size; node++) {
        settle(model, node);
      }
    }
    emptyColumns = any ? 0 : emptyColumns + 1;
    return any;
  }

  private double value(Predictors model, int node, int t) {
    return model.deviation()[node] < 0 ? Double.NaN : (double) values[node][t] - model.mean()[node];
  }

  private void shift(Predictors model, int t) {
    for (double[] each : new double[][] {inputs, doubts}) {
      System.arraycopy(each, NOW * size, each, LAST * size, 2 * size);
      System.arraycopy(each, USUAL * size, each, USUAL_LAST * size, size);
    }
    for (int node = 0; node < size; node++) {
      int at = USUAL * size + node;
      float deviation = model.deviation()[node];
      inputs[at] = usual == null ? 0 : usual[node][t] - model.mean()[node];
      doubts[at] =
          usual == null && deviation > 0
              ? Math.max(0, deviation * deviation - model.unexplained()[node])
              : 0;
      if (emptyColumns >= RESTART) {
        inputs[at + size] = inputs[at];
        doubts[at + size] = doubts[at];
        assumeUsual(model, LAST, node);
        assumeUsual(model, BEFORE_LAST, node);
      }
    }
  }

  private void assumeUsual(Predictors model, int kind, int node) {
    inputs[kind * size + node] = inputs[USUAL * size + node];
    doubts[kind * size + node] =
        GAP_DOUBT * model.unexplained()[node] + doubts[USUAL * size + node];
  }

  /** Puts a cell among the inputs, or in a gap what the past predicts. */
  private void read(Predictors model, int node, int t) {
    if (steps != null && steps[node][t] < finest[node]) {
      finest[node] = steps[node][t];
    }
    double step = Float.isFinite(finest[node]) ? finest[node] : 0;
    floors[node] = ROUNDING_DOUBT * model.rounding(node, step);
    rounded |= floors[node] > 0;
    compare(model, PAST, node, t);
    inputs[node] = value(model, node, t);
    doubts[node] = floors[node];
    if (Double.isNaN(inputs[node])) {
      standIn(model, PAST, node);
    }
  }

  private void standIn(Predictors model, int view, int node) {
    int channel = view * size + node;
    if (variances[channel] < model.unexplained()[node]) {
      inputs[node] = predicted[channel];
      doubts[node] = GAP_DOUBT * variances[channel];
    } else {
      assumeUsual(model, NOW, node);
    }
  }

  /** Sets a channel's plain prediction, and gives its doubt. */
  private double predict(Predictors model, int channel) {
    SparseColumns terms = model.terms();
    double least = 0;
    int last = rounded ? terms.columns() - 1 : channel;
    for (int column = channel; column <= last; column += VIEWS * size) {
      double sum = 0;
      double doubt = model.handicaps()[column];
      for (int e = terms.starts()[column]; e < terms.starts()[column + 1]; e++) {
        double weight = terms.values()[e];
        sum += weight * inputs[terms.indices()[e]];
        doubt += weight * weight * doubts[terms.indices()[e]];
      }
      if (column == channel || doubt < least) {
        predicted[channel] = sum;
        least = doubt;
      }
    }
    return least;
  }

  private void compare(Predictors model, int view, int node, int t) {
    int channel = view * size + node;
    double doubt = predict(model, channel);
    double sum = predicted[channel];
    places[channel] = model.place(node, sum);
    double grown = Math.max(1, growth[channel]);
    double own =
        grown * model.variance(EITHER, channel, places[channel])
            + model.guard()[node]
            + floors[node];
    predicted[channel] = sum + bias[channel] * Math.sqrt(own / grown);
    variances[channel] = own + doubt;
    errors[channel] = value(model, node, t) - predicted[channel];
    standard[channel] = 0;
    squares[channel] = 0;
    unguarded[channel] = 0;
    if (!Double.isNaN(errors[channel])) {
      standard[channel] = errors[channel] / Math.sqrt(variances[channel]);
      // A node that is back where it was in training is not wrong, whatever bias it has taught.
      double plain = value(model, node, t) - sum;
      double error = Math.abs(plain) < Math.abs(errors[channel]) ? plain : errors[channel];
      int side = error > 0 ? ABOVE : BELOW;
      double variance =
          grown * model.variance(side, channel, places[channel]) + floors[node] + doubt;
      double guard = model.guard()[side * size + node];
      squares[channel] = error * error / (variance + GUARD_ALONE * guard);
      unguarded[channel] = error * error / (variance + GUARD_IN_MEAN * guard);
      // An error teaches only as far as it is the regression's own, and not its inputs' doubt.
      double share = own / variances[channel];
      double lesson = Math.max(-CLIP, Math.min(CLIP, standard[channel]));
      bias[channel] += lesson * Math.sqrt(share * grown) / BIAS_STEPS;
      growth[channel] += share * (grown * lesson * lesson - growth[channel]) / VARIANCE_STEPS;
    }
  }

  /** Decides what later rows take a cell for. A single wild one must not make them look wrong. */
  private void settle(Predictors model, int node) {
    int past = PAST * size + node;
    double centre = inputs[USUAL * size + node];
    boolean suspect =
        Math.abs(standard[past]) > SUSPECT
            && Math.abs(inputs[node] - centre) > Math.abs(predicted[past] - centre);
    if (Double.isNaN(errors[past])) {
      int both = BOTH * size + node;
      boolean agree =
          Math.abs(predicted[both] - predicted[past]) < SUSPECT * Math.sqrt(variances[past]);
      standIn(model, agree && variances[both] < variances[past] ? BOTH : PAST, node);
    } else if (suspect && !suspected[node]) {
      standIn(model, PAST, node);
    }
    suspected[node] = suspect;
  }
}
