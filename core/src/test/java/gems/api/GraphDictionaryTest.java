package gems.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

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
}
