package gems.spacetime;

import static gems.spacetime.Predictors.KNOTS;
import static gems.spacetime.Predictors.VIEWS;

import gems.linalg.SparseColumns;
import gems.time.Clock;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * Fits a {@link Monitor}. Variances and tails are measured by running through the training series
 * just as through later ones, each fold with the predictors that have not seen it.
 */
final class MonitorFit {
  /** A knot's variance is drawn to what other nodes suggest with the weight of so many cells. */
  private static final double PRIOR_CELLS = 300;

  /** The least variance, as a share of the node's. Floats resolve no less. */
  private static final double LEAST_SHARE = 1e-6;

  private static final float LEAST_VARIANCE = 1e-24f;

  private final float[][] values;
  private final float[][] usual;
  private final int size;
  private final int[] columns;
  private final PredictorFit regressions;
  private final List<Predictors> folds;
  private final float[] calm = new float[VIEWS];
  private float[] variances;
  private float[] guard;

  private MonitorFit(GaussianFit fit, long seed) {
    values = fit.series().values();
    size = values.length;
    columns = IntStream.range(0, fit.series().length()).filter(fit::hasValue).toArray();
    // Rows without times cannot be placed in a cycle until later ones have been seen.
    usual =
        fit.whole().clock().equals(Clock.ROWS)
            ? flat(fit)
            : Monitor.undo(fit.whole().spread().transform(), fit.usual());
    regressions = new PredictorFit(fit, usual, columns, seed);
    folds = IntStream.rangeClosed(0, PredictorFit.FOLDS).mapToObj(regressions::without).toList();
    guard = new float[size];
    variances = new float[VIEWS * size * KNOTS];
    for (int i = 0; i < variances.length; i++) {
      variances[i] = folds.get(0).unexplained()[i / KNOTS % size] + LEAST_VARIANCE;
    }
  }

  /** Fits it, with the dictionary's modes as the patterns that a regional fault may have. */
  static Monitor fit(GaussianFit fit, Modes modes, long seed) {
    MonitorFit monitor = new MonitorFit(fit, seed);
    // The first round finds the variances' size, which the second needs to judge gaps and outliers.
    monitor.measureVariances();
    monitor.measureVariances();
    SparseColumns scaled = monitor.scaled(modes.shapes());
    Statistics statistics = new Statistics(scaled, monitor.calm);
    List<double[]> rows = new ArrayList<>();
    monitor.run(residuals -> rows.add(statistics.of(residuals)));
    return new Monitor(
        fit.whole(),
        monitor.without(PredictorFit.FOLDS),
        scaled,
        monitor.calm,
        Evidence.measure(rows));
  }

  private static float[][] flat(GaussianFit fit) {
    float[][] means = fit.series().zeros();
    for (int node = 0; node < means.length; node++) {
      float[] own = fit.series().values()[node];
      double mean =
          IntStream.range(0, own.length)
              .filter(t -> !Float.isNaN(own[t]))
              .mapToDouble(t -> own[t])
              .average()
              .orElse(0);
      Arrays.fill(means[node], (float) mean);
    }
    return means;
  }

  private Predictors without(int fold) {
    return folds.get(fold).withVariances(variances, guard);
  }

  /** Passes on the residuals of each column that has a value. */
  private void run(Consumer<Residuals> each) {
    Residuals residuals = new Residuals(values, usual, null);
    for (int rank = 0, t = 0; rank < columns.length; t++) {
      if (residuals.advance(without(regressions.foldOf(rank)), t)) {
        each.accept(residuals);
      }
      rank += t == columns[rank] ? 1 : 0;
    }
  }

  private void measureVariances() {
    Predictors last = without(0);
    double[] sums = new double[variances.length];
    double[] weights = new double[variances.length];
    double[] largest = new double[VIEWS * size];
    run(
        residuals -> {
          for (int channel = 0; channel < largest.length; channel++) {
            double square = residuals.errors[channel] * residuals.errors[channel];
            if (!Double.isNaN(square)) {
              // Only this share of the error is the regression's own, and not its inputs' doubt.
              double place = residuals.places[channel];
              double own =
                  (last.variance(channel, place) + guard[channel % size])
                      / residuals.variances[channel];
              for (int knot = (int) place; knot <= (int) place + 1; knot++) {
                double weight = own * (1 - Math.abs(place - knot));
                sums[channel * KNOTS + knot] += weight * own * square;
                weights[channel * KNOTS + knot] += weight;
              }
              largest[channel] = Math.max(largest[channel], own * square);
            }
          }
        });
    variances = pooled(sums, weights, last.deviation());
    guard = new float[size];
    for (int node = 0; node < size; node++) {
      double quantum = last.quantum()[node];
      double reach = largest[Predictors.BOTH * size + node];
      guard[node] = (float) (Math.min(quantum * quantum, reach) * 0.25);
    }
  }

  /** Each knot's variance, drawn towards its channel's times the usual ratio at that level. */
  private float[] pooled(double[] sums, double[] weights, float[] deviation) {
    double[] overall = new double[VIEWS * size];
    double[] ratios = new double[VIEWS * KNOTS];
    double[] counts = new double[VIEWS * KNOTS];
    for (int channel = 0; channel < overall.length; channel++) {
      int from = channel * KNOTS;
      overall[channel] =
          Arrays.stream(sums, from, from + KNOTS).sum()
              / (Arrays.stream(weights, from, from + KNOTS).sum() + 1e-30);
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

  /** The modes, each divided by the deviation of the errors' sum over it. Also finds the calm. */
  private SparseColumns scaled(SparseColumns modes) {
    double[] squares = new double[modes.columns()];
    run(
        residuals -> {
          for (int view = 0; view < VIEWS; view++) {
            calm[view] += (float) ((Statistics.roughness(residuals, view) + 1e-6) / columns.length);
          }
          for (int mode = 0; mode < squares.length; mode++) {
            double sum = Statistics.along(modes, mode, residuals);
            squares[mode] += sum * sum / columns.length;
          }
        });
    return SparseColumns.of(
        size,
        IntStream.range(0, squares.length)
            .filter(mode -> squares[mode] > 0)
            .mapToObj(mode -> modes.column(mode).times(1 / Math.sqrt(squares[mode])))
            .toList());
  }
}
