package gems.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import breeze.linalg.DenseMatrix;
import gems.api.GraphDictionary.Code;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class GraphDictionaryTest {
  private static final int SIZE = 24;
  private static final DictionaryLearner LEARNER =
      new DictionaryLearner()
          .withCoordinates(IntStream.range(0, SIZE).asDoubleStream().toArray(), new double[SIZE])
          .with("atoms", 30)
          .with("sparsity", 3)
          .with("atom-sparsity", 8);
  private static final GraphDictionary DICTIONARY = LEARNER.learn(waves(0, 200));
  private static final double[][] UNSEEN = waves(1, 40);

  private static double[][] waves(long seed, int count) {
    Random random = new Random(seed);
    double[][] rows = new double[count][SIZE];
    for (double[] row : rows) {
      double phase = 7 * random.nextDouble();
      Arrays.setAll(
          row, node -> 50 + 10 * Math.sin(node / 4.0 + phase) + 0.1 * random.nextGaussian());
    }
    return rows;
  }

  private static double rmse(double[][] first, double[][] second) {
    return Math.sqrt(
        IntStream.range(0, first.length * SIZE)
            .mapToDouble(i -> Math.pow(first[i / SIZE][i % SIZE] - second[i / SIZE][i % SIZE], 2))
            .average()
            .orElseThrow());
  }

  @Test
  void aSignalIsTheMeanPlusItsAtoms() {
    List<GraphDictionary.Code> codes = DICTIONARY.encode(UNSEEN);
    double[] sum = DICTIONARY.mean();
    for (int i = 0; i < codes.get(0).atoms().length; i++) {
      double[] atom = DICTIONARY.atom(codes.get(0).atoms()[i]);
      double value = codes.get(0).values()[i];
      Arrays.setAll(sum, node -> sum[node] + value * atom[node]);
    }
    assertThat(DICTIONARY.decode(codes)[0]).containsExactly(sum, within(1e-4));
    assertThat(rmse(DICTIONARY.decode(codes), UNSEEN)).isLessThan(0.12);
    assertThat(DICTIONARY.settings()).containsEntry("atoms", "30").containsEntry("pursuit", "ormp");
  }

  @Test
  void anErrorTargetIsMetByEverySignal() {
    double[][] decoded = DICTIONARY.decode(DICTIONARY.encodeWithin(UNSEEN, 0.06));
    for (int i = 0; i < UNSEEN.length; i++) {
      assertThat(rmse(new double[][] {decoded[i]}, new double[][] {UNSEEN[i]}))
          .isBetween(0.02, 0.0601);
    }
  }

  @Test
  void denoisesFillsAndScores() {
    Random random = new Random(2);
    double[][] noisy =
        Arrays.stream(UNSEEN)
            .map(
                row -> Arrays.stream(row).map(value -> value + 2 * random.nextGaussian()).toArray())
            .toArray(double[][]::new);
    assertThat(rmse(DICTIONARY.denoise(noisy, 2), UNSEEN)).isLessThan(0.8);
    assertThat(rmse(DICTIONARY.denoise(noisy), UNSEEN)).isLessThan(0.8);

    double[][] damaged = {UNSEEN[0].clone(), UNSEEN[1].clone()};
    damaged[0][5] = Double.NaN;
    damaged[1][9] += 5;
    assertThat(DICTIONARY.inpaint(damaged)[0][5]).isCloseTo(UNSEEN[0][5], within(0.4));
    List<GraphDictionary.Unusualness> scores = DICTIONARY.score(damaged);
    assertThat(scores.get(1).score()).isGreaterThan(scores.get(0).score() + 1);
    assertThat(scores.get(1).nodes()[0]).isEqualTo(9);
  }

  @Test
  void messagesNameWhatTheCallerTyped() {
    assertThatThrownBy(() -> LEARNER.with("atom-sparsity", 0))
        .hasMessage("atom-sparsity must be at least 1, not '0'.");
    assertThatThrownBy(() -> LEARNER.with("method", "ksvd").with("alpha", 1).learn(UNSEEN))
        .hasMessage("method ksvd has no regularisers; alpha and beta need method gems or dgrdl.");
    assertThatThrownBy(() -> new DictionaryLearner().with("tree", "map").learn(UNSEEN))
        .hasMessageContainingAll("withCoordinates", "withEdges");
    assertThatThrownBy(() -> DICTIONARY.encodeWithin(UNSEEN, -1))
        .hasMessageStartingWith("maxError must");
    assertThatThrownBy(() -> DICTIONARY.denoise(UNSEEN, -1))
        .hasMessageStartingWith("noiseSigma must");
    GraphDictionary bare = LEARNER.with("calibrate", false).with("iterations", 1).learn(UNSEEN);
    assertThatThrownBy(() -> bare.denoise(UNSEEN))
        .hasMessageContainingAll("with calibrate=false", "without noiseSigma");
  }

  @Test
  void badInputNamesItsCause() {
    assertThatThrownBy(() -> LEARNER.with("atom", 3)).hasMessageContaining("'atom'");
    assertThatThrownBy(() -> LEARNER.learn(new double[30][5]))
        .hasMessageContaining("24")
        .hasMessageContaining("5");
    assertThatThrownBy(
            () ->
                LEARNER.withEdges(new int[] {0}, new int[] {SIZE}, new double[] {1}).learn(UNSEEN))
        .isInstanceOf(IllegalArgumentException.class);
    assertThatThrownBy(() -> DICTIONARY.encode(new double[1][3])).hasMessageContaining("3 nodes");
  }

  @Test
  void typedSettersAreTheNamedSettings() {
    DictionaryLearner typed =
        new DictionaryLearner()
            .withAtoms(20)
            .withSparsity(2)
            .withAtomSparsity(5)
            .withIterations(1)
            .withSeed(1L << 40)
            .withLocal(false)
            .withTuning(false)
            .withEqualSteps(true);
    assertThat(typed.learn(UNSEEN).settings())
        .containsAllEntriesOf(
            Map.of(
                "atoms", "20",
                "sparsity", "2",
                "atom-sparsity", "5",
                "iterations", "1",
                "seed", "1099511627776",
                "local", "false",
                "time", "rows"));
    assertThatThrownBy(() -> typed.withAtomSparsity(0))
        .hasMessage("withAtomSparsity must be at least 1, not '0'.");
    assertThatThrownBy(() -> typed.withSparsity(21).learn(UNSEEN))
        .hasMessage("withSparsity 21 is more than the 20 atoms.");
  }

  @Test
  void aListenerHearsOfEachStepAndOfWildCellsAndMayStopTheRun() {
    List<ProgressListener.Step> steps = new ArrayList<>();
    List<String> warnings = new ArrayList<>();
    double[][] signals = waves(3, 60);
    signals[7][2] = -9999;
    LEARNER
        .withIterations(3)
        .withProgress(
            new ProgressListener() {
              @Override
              public void onStep(Step step) {
                steps.add(step);
              }

              @Override
              public void onWarning(String warning) {
                warnings.add(warning);
              }
            })
        .learn(signals);
    assertThat(steps).extracting(ProgressListener.Step::number).containsExactly(1, 2, 3, 1, 2, 3);
    assertThat(steps.get(2).heldOutError()).isBetween(0.05, 1.0);
    assertThat(steps).allMatch(step -> step.most() == 3 && step.error() > 0 && !step.isTrial());
    assertThat(warnings).singleElement().asString().contains("NaN in place of -9999");

    RuntimeException stop = new CancellationException();
    DictionaryLearner stopped =
        LEARNER
            .withTuning(true)
            .withProgress(
                step -> {
                  assertThat(step.isTrial()).isTrue();
                  throw stop;
                });
    assertThatThrownBy(() -> stopped.learn(UNSEEN)).isSameAs(stop);
  }

  @Test
  void theMatrixTimesACodeIsItsSignal() {
    DenseMatrix<Object> matrix = DICTIONARY.matrix();
    assertThat(List.of(matrix.rows(), matrix.cols())).containsExactly(SIZE, 30);
    double[] expected = DICTIONARY.mean();
    Arrays.setAll(
        expected,
        node ->
            expected[node]
                + 3 * (double) matrix.apply(node, 29)
                - 2 * (double) matrix.apply(node, 4));
    Code unordered = Code.of(new int[] {29, 4, 29}, new double[] {1, -2, 2});
    assertThat(DICTIONARY.decode(List.of(unordered))[0]).containsExactly(expected, within(1e-5));
    assertThat(DICTIONARY.decode(List.of())).isEmpty();
  }

  @Test
  void savesAndLoadsWithoutHarmingOtherFiles(@TempDir Path folder) throws IOException {
    Path model = folder.resolve("model");
    DICTIONARY.save(model);
    GraphDictionary loaded = GraphDictionary.load(model);
    assertThat(loaded.denoise(UNSEEN)).isEqualTo(DICTIONARY.denoise(UNSEEN));
    assertThat(loaded.settings()).isEqualTo(DICTIONARY.settings());

    List<String> ids = IntStream.range(0, SIZE).mapToObj(node -> "s" + node).toList();
    GraphDictionary other = LEARNER.withNodeIds(ids).withIterations(1).learn(UNSEEN);
    assertRefused(() -> other.save(model), "already holds a model. Give overwrite=true");
    Path report = Files.writeString(model.resolve("report.html"), "of the old model");
    other.save(model, true);
    assertThat(GraphDictionary.load(model).nodes()).isEqualTo(ids);
    assertThat(report).doesNotExist();
    assertRefused(() -> other.save(folder, true), "is not a model folder");
    assertRefused(() -> GraphDictionary.load(folder.resolve("none")), "does not exist");
  }

  @Test
  void badArgumentsGetTheUsualException() {
    assertRefused(() -> decode(new int[] {30}, 1), "Code 0 has atom 30, but the atoms are 0 to 29");
    assertRefused(() -> decode(new int[] {-1}, 1), "atom -1");
    assertRefused(() -> decode(new int[] {1, 2}, 1), "2 atoms, but 1 values");
    assertRefused(() -> decode(new int[] {1}, Double.NaN), "not finite");
    assertRefused(() -> DICTIONARY.atom(30), "no atom 30");
    assertRefused(() -> DICTIONARY.encode(null), "signals is null");
    assertRefused(() -> DICTIONARY.inpaint(new double[][] {UNSEEN[0], null}), "Signal 1 is null");
    assertRefused(() -> DICTIONARY.score(new double[][] {{1 / 0.0}}), "infinite at node 0");
    assertRefused(() -> DICTIONARY.encode(UNSEEN, 31), "sparsity 31");
    assertRefused(() -> LEARNER.with("atoms", null), "atoms is null");
    assertRefused(() -> LEARNER.withNodeIds(List.of("a", "a")), "twice");
    assertRefused(() -> LEARNER.withNodeIds(List.of("a")).learn(UNSEEN), "1 nodes have ids");
    assertRefused(() -> LEARNER.learn(UNSEEN, Collections.nCopies(40, null)), "Time 0 is null");
  }

  private static void decode(int[] atoms, double... values) {
    DICTIONARY.decode(List.of(Code.of(atoms, values)));
  }

  private static void assertRefused(ThrowingCallable call, String cause) {
    assertThatThrownBy(call)
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(cause)
        .hasMessageNotContaining("--");
  }
}
