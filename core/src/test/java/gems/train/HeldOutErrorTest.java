package gems.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import gems.data.Signals;
import gems.model.Model;
import gems.tasks.Approximator;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Held-out signals judge a model by their observed cells, and take no part in making it. */
class HeldOutErrorTest {
  private static final int SIZE = 60;
  private static final RealMatrix COVARIANCE = Planted.covariance(SIZE, 3, 0.5);
  private static final Signals GAPPY = Planted.hidden(Planted.gaussian(COVARIANCE, 800, 1), 0.5, 2);
  private static final String QUICK = "iterations 3 sparsity 2 atoms 20 calibrate false ";

  private static Model train(Signals signals, List<String> log, String flags) {
    return Planted.train(signals, log::add, (QUICK + flags).split(" "));
  }

  @Test
  void gapsDoNotFlatterTheErrorsOfTrainingOrTuning() {
    List<String> log = new ArrayList<>();
    Model model = train(GAPPY, log, "tune true tune-trials 1");
    double truth =
        new Approximator(model).errors(Planted.gaussian(COVARIANCE, 400, 3), new int[] {2}).rmse(0);
    String trial =
        log.stream().filter(line -> line.startsWith("trial 1")).findFirst().orElseThrow();

    assertThat(
            List.of(
                Double.parseDouble(model.facts().get(Training.HELD_OUT_ERROR)),
                model.history().get(2).heldOutError(),
                Double.parseDouble(trial.replaceAll(".*approximation ([^,]+),.*", "$1"))))
        .allSatisfy(error -> assertThat(error).isCloseTo(truth, withinPercentage(7)));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.3})
  void heldOutValuesDoNotReachTheFit(double missing) {
    // With so many signals the model is the one that was learned without the last thousand.
    Signals first =
        Planted.hidden(Planted.gaussian(Planted.covariance(8, 2, 0.5), 10_000, 4), missing, 5);
    double[] values = first.values().clone();
    for (int cell = 9000 * 8; cell < values.length; cell++) {
      values[cell] += cell % 8 - 3;
    }
    String[] flags =
        "split time basis haar atom-sparsity 3 iterations 0 calibrate false".split(" ");
    Model one = Planted.train(first, flags);
    Model other = Planted.train(new Signals(8, values), flags);

    assertThat(other.scaling().mean()).containsExactly(one.scaling().mean(), within(1e-6));
    assertThat(other.atoms().values()).containsExactly(one.atoms().values(), within(1e-3f));
  }

  @Test
  void emptyRowsAreNoJudge() {
    double[] values = GAPPY.values().clone();
    Arrays.fill(values, 600 * SIZE, values.length, Double.NaN);
    List<String> log = new ArrayList<>();

    assertThat(train(new Signals(SIZE, values), log, "split time").facts())
        .doesNotContainKey(Training.HELD_OUT_ERROR)
        .containsEntry("heldOutSignals", "0");
    assertThat(log).anyMatch(line -> line.startsWith("Warning: no signals are held out"));
  }
}
