package gems.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.BiPredicate;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SequenceTest {
  private static final int SIZE = Tides.SIZE;
  private static final DictionaryLearner LEARNER = new DictionaryLearner().with("iterations", 2);
  private static final GraphDictionary MODEL =
      LEARNER.learn(Tides.rows(0, 720), Tides.times(0, 720));
  private static final double[][] LATER = Tides.rows(725, 1205);
  private static final List<LocalDateTime> TIMES = Tides.times(725, 1205);

  private static double[][] hidden(double[][] rows, BiPredicate<Integer, Integer> cells) {
    double[][] gappy = mapped(rows, value -> value);
    for (int cell = 0; cell < rows.length * SIZE; cell++) {
      if (cells.test(cell / SIZE, cell % SIZE)) {
        gappy[cell / SIZE][cell % SIZE] = Double.NaN;
      }
    }
    return gappy;
  }

  private static double[][] mapped(double[][] rows, DoubleUnaryOperator change) {
    return Arrays.stream(rows)
        .map(row -> Arrays.stream(row).map(change).toArray())
        .toArray(double[][]::new);
  }

  private static double[] flat(double[][] rows) {
    return Arrays.stream(rows).flatMapToDouble(Arrays::stream).toArray();
  }

  /** The RMSE over the cells that differ. */
  private static double error(double[][] estimates, double[][] truth) {
    double[] a = flat(estimates);
    double[] b = flat(truth);
    return Math.sqrt(
        IntStream.range(0, a.length)
            .filter(i -> a[i] != b[i])
            .mapToDouble(i -> Math.pow(a[i] - b[i], 2))
            .average()
            .orElseThrow());
  }

  private static double coverage(Sequence.Estimates found, double[][] truth) {
    double[] values = flat(found.values());
    double[] errors = flat(found.errors());
    double[] real = flat(truth);
    return IntStream.range(0, real.length)
        .filter(i -> errors[i] > 0)
        .mapToDouble(i -> Math.abs(values[i] - real[i]) <= 1.645 * errors[i] ? 1 : 0)
        .average()
        .orElseThrow();
  }

  @Test
  void fillsEmptyRowsNearlyAsWellAsTheProcessAllows() {
    double[][] gappy = hidden(LATER, (row, node) -> row % 5 == 2);
    Sequence.Estimates found = MODEL.sequence(gappy, TIMES).inpaint();
    // A bump between two known steps has a deviation of 0.72, and the bumps' squares add to about
    // 1.
    assertThat(error(found.values(), LATER)).isLessThan(0.9);
    assertThat(error(MODEL.inpaint(gappy), LATER)).isGreaterThan(4);
    assertThat(coverage(found, LATER)).isBetween(0.8, 0.97);
    assertThat(found.values()[0]).isEqualTo(LATER[0]);
    assertThat(found.errors()[0]).containsOnly(0);
  }

  @Test
  void errorsGrowWhereTheInputIsRougherThanTheTrainingRows() {
    Random random = new Random(5);
    double[][] rough = mapped(LATER, value -> value + 10 * Tides.NOISE * random.nextGaussian());
    List<BiPredicate<Integer, Integer>> gaps =
        List.of(
            (row, node) -> random.nextInt(5) == 0,
            (row, node) -> row % 37 > 33,
            (row, node) -> node == 2 || node == 8);
    for (BiPredicate<Integer, Integer> gap : gaps) {
      assertThat(coverage(MODEL.sequence(hidden(rough, gap), TIMES).inpaint(), rough))
          .isBetween(0.82, 0.97);
    }
  }

  @Test
  void errorsCoverALongRunOfEmptyRowsAlsoAtTheEnd() {
    double[][] stormy = mapped(LATER, value -> 40 + 2.5 * (value - 40));
    for (int first : new int[] {150, LATER.length - 100}) {
      double[][] gappy = hidden(stormy, (row, node) -> row >= first && row < first + 100);
      assertThat(coverage(MODEL.sequence(gappy, TIMES).inpaint(), stormy)).isBetween(0.75, 0.99);
    }
  }

  @Test
  void orderAndAbsentRowsChangeNothing() {
    double[][] gappy = hidden(LATER, (row, node) -> row % 9 == 4 || (row + node) % 4 == 0);
    double[][] whole = MODEL.sequence(gappy, TIMES).inpaint().values();
    List<Integer> some =
        new ArrayList<>(
            IntStream.range(0, gappy.length).filter(row -> row % 9 != 4).boxed().toList());
    Collections.shuffle(some, new Random(1));
    double[][] shuffled =
        MODEL
            .sequence(
                some.stream().map(row -> gappy[row]).toArray(double[][]::new),
                some.stream().map(TIMES::get).toList())
            .inpaint()
            .values();
    assertThat(shuffled)
        .isDeepEqualTo(some.stream().map(row -> whole[row]).toArray(double[][]::new));
  }

  @Test
  void rowsWithoutTimesFindTheirPlaceInTheCycle() {
    double[][] gappy = hidden(LATER, (row, node) -> row % 40 > 27);
    double timed = error(MODEL.sequence(gappy, TIMES).inpaint().values(), LATER);
    assertThat(error(MODEL.sequence(gappy).inpaint().values(), LATER)).isLessThan(1.02 * timed);
    GraphDictionary byRows = LEARNER.with("time", "rows").learn(Tides.rows(0, 720));
    assertThat(error(byRows.sequence(gappy).inpaint().values(), LATER)).isLessThan(1.1 * timed);
  }

  @Test
  void denoisesBetterThanEachRowAloneAlsoFromNoisyTraining() {
    Random random = new Random(2);
    double[][] noisy = mapped(LATER, value -> value + 2 * random.nextGaussian());
    double byRow = error(MODEL.denoise(noisy, 2), LATER);
    Sequence.Estimates found = MODEL.sequence(noisy, TIMES).denoise();
    assertThat(error(found.values(), LATER)).isLessThan(0.75 * byRow);
    assertThat(coverage(found, LATER)).isBetween(0.8, 0.97);
    assertThat(error(LEARNER.learn(noisy, TIMES).sequence(noisy, TIMES).denoise().values(), LATER))
        .isLessThan(0.9 * byRow);
    assertThat(MODEL.sequence(LATER, TIMES).denoise(0).values()).isDeepEqualTo(LATER);
  }

  @Test
  void learnsFromSkewedSignalsWithGapsAndKeepsToBounds() {
    double[][] skewed = mapped(Tides.rows(0, 720), value -> Math.exp((value - 40) / 6));
    Random random = new Random(4);
    double[][] gappy = hidden(skewed, (row, node) -> random.nextInt(4) == 0 || row % 50 == 7);
    List<LocalDateTime> times = Tides.times(0, 720);
    GraphDictionary model = LEARNER.learn(gappy, times);
    double[][] filled = model.sequence(gappy, times).inpaint().values();
    assertThat(error(filled, skewed)).isLessThan(0.5 * error(model.inpaint(gappy), skewed));
    assertThat(Arrays.stream(flat(filled))).allMatch(value -> value >= 0);
    double[] bounded = flat(model.sequence(gappy, times).within(1, 2).inpaint().values());
    double[] given = flat(gappy);
    double[] free = flat(filled);
    assertThat(IntStream.range(0, free.length))
        .allMatch(
            i ->
                bounded[i]
                    == (Double.isNaN(given[i]) ? Math.max(1, Math.min(2, free[i])) : given[i]));
  }

  @Test
  void survivesConstantDeadAndEmptySeries() {
    double[][] odd = hidden(Tides.rows(0, 40), (row, node) -> node == 3 || (node == 5 && row > 0));
    Arrays.stream(odd).forEach(row -> row[0] = 7);
    List<LocalDateTime> times = Tides.times(0, 40);
    GraphDictionary model = LEARNER.learn(odd, times);
    for (double[][] input : List.of(odd, hidden(odd, (row, node) -> true))) {
      for (Sequence.Estimates found :
          List.of(
              model.sequence(input, times).inpaint(), model.sequence(input, times).denoise(1))) {
        assertThat(Arrays.stream(flat(found.values()))).allMatch(value -> value > 0 && value < 70);
        assertThat(Arrays.stream(flat(found.errors()))).allMatch(Double::isFinite);
      }
    }
  }

  @Test
  void refusesWhatItCannotTreatAsASequence() {
    List<LocalDateTime> daily =
        IntStream.range(0, LATER.length).mapToObj(TIMES.get(0)::plusDays).toList();
    assertThatThrownBy(() -> MODEL.sequence(LATER, daily))
        .hasMessageContainingAll("1 day", "1 hour");
    assertThatThrownBy(() -> MODEL.sequence(LATER, daily.subList(0, 9)))
        .hasMessageContaining("9 times");
    assertThatThrownBy(() -> LEARNER.learn(Tides.rows(0, 40)).sequence(LATER))
        .hasMessageContaining("nothing of time");
  }
}
