package gems.spacetime;

import static org.assertj.core.api.Assertions.assertThat;

import gems.data.LocalPartitions;
import gems.data.Scope;
import gems.model.Scaling;
import gems.time.Clock;
import gems.time.Series;
import gems.time.Stretch;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class FitTest {
  private static final int NODES = 200;
  private static final int ROWS = 70;
  private static final Scaling UNITS = new Scaling(new double[NODES], 1);

  /** Smooth waves on a line, cut off below as the sea is by ice: the more so, the further along. */
  private static Series sea(long seed, double warming) {
    SplittableRandom random = new SplittableRandom(seed);
    int length = Stretch.length(ROWS);
    float[][] values = new float[NODES][length];
    Arrays.stream(values).forEach(series -> Arrays.fill(series, Float.NaN));
    for (int t = Stretch.LEAD; t < Stretch.LEAD + ROWS; t++) {
      double[] waves = IntStream.range(0, 24).mapToDouble(i -> random.nextGaussian()).toArray();
      for (int node = 0; node < NODES; node++) {
        double value = 4 - 7.0 * node / NODES + warming;
        for (int i = 0; i < waves.length; i++) {
          value += 0.5 * waves[i] * Math.exp(-Math.pow(node / 10.0 + 2 - i, 2) / 4);
        }
        values[node][t] = Math.round(1000 * Math.max(-1, value)) / 1000f;
      }
    }
    return new Series(values, LongStream.range(0, length).toArray());
  }

  private static Baseline baseline(Series series) {
    return Baseline.fit(series, Clock.ROWS, UNITS, OptionalLong.of(0), 0);
  }

  @Test
  void theFieldIsTheSameFromAnyNumberOfShares() {
    Imputation round = Imputation.first(baseline(sea(1, 0)), 0);
    FieldFit.Fields joined =
        FieldFit.Fields.join(
            IntStream.range(0, 7)
                .mapToObj(share -> round.regressions().fit(round.shape(), share, 7))
                .toList());
    assertThat(joined)
        .usingRecursiveComparison()
        .isEqualTo(round.regressions().fit(round.shape(), 0, 1));
  }

  @Test
  void nodesThatStoodStillDoNotThrowTheFillsOnceTheyMove() {
    Gaussians parts;
    try (Scope scope = new Scope()) {
      parts =
          GaussianFit.of(
                  LocalPartitions.of(List.of(sea(1, 0))),
                  Clock.ROWS,
                  UNITS,
                  OptionalLong.of(0),
                  0,
                  scope)
              .collect()
              .get(0)
              .whole();
    }
    Series later = sea(2, 1);
    float[][] gappy = Series.copy(later.values());
    for (int t = 0; t < later.length(); t++) {
      for (int node = 0; node < NODES; node++) {
        gappy[node][t] = (node + 7 * t) % 40 < 12 ? Float.NaN : gappy[node][t];
      }
    }
    float[][] filled = parts.fill(later.withValues(gappy));
    double worst = 0;
    for (int node = 0; node < NODES; node++) {
      for (int t = Stretch.LEAD; t < Stretch.LEAD + ROWS; t++) {
        worst = Math.max(worst, Math.abs(filled[node][t] - later.values()[node][t]));
      }
    }
    assertThat(worst).isLessThan(1);
  }

  @Test
  void aNodeInSmallUnitsIsNotTakenForOneThatStoodStill() {
    Series series = sea(1, 0);
    for (int t = 0; t < series.length(); t++) {
      series.values()[0][t] *= 1e-3f;
    }
    Baseline baseline = baseline(series);
    float[] latent = baseline.latentVariances(baseline.departures());
    assertThat(latent[0]).isLessThan(0.1f);
    assertThat(latent[NODES - 1]).isGreaterThan(0.3f);
  }
}
