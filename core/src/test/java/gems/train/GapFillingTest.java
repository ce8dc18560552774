package gems.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import gems.data.Block;
import gems.data.Dataset;
import gems.data.Log;
import gems.data.Scope;
import gems.data.Signals;
import gems.graph.Nodes;
import gems.learn.Problem;
import gems.model.Scaling;
import gems.settings.Settings;
import gems.tasks.Approximator;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GapFillingTest {
  private static final int SIZE = 30;
  private static final RealMatrix COVARIANCE = Planted.covariance(SIZE, 4, 0.2);
  private static final Signals WHOLE = Planted.gaussian(COVARIANCE, 500, 1);

  private static Signals fill(Signals signals, Log log) {
    Scaling none = new Scaling(new double[SIZE], 1);
    try (Scope scope = new Scope()) {
      return none.undo(
          GapFilling.fill(
                  new Problem(
                      Dataset.of(Block.of(SIZE, none.apply(signals))),
                      null,
                      Nodes.numbered(SIZE),
                      none,
                      null,
                      null),
                  Settings.NONE,
                  scope,
                  log)
              .fit()
              .blocks()
              .collect()
              .get(0)
              .values());
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.2, 0.6})
  void gapsAreFilledNearlyAsWellAsWithTheTrueCovariance(double share) {
    Signals incomplete = Planted.hidden(WHOLE, share, 2);
    assertThat(Planted.rmse(fill(incomplete, Log.SILENT), WHOLE))
        .isLessThan(1.1 * Planted.rmse(Planted.oracle(COVARIANCE, incomplete, 0), WHOLE));
  }

  @Test
  void aNodeNeverObservedFollowsTheOthersAndIsNotZero() {
    List<String> lines = new ArrayList<>();
    Signals filled =
        fill(
            Planted.withNode(Planted.mapped(WHOLE, value -> value + 50), 4, value -> Double.NaN),
            lines::add);
    for (double[] row : filled.rows()) {
      assertThat(row[4])
          .isCloseTo((Arrays.stream(row).sum() - row[4]) / (SIZE - 1), within(1e-3))
          .isGreaterThan(40);
    }
    assertThat(lines).anyMatch(line -> line.startsWith("Warning"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"true", "false"})
  void aFifthMissingCostsLittleTestError(String centred) {
    Signals train = Planted.mapped(WHOLE, value -> value + 10);
    Signals test = Planted.mapped(Planted.gaussian(COVARIANCE, 200, 3), value -> value + 10);
    ToDoubleFunction<Signals> error =
        signals ->
            new Approximator(
                    Planted.train(
                        signals, "center", centred, "iterations", "5", "calibrate", "false"))
                .errors(test, new int[] {5})
                .rmse(0);
    assertThat(error.applyAsDouble(Planted.hidden(train, 0.2, 4)))
        .isLessThan(1.1 * error.applyAsDouble(train));
  }
}
