package gems.tasks;

import static gems.train.Planted.hidden;
import static gems.train.Planted.noisy;
import static gems.train.Planted.rmse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import gems.data.BadInputException;
import gems.data.LocalPartitions;
import gems.data.Signals;
import gems.gaussian.FactorModel;
import gems.model.Model;
import gems.train.Planted;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Denoising and filling with trained models, against the best that can be done. */
class RepairTest {
  private static final int SIZE = 40;
  private static final RealMatrix COVARIANCE = Planted.covariance(SIZE, 5, 0.2);
  private static final Signals TRAIN = Planted.gaussian(COVARIANCE, 600, 1);
  private static final Signals TEST = Planted.gaussian(COVARIANCE, 150, 2);
  private static final Model MODEL = Planted.train(TRAIN, "iterations", "3");

  private static void assertNearOracle(Model model, double slack) {
    Signals noisy = noisy(TEST, 1, 3);
    Signals incomplete = hidden(TEST, 0.5, 4);
    assertThat(rmse(new Denoiser(model).denoise(noisy, 1), TEST))
        .isLessThan(slack * rmse(Planted.oracle(COVARIANCE, noisy, 1), TEST));
    assertThat(rmse(new Inpainter(model).inpaint(incomplete), TEST))
        .isLessThan(slack * rmse(Planted.oracle(COVARIANCE, incomplete, 0), TEST));
  }

  @ParameterizedTest
  @ValueSource(strings = {"gems", "gems-hd", "ksvd", "dgrdl", "polynomial", "haar"})
  void everyMethodComesNearTheOracle(String method) {
    assertNearOracle(Planted.train(TRAIN, "method", method, "iterations", "1"), 1.05);
  }

  @Test
  void neitherAMemorisingDictionaryNorNoCentringMisleadsCalibration() {
    assertNearOracle(
        Planted.train(
            TRAIN.slice(0, 150),
            "method",
            "ksvd",
            "atoms",
            "150",
            "holdout",
            "0",
            "iterations",
            "1"),
        1.1);
    Model uncentred =
        Planted.train(
            Planted.mapped(TRAIN, value -> value + 20), "center", "false", "iterations", "1");
    Signals noisy = noisy(TEST, 1, 3);
    Signals denoised =
        new Denoiser(uncentred).denoise(Planted.mapped(noisy, value -> value + 20), 1);
    assertThat(rmse(Planted.mapped(denoised, value -> value - 20), TEST))
        .isLessThan(1.05 * rmse(Planted.oracle(COVARIANCE, noisy, 1), TEST));
  }

  @ParameterizedTest
  @CsvSource({"0.3, 0", "1, 0", "30, 0", "1, 0.4"})
  void noiseIsEstimatedAndRemovedWithOrWithoutGaps(double sigma, double share) {
    Signals damaged = hidden(noisy(TEST, sigma, 5), share, 6);
    Denoiser denoiser = new Denoiser(MODEL);
    assertThat(denoiser.noise(denoiser.evidence(damaged), OptionalDouble.empty()).sigma())
        .isCloseTo(sigma, withinPercentage(8));
    assertThat(rmse(denoiser.denoise(damaged), TEST))
        .isLessThan(1.08 * rmse(Planted.oracle(COVARIANCE, damaged, sigma), TEST));
  }

  @Test
  void noiseThatTheTrainingSignalsShareIsRemovedToo() {
    Signals noisy = noisy(TRAIN, 1, 7);
    Denoiser denoiser = new Denoiser(Planted.train(noisy, "iterations", "1"));
    double best = rmse(Planted.oracle(COVARIANCE, noisy, 1), TRAIN);
    assertThat(rmse(denoiser.denoise(noisy), TRAIN)).isLessThan(1.25 * best);
    assertThat(rmse(denoiser.denoise(noisy, 1), TRAIN)).isLessThan(1.25 * best);
    Denoiser.Noise inParts = denoiser.noise(LocalPartitions.split(noisy, 3), OptionalDouble.of(1));
    assertThat(denoiser.denoise(noisy, 1).values())
        .containsExactly(denoiser.denoise(noisy, inParts).values(), within(1e-4));
  }

  @Test
  void theDictionaryCarriesSignalsThatAreSparse() {
    Random random = new Random(8);
    double[][] atoms = noisy(new Signals(SIZE, new double[60 * SIZE]), 1, 9).rows();
    Signals sparse =
        Signals.of(
            Stream.generate(
                    () -> {
                      double[] signal = new double[SIZE];
                      random
                          .ints(2, 0, atoms.length)
                          .forEach(
                              atom -> {
                                double amount = random.nextGaussian();
                                Arrays.setAll(
                                    signal, node -> signal[node] + amount * atoms[atom][node]);
                              });
                      return signal;
                    })
                .limit(1600)
                .toArray(double[][]::new));
    Model model =
        Planted.train(sparse.slice(0, 1500), "method", "ksvd", "sparsity", "2", "iterations", "20");
    Signals test = sparse.slice(1500, 1600);
    Set<Part> others = Set.of(Part.GAUSSIAN, Part.EXEMPLARS, Part.MARKOV);
    Signals noisy = noisy(test, 0.5, 10);
    assertThat(rmse(new Denoiser(model).denoise(noisy, 0.5), test))
        .isLessThan(0.7 * rmse(new Denoiser(model, others).denoise(noisy, 0.5), test));
    Signals incomplete = hidden(test, 0.3, 11);
    assertThat(rmse(new Inpainter(model).inpaint(incomplete), test))
        .isLessThan(0.5 * rmse(new Inpainter(model, others).inpaint(incomplete), test));
  }

  @Test
  void observedCellsKeepTheirBitsAndDeadSensorsAreFilled() {
    Signals dead = Planted.withNode(TEST, 7, value -> Double.NaN);
    Signals filled = new Inpainter(MODEL).inpaint(dead);
    assertThat(Planted.withNode(filled, 7, value -> Double.NaN).values()).isEqualTo(dead.values());
    assertThat(rmse(filled, TEST))
        .isLessThan(1.1 * rmse(Planted.oracle(COVARIANCE, dead, 0), TEST));
    assertThat(new Denoiser(MODEL).denoise(TEST, 0).values()).isEqualTo(TEST.values());
  }

  @Test
  void anEmptySignalOrEndlessNoiseGivesTheMean() {
    Signals mean = new Signals(SIZE, MODEL.scaling().mean());
    assertThat(rmse(new Inpainter(MODEL).inpaint(hidden(mean, 1, 0)), mean)).isLessThan(0.5);
    assertThat(rmse(new Denoiser(MODEL).denoise(noisy(mean, 1e6, 0), 1e6), mean)).isLessThan(0.5);
  }

  @Test
  void aFillValueIsAGapAndSignalsOutOfAllProportionAreRefused() {
    Signals marked = hidden(Planted.withNode(TEST, 30, value -> 9.97e36), 0.3, 0);
    assertThat(new Denoiser(MODEL).denoise(marked).values())
        .isEqualTo(
            new Denoiser(MODEL)
                .denoise(Planted.withNode(marked, 30, value -> Double.NaN))
                .values());
    assertThatThrownBy(
            () -> new Denoiser(MODEL).denoise(Planted.mapped(TEST, value -> 1e15 * value)))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("out of all proportion");
  }

  @Test
  void aSignalsResultDoesNotDependOnItsNeighbours() {
    Signals damaged = hidden(noisy(TEST, 0.3, 12), 0.2, 13);
    Denoiser denoiser = new Denoiser(MODEL);
    Denoiser.Noise noise = new Denoiser.Noise(0.3, 0.3);
    assertThat(denoiser.denoise(damaged.slice(9, 10), noise).values())
        .containsExactly(denoiser.denoise(damaged, noise).row(9), within(1e-4));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.1, 0.3, 1})
  void aKnownLevelServesSignalsThatComeOneAtATime(double sigma) {
    Signals noisy = noisy(TEST, sigma, 12);
    Denoiser denoiser = new Denoiser(MODEL);
    List<Signals> singly =
        IntStream.range(0, noisy.count())
            .mapToObj(i -> denoiser.denoise(noisy.slice(i, i + 1), sigma))
            .toList();
    assertThat(rmse(Signals.join(noisy.size(), singly), TEST))
        .isCloseTo(rmse(denoiser.denoise(noisy, sigma), TEST), withinPercentage(3));
  }

  @ParameterizedTest
  @CsvSource({"1e-9, 0", "1e12, 0", "1, 1e6"})
  void unitsDoNotMatter(double factor, double shift) {
    Model model =
        Planted.train(Planted.mapped(TRAIN, value -> value * factor + shift), "iterations", "3");
    Signals noisy = noisy(TEST, 1, 3);
    Signals denoised =
        new Denoiser(model).denoise(Planted.mapped(noisy, value -> value * factor + shift));
    assertThat(
            rmse(
                Planted.mapped(denoised, value -> (value - shift) / factor),
                new Denoiser(MODEL).denoise(noisy)))
        .isLessThan(0.01);
  }

  @Test
  void tinyAndDegenerateSetsGiveFiniteResults() {
    for (int size : new int[] {1, 2, 9}) {
      for (int count : new int[] {1, 2, 24}) {
        Signals varied = Planted.gaussian(Planted.covariance(size, 2, 0.1), count, 14);
        Signals repeated =
            Signals.join(
                size, Collections.nCopies(count, Planted.mapped(varied.slice(0, 1), Math::rint)));
        Signals incomplete = hidden(varied, 0.5, 15);
        incomplete.values()[0] = 1;
        for (Signals train :
            List.of(varied, repeated, incomplete, Planted.withNode(varied, 0, value -> 0))) {
          Model model = Planted.train(train, "iterations", "1");
          Signals damaged = Signals.join(size, List.of(varied, hidden(varied, 0.5, 16)));
          assertThat(Arrays.stream(new Denoiser(model).denoise(damaged).values()))
              .allMatch(value -> Math.abs(value) < 100);
          assertThat(Arrays.stream(new Inpainter(model).inpaint(damaged).values()))
              .allMatch(value -> Math.abs(value) < 100);
          assertThat(new Scorer(model).score(varied))
              .allMatch(score -> Double.isFinite(score.value()));
        }
      }
    }
  }

  @Test
  void anUncalibratedModelUsesItsDictionaryAndSaysWhatItCannotDo() {
    Model model = Planted.train(TRAIN, "calibrate", "false", "iterations", "3");
    assertThat(Calibration.storedNumbers(model)).isZero();
    // The planted factors span the graph, which suits global atoms a little better.
    assertNearOracle(model, 1.75);
    assertNearOracle(
        Planted.train(TRAIN, "calibrate", "false", "iterations", "3", "local", "false"), 1.6);
    assertThatThrownBy(() -> new Denoiser(model).denoise(TEST))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("--noise-sigma");
    assertThatThrownBy(() -> new Scorer(model))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("--no-calibrate");
  }

  @Test
  void partsCanBeLeftOutOfTheModel() {
    Model model = Planted.train(TRAIN, "exemplars", "0", "iterations", "1");
    assertThat(FactorModel.of(model).exemplars()).isEmpty();
    assertNearOracle(model, 1.05);
    assertThat(
            FactorModel.of(Planted.train(TRAIN, "gaussian-rank", "0", "iterations", "1"))
                .loadings())
        .isEmpty();
  }
}
