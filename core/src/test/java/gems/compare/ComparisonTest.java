package gems.compare;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import gems.data.LocalPartitions;
import gems.data.Log;
import gems.data.Partitions;
import gems.data.Signals;
import gems.graph.Graph;
import gems.graph.Nodes;
import gems.graph.Synthetic;
import gems.model.Model;
import gems.settings.LearningSettings;
import gems.settings.Settings;
import gems.settings.TaskSettings;
import gems.tasks.Approximator;
import gems.train.Training;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ComparisonTest {
  private static final int SIZE = 24;
  private static final Synthetic DATA = Synthetic.of(SIZE, 1);
  private static final Settings QUICK =
      Settings.NONE
          .with(LearningSettings.ITERATIONS, 2)
          .with(LearningSettings.SPARSITY, 3)
          .with(TaskSettings.EXEMPLARS, 0)
          .with(LearningSettings.VARIATIONS, 0)
          .with(LearningSettings.ATOM_SPARSITY, 6)
          .with(CompareSettings.NOISE, "0.5,0");

  private static Partitions<Signals> parts(Signals signals) {
    return LocalPartitions.split(signals, 3);
  }

  private static Training.Inputs inputs() {
    return Training.Inputs.of(DATA.nodes(), null);
  }

  private static Signals rows(Signals signals, IntPredicate keep) {
    return Signals.of(
        IntStream.range(0, signals.count())
            .filter(keep)
            .mapToObj(signals::row)
            .toArray(double[][]::new));
  }

  @Test
  void everyMethodRunsAndItsErrorIsThatOfItsModelOnEveryFifthRow() {
    Signals all = DATA.signals(0, 100);
    Signals test = rows(all, row -> row % 5 == 4);
    Comparison.Outcome outcome = Comparison.run(parts(all), inputs(), QUICK, Log.SILENT);
    assertThat(outcome.testSignals()).isEqualTo(20);
    assertThat(outcome.sparsities()).containsExactly(1, 2, 3, 5, 6);
    assertThat(outcome.standings()).hasSize(Contender.values().length).allMatch(MethodResult::ran);
    for (MethodResult each : outcome.standings()) {
      if (each.model() != null && each.approximation().length > 0) {
        double[] fitted = new Approximator(each.model()).reconstruct(test, 3, 0).values();
        double rmse =
            Math.sqrt(
                IntStream.range(0, fitted.length)
                    .mapToDouble(i -> Math.pow(fitted[i] - test.values()[i], 2))
                    .average()
                    .orElseThrow());
        assertThat(each.approximation()[2]).as(each.note()).isCloseTo(rmse, withinPercentage(0.1));
        assertThat(each.denoising()[0]).isCloseTo(rmse, withinPercentage(0.1));
        assertThat(each.denoising()[1]).isGreaterThan(rmse);
        assertThat(each.model().facts()).containsEntry("signals", "80");
      }
    }
  }

  @Test
  void rivalsStayGlobalAndTakeWhatTheSignalsAllowOfTheLocalSizes() {
    Settings settings =
        QUICK
            .with(CompareSettings.METHODS, "default,gems-hd,ksvd")
            .with(LearningSettings.LOCAL, true)
            .with(LearningSettings.ATOMS, 48)
            .with(LearningSettings.SPARSITY, 10);
    assertThat(
            Comparison.run(parts(DATA.signals(0, 10)), inputs(), settings, Log.SILENT).standings())
        .extracting(MethodResult::note)
        .satisfiesExactly(
            own -> assertThat(own).contains("K 48, T 10", "local atoms"),
            paper -> assertThat(paper).contains("K 8, T 8", "global atoms"),
            dense -> assertThat(dense).contains("K 8, T 8"));
  }

  @Test
  void nothingIsChosenOnTheTestSignals() {
    Settings settings = QUICK.with(CompareSettings.METHODS, "gems,pca,wiener,tikhonov");
    Partitions<Signals> training = parts(DATA.signals(0, 80));
    Signals other = new Signals(SIZE, new Random(1).doubles(20 * SIZE).toArray());
    List<MethodResult> first =
        Comparison.run(training, parts(DATA.signals(80, 20)), inputs(), settings, Log.SILENT)
            .standings();
    List<MethodResult> second =
        Comparison.run(training, parts(other), inputs(), settings, Log.SILENT).standings();
    for (int i = 0; i < first.size(); i++) {
      assertThat(second.get(i).note()).isEqualTo(first.get(i).note());
      assertThat(second.get(i).denoising()[1]).isGreaterThan(first.get(i).denoising()[1]);
    }
  }

  @Test
  void theSearchKeepsAGivenWeightAndTakesTheBestThatItTried() {
    List<String> lines = new ArrayList<>();
    Settings settings =
        QUICK.with(CompareSettings.METHODS, "gems").with(LearningSettings.BETA, 0.0);
    Model model =
        Comparison.run(parts(DATA.signals(0, 100)), inputs(), settings, lines::add)
            .standings()
            .get(0)
            .model();
    List<String> trials =
        lines.stream()
            .filter(line -> line.contains("held-out"))
            .sorted(
                Comparator.comparingDouble(line -> Double.parseDouble(line.replaceAll(".* ", ""))))
            .toList();
    assertThat(trials).hasSizeGreaterThan(2).allMatch(line -> line.contains("beta 0.0:"));
    assertThat(trials.get(0))
        .contains("alpha " + model.settings().get(LearningSettings.ALPHA) + ",");
  }

  /** For white signals of variance 1 and σ = 1, the least possible error is √½. */
  @Test
  void theWienerFilterReachesTheKnownOptimumInTheUsersUnits() {
    Random random = new Random(3);
    Signals white =
        new Signals(
            SIZE,
            DoubleStream.generate(() -> 50 + 10 * random.nextGaussian())
                .limit(2000 * SIZE)
                .toArray());
    Settings settings =
        Settings.NONE.with(CompareSettings.METHODS, "wiener").with(CompareSettings.NOISE, "1");
    Comparison.Outcome outcome = Comparison.run(parts(white), inputs(), settings, Log.SILENT);
    assertThat(outcome.deviation()).isCloseTo(10, withinPercentage(2));
    assertThat(outcome.standings().get(0).denoising()[0])
        .isCloseTo(10 * Math.sqrt(0.5), withinPercentage(3));
  }

  @Test
  void aSplitByTimeTestsOnTheLastRows() {
    Signals all = DATA.signals(0, 60);
    Settings settings =
        QUICK
            .with(CompareSettings.METHODS, "pca")
            .with(LearningSettings.SPLIT, "time")
            .with(CompareSettings.TEST_SHARE, 0.25);
    assertThat(
            Comparison.run(parts(all), inputs(), settings, Log.SILENT)
                .standings()
                .get(0)
                .approximation())
        .containsExactly(
            Comparison.run(
                    parts(all.slice(0, 45)),
                    parts(all.slice(45, 60)),
                    inputs(),
                    settings,
                    Log.SILENT)
                .standings()
                .get(0)
                .approximation(),
            within(1e-7));
  }

  @Test
  void aMethodThatCannotTakeTheSizeGivesItsReasonAndTheRestGoOn() {
    int size = Covariance.MAX_NODES + 1;
    Signals wide = new Signals(size, new Random(1).doubles(10L * size).toArray());
    List<MethodResult> standings =
        Comparison.run(
                parts(wide),
                Training.Inputs.of(Nodes.numbered(size), Graph.empty(size)),
                QUICK.with(CompareSettings.METHODS, "wiener,tikhonov"),
                Log.SILENT)
            .standings();
    assertThat(standings).extracting(MethodResult::ran).containsExactly(false, true);
    assertThat(standings.get(0).note()).contains("4,097");
  }
}
