package gems.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SequenceScoreTest {
  private static final int TRAINED = 1200;
  private static final int LATER = 1000;
  private static final DictionaryLearner LEARNER = new DictionaryLearner().with("iterations", 2);
  private static final GraphDictionary MODEL = learn((hour, node, value) -> value);

  private interface Change {
    double of(int hour, int node, double value);
  }

  /** Changed rows, whose hours are counted from the first of them. */
  private static double[][] rows(int from, int count, Change change) {
    double[][] rows = Tides.rows(from, from + count);
    for (int hour = 0; hour < count; hour++) {
      for (int node = 0; node < Tides.SIZE; node++) {
        rows[hour][node] = change.of(hour, node, rows[hour][node]);
      }
    }
    return rows;
  }

  private static GraphDictionary learn(Change change) {
    return LEARNER.learn(rows(0, TRAINED, change), Tides.times(0, TRAINED));
  }

  private static Sequence later(GraphDictionary model, int count, Change change) {
    return model.sequence(rows(TRAINED, count, change), Tides.times(TRAINED, TRAINED + count));
  }

  private static double[] scores(Sequence sequence) {
    return sequence.score().stream().mapToDouble(GraphDictionary.Unusualness::score).toArray();
  }

  private static double shareAbove(double threshold, double[] scores) {
    return (double) Arrays.stream(scores).filter(score -> score > threshold).count()
        / scores.length;
  }

  @Test
  void cleanSignalsScoreAsTheScaleSays() {
    double[] scores = scores(later(MODEL, LATER, (hour, node, value) -> value));
    // A tenth, less the margin that is left for later rows.
    assertThat(shareAbove(1, scores)).isBetween(0.025, 0.15);
    assertThat(shareAbove(2, scores)).isLessThan(0.03);
  }

  @Test
  void laterSignalsChangeNoEarlierScore() {
    Change gappy = (hour, node, value) -> (hour + node) % 7 == 0 ? Double.NaN : value;
    double[] all = scores(later(MODEL, 5000, gappy));
    assertThat(all).startsWith(scores(later(MODEL, 4200, gappy)));
    assertThat(all).startsWith(scores(later(MODEL, 30, gappy)));
  }

  @Test
  void keepsTheOrderOfUnsortedRows() {
    double[][] rows = Tides.rows(TRAINED, TRAINED + 50);
    List<LocalDateTime> times = Tides.times(TRAINED, TRAINED + 50);
    int[] order = IntStream.range(0, 50).map(i -> i * 7 % 50).toArray();
    double[] sorted = scores(MODEL.sequence(rows, times));
    assertThat(
            scores(
                MODEL.sequence(
                    Arrays.stream(order).mapToObj(i -> rows[i]).toArray(double[][]::new),
                    Arrays.stream(order).mapToObj(times::get).toList())))
        .containsExactly(Arrays.stream(order).mapToDouble(i -> sorted[i]).toArray());
  }

  @Test
  void aSmallFaultThatLastsIsFoundAndOneRowOfItIsNot() {
    double size = 2.5 * Tides.NOISE;
    double[] lasting =
        scores(later(MODEL, 340, (hour, node, x) -> node == 4 && hour >= 300 ? x + size : x));
    double[] single =
        scores(later(MODEL, LATER, (hour, node, x) -> node == 4 && hour % 25 == 0 ? x + size : x));
    assertThat(shareAbove(2, Arrays.copyOfRange(lasting, 310, 340))).isGreaterThan(0.6);
    assertThat(shareAbove(2, IntStream.range(0, 40).mapToDouble(i -> single[25 * i]).toArray()))
        .isLessThan(0.25);
  }

  @Test
  void aFaultThatComesAndGoesIsHeldAcrossItsLulls() {
    Change fitful =
        (hour, node, x) ->
            node == 4 && hour >= 200 && hour < 300 && hour % 6 < 3
                ? x + (hour % 2 == 0 ? 12 : -12) * Tides.NOISE
                : x;
    Sequence sequence = later(MODEL, 400, fitful);
    double[] scores = scores(sequence);
    int[] lulls = IntStream.range(215, 300).filter(hour -> hour % 6 > 3).toArray();
    assertThat(shareAbove(2, Arrays.stream(lulls).mapToDouble(hour -> scores[hour]).toArray()))
        .isGreaterThan(0.5);
    assertThat(sequence.score().get(lulls[10]).nodes()).startsWith(4);
    assertThat(shareAbove(2, Arrays.copyOfRange(scores, 315, 400))).isLessThan(0.05);
  }

  @Test
  void aNodeThatAlwaysStraysDoesNotHideASmallFaultThatLasts() {
    Change straying = (hour, node, x) -> node == 9 ? x + 3 * Math.sin(hour / 17.0) : x;
    Sequence sequence =
        later(
            learn(straying),
            360,
            (hour, node, x) ->
                straying.of(
                    TRAINED + hour, node, node == 4 && hour >= 300 ? x + 2 * Tides.NOISE : x));
    assertThat(shareAbove(2, Arrays.copyOfRange(scores(sequence), 315, 360))).isGreaterThan(0.6);
  }

  @Test
  void followsSlowDrift() {
    Change drift = (hour, node, x) -> node == 4 ? x + 5 * Tides.NOISE * hour / 2000 : x;
    assertThat(shareAbove(2, scores(later(MODEL, 2000, drift)))).isLessThan(0.04);
  }

  @Test
  void roundingRaisesNoAlarms() {
    assertThat(shareAbove(2, scores(later(MODEL, LATER, (hour, node, x) -> Math.rint(x)))))
        .isLessThan(0.03);
  }

  @Test
  void aFaultIsStillFoundWhenRoundingTakesAwayTheBestWitness() {
    // Node 0 tells node 4 exactly, but only in its third decimal.
    double[][] rows = Tides.rows(0, TRAINED + 300);
    for (double[] row : rows) {
      row[0] = 3 + row[4] / 1000;
    }
    GraphDictionary model = LEARNER.learn(Arrays.copyOf(rows, TRAINED), Tides.times(0, TRAINED));
    double[][] later = Arrays.copyOfRange(rows, TRAINED, rows.length);
    later[200][4] += 8 * Tides.NOISE;
    for (double[] row : later) {
      Arrays.setAll(row, node -> Math.rint(100 * row[node]) / 100);
    }
    Sequence sequence = model.sequence(later, Tides.times(TRAINED, rows.length));
    assertThat(shareAbove(2, scores(sequence))).isLessThan(0.03);
    assertThat(scores(sequence)[200]).isGreaterThan(2);
    assertThat(sequence.score().get(200).nodes()).startsWith(4);
  }

  @Test
  void aRareCountMayRiseButNotFall() {
    Change rare = (hour, node, x) -> node != 4 ? x : new Random(31L * hour).nextInt(29) / 28;
    GraphDictionary model = learn(rare);
    Change both = (hour, node, x) -> node != 4 ? x : hour == 100 ? 1 : hour == 200 ? -1 : 0;
    double[] scores = scores(later(model, 300, both));
    assertThat(scores[100]).isLessThan(2);
    assertThat(scores[200]).isGreaterThan(2);
  }

  @Test
  void anAlarmEndsWithItsFault() {
    GraphDictionary model = learn((hour, node, x) -> node != 4 ? x : hour % 250 == 9 ? 1 : 0);
    Change on = (hour, node, x) -> node != 4 ? x : hour >= 100 && hour < 160 ? 1 : 0;
    double[] scores = scores(later(model, 300, on));
    assertThat(shareAbove(2, Arrays.copyOfRange(scores, 105, 160))).isGreaterThan(0.9);
    assertThat(shareAbove(2, Arrays.copyOfRange(scores, 175, 300))).isLessThan(0.05);
  }

  @Test
  void findsAFaultAtANodeInSmallUnits() {
    Change units = (hour, node, x) -> node == 4 ? x / 1000 : node == 9 ? 1000 * x : x;
    List<GraphDictionary.Unusualness> scores =
        later(
                learn(units),
                300,
                (hour, node, x) -> units.of(hour, node, node == 4 && hour == 200 ? x + 3 : x))
            .score();
    assertThat(scores.get(200).score()).isGreaterThan(3);
    assertThat(scores.get(200).nodes()).startsWith(4);
  }

  @Test
  void aWildCellIsOneShortEventAtItsNode() {
    Sequence sequence = later(MODEL, 200, (hour, node, x) -> node == 7 && hour == 100 ? 1e30 : x);
    assertThat(sequence.alarms(4))
        .singleElement()
        .satisfies(
            alarm -> {
              assertThat(alarm.start()).isEqualTo(100);
              assertThat(alarm.end()).isEqualTo(100);
              assertThat(alarm.peak()).isEqualTo(scores(sequence)[100]).isFinite();
              assertThat(alarm.nodes()).startsWith(7);
            });
    assertThatIllegalArgumentException().isThrownBy(() -> sequence.alarms(Double.NaN));
  }

  @Test
  void gapsAreNeitherAlarmsNorNamed() {
    Sequence sequence =
        later(MODEL, LATER, (hour, node, x) -> node == 3 || hour % 50 < 5 ? Double.NaN : x);
    assertThat(sequence.score()).allSatisfy(each -> assertThat(each.nodes()).doesNotContain(3));
    assertThat(Arrays.stream(scores(sequence)).filter(Double::isNaN).count()).isEqualTo(LATER / 10);
    assertThat(shareAbove(2, scores(sequence))).isLessThan(0.03);
  }

  @Test
  void rowsWithoutTimesAreScoredToo() {
    Change spike = (hour, node, x) -> node == 7 && hour == 100 ? x + 8 : x;
    double[] scores = scores(MODEL.sequence(rows(TRAINED + 5, 400, spike)));
    assertThat(scores[100]).isGreaterThan(2);
    assertThat(shareAbove(2, scores)).isLessThan(0.04);
  }
}
