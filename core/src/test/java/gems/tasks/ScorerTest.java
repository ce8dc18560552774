package gems.tasks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import gems.data.Signals;
import gems.train.Planted;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;

class ScorerTest {
  private static final RealMatrix COVARIANCE = Planted.covariance(30, 4, 0.2);
  private static final Signals TRAIN = Planted.gaussian(COVARIANCE, 2000, 1);
  private static final Signals TEST = Planted.gaussian(COVARIANCE, 1500, 2);
  private static final Scorer SCORER =
      new Scorer(Planted.train(TRAIN, "iterations", "2", "holdout", "0.4"));

  private static double shareAbove(List<Score> scores, double level) {
    return (double) scores.stream().filter(score -> score.value() > level).count() / scores.size();
  }

  @Test
  void normalSignalsPassEachLevelAsOftenAsItSays() {
    List<Score> scores = SCORER.score(TEST);
    assertThat(shareAbove(scores, Math.log10(2))).isBetween(0.43, 0.57);
    assertThat(shareAbove(scores, 1)).isBetween(0.06, 0.14);
    assertThat(shareAbove(scores, 2)).isBetween(0.002, 0.025);
  }

  @Test
  void gapsInTestOrTrainingRaiseNoAlarms() {
    assertThat(shareAbove(SCORER.score(Planted.hidden(TEST.slice(0, 400), 0.3, 3)), 1))
        .isLessThan(0.15);
    Scorer fromGaps =
        new Scorer(
            Planted.train(Planted.hidden(TRAIN, 0.2, 4), "iterations", "2", "holdout", "0.4"));
    assertThat(shareAbove(fromGaps.score(TEST), 1)).isBetween(0.04, 0.17);
    Score empty = SCORER.score(Planted.hidden(TEST.slice(0, 1), 1, 0)).get(0);
    assertThat(empty.value()).isNaN();
    assertThat(empty.nodes()).isEmpty();
  }

  @Test
  void aFaultWithinTheNodesRangeIsFoundNamedAndSized() {
    Signals faulty =
        Planted.withNode(
            Planted.withNode(TEST.slice(0, 200), 11, value -> value - 1.6),
            12,
            value -> Double.NaN);
    List<Score> scores = SCORER.score(faulty);
    assertThat(shareAbove(scores, 2)).isGreaterThan(0.95);
    assertThat(scores)
        .allMatch(
            score ->
                score.nodes()[0] == 11
                    && Arrays.stream(score.nodes()).noneMatch(node -> node == 12));
    assertThat(scores.stream().mapToDouble(score -> score.deviations()[0]).average().orElseThrow())
        .isCloseTo(-1.6, within(0.15));
  }

  @Test
  void grossFaultsStillRank() {
    assertThat(
            DoubleStream.of(3, 10, 100, 1e4, 1e36)
                .map(
                    fault ->
                        SCORER
                            .score(Planted.withNode(TEST.slice(0, 1), 3, value -> value + fault))
                            .get(0)
                            .value())
                .boxed()
                .toList())
        .isSorted()
        .doesNotHaveDuplicates();
  }

  @Test
  void aUsualPatternAtAnUnusualStrengthIsFound() {
    assertThat(shareAbove(SCORER.score(Planted.mapped(TEST.slice(0, 100), value -> value + 8)), 2))
        .isGreaterThan(0.9);
  }
}
