package gems.spacetime;

import gems.data.Seeds;
import gems.time.Stretch;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * One round of stochastic expectation maximisation: the missing cells are drawn from the last
 * field, and the next is to be fitted to the observed ones. Means in place of draws would carry
 * each cell's value into its own regressors.
 *
 * @param shape the freedom that suits the regressions
 */
record Imputation(Baseline baseline, FieldFit regressions, FieldFit.Shape shape)
    implements Serializable {
  private static final int USUAL_PARENTS = 14;
  private static final int FEWEST_PARENTS = 2;
  private static final int ROWS_A_PARENT = 12;

  /** The first round, in which each node follows only its own last value. */
  static Imputation first(Baseline baseline, long seed) {
    return draw(baseline, FieldFit.independent(baseline.spread().persistence()), null, 0, seed);
  }

  Imputation next(Field field, int round, long seed) {
    return draw(baseline, field, regressions.series(), round, seed);
  }

  private static Imputation draw(
      Baseline baseline, Field field, float @Nullable [][] last, int round, long seed) {
    Departures departures = baseline.departures();
    float[][] sample = last == null ? departures.observed() : last;
    float[][] volatility = departures.volatilities(sample, baseline.cycles(), baseline.spread());
    if (baseline.missingShare() > 0) {
      sample =
          new FieldSolver(field, departures.weight(), volatility)
              .solve(
                  departures.observed(),
                  sample,
                  Seeds.random(seed, "gaps", round),
                  FieldSolver.ROUGH);
    }
    int[] columns = baseline.columns();
    int parents = Math.max(FEWEST_PARENTS, Math.min(USUAL_PARENTS, columns.length / ROWS_A_PARENT));
    FieldFit regressions =
        new FieldFit(
            sample,
            weights(departures, volatility, baseline.end()),
            baseline.latentVariances(departures),
            Kinship.of(sample, baseline.spread().persistence(), columns, parents, seed),
            baseline.late());
    return new Imputation(baseline, regressions, regressions.choose());
  }

  /** An observed cell is a target if the stretch has its recent past and its next step. */
  private static float[][] weights(Departures departures, float[][] volatility, int end) {
    float[][] weights = departures.series().zeros();
    for (int node = 0; node < weights.length; node++) {
      for (int t = Stretch.LEAD + 3; t < end - 1; t++) {
        weights[node][t] = departures.weight()[node][t] == 0 ? 0 : 1 / volatility[node][t];
      }
    }
    return weights;
  }
}
