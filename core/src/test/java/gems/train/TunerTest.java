package gems.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import gems.data.BadInputException;
import gems.data.Log;
import gems.data.Signals;
import gems.model.Model;
import gems.tasks.Approximator;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TunerTest {
  /**
   * Each signal is one of twelve rough patterns, which the order of the nodes says nothing about.
   */
  private static final Signals SIGNALS = patterns(300, 1);

  private static Signals patterns(int count, long seed) {
    double[][] patterns = Planted.noisy(new Signals(64, new double[12 * 64]), 1, 0).rows();
    Random random = new Random(seed);
    return Planted.noisy(
        Signals.of(random.ints(count, 0, 12).mapToObj(i -> patterns[i]).toArray(double[][]::new)),
        0.05,
        seed);
  }

  private static Model tune(Log log, String... words) {
    return Planted.train(
        SIGNALS,
        log,
        Stream.concat(Stream.of("tune", "true", "calibrate", "false"), Stream.of(words))
            .toArray(String[]::new));
  }

  @Test
  void findsThatOneAtomASignalIsEnoughAndKeepsWhatWasGiven() {
    List<String> lines = new ArrayList<>();
    Model model = tune(lines::add, "method", "ksvd", "atoms", "32", "size-price", "0.1");
    assertThat(model.sparsity()).isLessThanOrEqualTo(2);
    assertThat(model.atoms().columns()).isEqualTo(32);
    assertThat(lines)
        .anyMatch(
            line -> line.startsWith("tuning chose --sparsity " + model.sparsity() + " after"));
  }

  @Test
  void lowersTheErrorOnNewSignals() {
    Signals test = patterns(100, 2);
    ToDoubleFunction<Model> error =
        model -> new Approximator(model).errors(test, new int[] {1}).rmse(0);
    String[] given = {
      "method", "gems-hd", "basis", "haar", "tree", "map", "sparsity", "1", "atoms", "60"
    };
    assertThat(error.applyAsDouble(tune(Log.SILENT, given)))
        .isLessThan(0.5 * error.applyAsDouble(Planted.train(SIGNALS, given)));
  }

  @Test
  void atomsThatSaveLessThanTheirPriceAreDropped() {
    Signals noise = Planted.noisy(new Signals(64, new double[300 * 64]), 1, 3);
    Function<String, Integer> atoms =
        price ->
            Planted.train(
                    noise,
                    "tune",
                    "true",
                    "calibrate",
                    "false",
                    "method",
                    "ksvd",
                    "sparsity",
                    "2",
                    "size-price",
                    price)
                .atoms()
                .columns();
    assertThat(atoms.apply("0.1")).isEqualTo(128 / 8);
    assertThat(atoms.apply("0")).isGreaterThanOrEqualTo(128);
  }

  @ParameterizedTest
  @ValueSource(strings = {"gems", "dgrdl", "haar"})
  void staysWithinItsBudgetAndRepeatsItself(String method) {
    List<String> lines = new ArrayList<>();
    Model model = tune(lines::add, "method", method, "tune-trials", "3", "iterations", "1");
    assertThat(lines.stream().filter(line -> line.startsWith("trial "))).hasSize(3);
    assertThat(tune(Log.SILENT, "method", method, "tune-trials", "3", "iterations", "1").settings())
        .isEqualTo(model.settings());
  }

  @Test
  void needsHeldOutSignals() {
    assertThatThrownBy(() -> tune(Log.SILENT, "holdout", "0"))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("--holdout");
  }
}
