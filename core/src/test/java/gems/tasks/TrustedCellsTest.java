package gems.tasks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import gems.data.Signals;
import gems.model.Model;
import gems.model.NodeExtents;
import gems.train.Planted;
import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TrustedCellsTest {
  private static final int SIZE = 16;
  private static final int NODE = 5;
  private static final int CELL = 3 * SIZE + NODE;
  private static final Signals TRAIN = drawn(240, 1);
  private static final Signals LATER = drawn(40, 2);
  private static final Model MODEL = train(TRAIN);

  private static Signals drawn(int count, long seed) {
    return Planted.mapped(
        Planted.gaussian(Planted.covariance(SIZE, 3, 0.2), count, seed), value -> value + 20);
  }

  private static Model train(Signals signals) {
    return Planted.train(signals, "iterations", "2", "split", "time");
  }

  private static Signals with(Signals signals, int cell, double value) {
    double[] values = signals.values().clone();
    values[cell] = value;
    return new Signals(SIZE, values);
  }

  @ParameterizedTest
  @ValueSource(doubles = {99999, -150, 9.97e36, 1e300})
  void aWildCellIsAGapToEveryEstimateAndIsScored(double value) {
    Signals gappy = with(Planted.hidden(LATER, 0.2, 3), CELL, Double.NaN);
    Signals wild = with(gappy, CELL, value);
    for (Model model : List.of(MODEL, MODEL.withoutPart("extents"))) {
      Signals filled = new Inpainter(model).inpaint(gappy);
      assertThat(new Inpainter(model).inpaint(wild).values())
          .isEqualTo(with(filled, CELL, value).values());
      for (UnaryOperator<Signals> task :
          List.<UnaryOperator<Signals>>of(
              new Denoiser(model)::denoise,
              signals -> new Approximator(model).reconstruct(signals, 3, 0))) {
        assertThat(task.apply(wild).values()).isEqualTo(task.apply(gappy).values());
      }
      assertThat(new Approximator(model).errors(wild, new int[] {3}).rmse(0))
          .isEqualTo(new Approximator(model).errors(gappy, new int[] {3}).rmse(0));

      Score usual = new Scorer(model).score(gappy).get(3);
      for (Score score :
          List.of(
              new Scorer(model).score(wild).get(3),
              new Scorer(model).score(wild.slice(3, 4)).get(0))) {
        assertThat(score.value()).isGreaterThan(4).isFinite();
        assertThat(score.nodes()).containsExactly(NODE, usual.nodes()[0], usual.nodes()[1]);
        assertThat(score.deviations()[0]).isCloseTo(value - LATER.values()[CELL], within(1.0));
      }
    }
  }

  @Test
  void wildCellsInTrainingRaiseTheErrorByUnderATenth() {
    Signals wild =
        with(with(with(TRAIN, CELL, 99999), 1000, -400), TRAIN.values().length - 2, 1e200);
    Model model = train(wild);
    assertThat(model.scaling().scale()).isCloseTo(MODEL.scaling().scale(), within(0.01));
    Signals gappy = Planted.hidden(LATER, 0.3, 4);
    assertThat(Planted.rmse(new Inpainter(model).inpaint(gappy), LATER))
        .isLessThan(1.1 * Planted.rmse(new Inpainter(MODEL).inpaint(gappy), LATER));
    assertThat(new Scorer(model).score(wild.slice(3, 4)).get(0).nodes()[0]).isEqualTo(NODE);
  }

  @Test
  void aShiftOfAllValuesIsNotWild() {
    Signals shifted = Planted.mapped(LATER, value -> 100 * value);
    assertThat(new TrustedCells(MODEL).of(shifted)).isSameAs(shifted);
  }

  @Test
  void aNodeWithoutTrainingValuesIsPassedThroughAndCountsForNothing() {
    Model recorded = train(Planted.withNode(TRAIN, NODE, value -> Double.NaN));
    Signals alive = Planted.withNode(Planted.hidden(LATER, 0.1, 5), NODE, value -> value + 7);
    Signals dead = Planted.withNode(alive, NODE, value -> Double.NaN);
    for (Model model : List.of(recorded, recorded.withoutPart("extents"))) {
      assertThat(NodeExtents.of(model).unseen()).containsExactly(NODE);
      assertThat(new Scorer(model).score(alive))
          .usingRecursiveComparison()
          .isEqualTo(new Scorer(model).score(dead));
      for (UnaryOperator<Signals> task :
          List.<UnaryOperator<Signals>>of(
              new Inpainter(model)::inpaint,
              new Denoiser(model)::denoise,
              signals -> new Approximator(model).reconstruct(signals, 3, 0))) {
        double[] expected = task.apply(dead).values();
        for (int cell = NODE; cell < expected.length; cell += SIZE) {
          expected[cell] =
              Double.isNaN(alive.values()[cell]) ? expected[cell] : alive.values()[cell];
        }
        assertThat(task.apply(alive).values()).isEqualTo(expected);
      }
    }
  }

  @Test
  void aNodeThatBeginsAmongTheHeldOutSignalsHidesNoFault() {
    Signals late = Planted.withNode(TRAIN, NODE, value -> value + 10);
    for (int row = 0; row < late.count() - 20; row++) {
      late.values()[row * SIZE + NODE] = Double.NaN;
    }
    Model model = train(late);
    assertThat(NodeExtents.of(model).unseen()).isEmpty();
    Signals later = Planted.withNode(LATER, NODE, value -> Double.NaN);
    Signals faulty = with(later, CELL + 4, later.values()[CELL + 4] + 3);
    assertThat(new Scorer(model).score(faulty).get(3).value()).isGreaterThan(2);
  }
}
