package gems.spacetime;

import static gems.spacetime.PredictorFit.FOLDS;
import static gems.spacetime.Predictors.KNOTS;
import static gems.spacetime.Predictors.SIDES;
import static gems.spacetime.Predictors.VIEWS;

import gems.linalg.SparseColumns;
import gems.time.Clock;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Fits a {@link Monitor}. Variances and tails are measured by running through the training series
 * just as through later ones, each fold with the predictors that have not seen it.
 */
final class MonitorFit {
  private final float[][] values;
  private final float[][] usual;
  private final int size;
  private final int[] columns;
  private final PredictorFit regressions;

  /** Those that have not seen each fold, and last those that have seen all. */
  private List<Predictors> folds;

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
    float[] guard = new float[SIDES * size];
    float[] variances = new float[SIDES * VIEWS * size * KNOTS];
    float[] unexplained = regressions.without(0).unexplained();
    for (int i = 0; i < variances.length; i++) {
      variances[i] = unexplained[i / KNOTS % size] + ErrorTally.LEAST_VARIANCE;
    }
    folds =
        IntStream.rangeClosed(0, FOLDS)
            .mapToObj(fold -> regressions.without(fold).withVariances(variances, guard))
            .toList();
  }

  /** Fits it, with the dictionary's modes as the patterns that a regional fault may have. */
  static Monitor fit(GaussianFit fit, Modes modes, long seed) {
    MonitorFit monitor = new MonitorFit(fit, seed);
    // The first round finds the variances' size, which the second needs to judge gaps and outliers.
    monitor.measureVariances();
    monitor.measureVariances();
    SparseColumns scaled = monitor.scaled(modes.shapes());
    Statistics statistics = new Statistics(scaled);
    List<double[]> rows = new ArrayList<>();
    monitor.run((residuals, fold) -> rows.add(statistics.of(residuals)));
    return new Monitor(fit.whole(), monitor.folds.get(FOLDS), scaled, Evidence.measure(rows));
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

  /** Passes on the residuals of each column that has a value, with its fold. */
  private void run(ObjIntConsumer<Residuals> each) {
    Residuals residuals = new Residuals(values, usual, null);
    for (int rank = 0, t = 0; rank < columns.length; t++) {
      int fold = regressions.foldOf(rank);
      if (residuals.advance(folds.get(fold), t)) {
        each.accept(residuals, fold);
      }
      rank += t == columns[rank] ? 1 : 0;
    }
  }

  /** Each fold gets the variances of the others, since later rows will not have set theirs. */
  private void measureVariances() {
    List<ErrorTally> tallies = Stream.generate(() -> new ErrorTally(size)).limit(FOLDS).toList();
    run((residuals, fold) -> tallies.get(fold).add(residuals, folds.get(fold)));
    List<Predictors> measured = new ArrayList<>();
    for (int left = 0; left <= FOLDS; left++) {
      ErrorTally others = new ErrorTally(size);
      for (int fold = 0; fold < FOLDS; fold++) {
        if (fold != left) {
          others.merge(tallies.get(fold));
        }
      }
      measured.add(others.applyTo(folds.get(left)));
    }
    folds = measured;
  }

  /** The modes, each divided by the deviation of the errors' sum over it. */
  private SparseColumns scaled(SparseColumns modes) {
    double[] squares = new double[modes.columns()];
    run(
        (residuals, fold) -> {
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
