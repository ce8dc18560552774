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
import java.util.function.BiConsumer;
import java.util.function.ObjIntConsumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Fits a {@link Monitor}. Variances, norms and tails are measured by running through the training
 * series just as through later ones, each fold with the predictors that have not seen it.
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
    List<Norms> norms = monitor.measureNorms(modes.shapes());
    Statistics statistics = new Statistics(modes.shapes());
    List<double[]> rows = new ArrayList<>();
    monitor.run((residuals, fold) -> rows.add(statistics.of(residuals, norms.get(fold))));
    return new Monitor(
        fit.whole(), modes, monitor.folds.get(FOLDS), norms.get(FOLDS), Evidence.measure(rows));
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

  private void measureVariances() {
    Supplier<ErrorTally> empty = () -> new ErrorTally(size);
    List<ErrorTally> tallies = Stream.generate(empty).limit(FOLDS).toList();
    run((residuals, fold) -> tallies.get(fold).add(residuals, folds.get(fold)));
    folds =
        IntStream.rangeClosed(0, FOLDS)
            .mapToObj(
                left -> others(left, tallies, empty, ErrorTally::merge).applyTo(folds.get(left)))
            .toList();
  }

  private List<Norms> measureNorms(SparseColumns modes) {
    Supplier<Norms.Tally> empty = () -> new Norms.Tally(modes);
    List<Norms.Tally> tallies = Stream.generate(empty).limit(FOLDS).toList();
    RunningErrors running = new RunningErrors(size);
    run(
        (residuals, fold) -> {
          running.add(residuals);
          tallies.get(fold).add(residuals, running);
        });
    return IntStream.rangeClosed(0, FOLDS)
        .mapToObj(left -> others(left, tallies, empty, Norms.Tally::merge).norms())
        .toList();
  }

  /** A fold is judged by the tallies of the others, since later rows will not have added theirs. */
  private static <T> T others(
      int left, List<T> tallies, Supplier<T> empty, BiConsumer<T, T> merge) {
    return IntStream.range(0, FOLDS)
        .filter(fold -> fold != left)
        .mapToObj(tallies::get)
        .collect(empty, merge, merge);
  }
}
