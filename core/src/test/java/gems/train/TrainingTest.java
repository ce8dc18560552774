package gems.train;

import static gems.settings.LearningSettings.ATOMS;
import static gems.settings.LearningSettings.ATOM_SPARSITY;
import static gems.settings.LearningSettings.BASIS;
import static gems.settings.LearningSettings.BATCH;
import static gems.settings.LearningSettings.CENTER;
import static gems.settings.LearningSettings.HOLDOUT;
import static gems.settings.LearningSettings.ITERATIONS;
import static gems.settings.LearningSettings.LOCAL;
import static gems.settings.LearningSettings.METHOD;
import static gems.settings.LearningSettings.RELEARN_GRAPH_EVERY;
import static gems.settings.LearningSettings.RELEARN_GUARD;
import static gems.settings.LearningSettings.SPARSITY;
import static gems.settings.LearningSettings.SPLIT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import gems.data.LocalPartitions;
import gems.data.Log;
import gems.data.Signals;
import gems.graph.Graph;
import gems.graph.NodeMatch;
import gems.graph.Nodes;
import gems.graph.Synthetic;
import gems.model.Checkpoints;
import gems.model.Model;
import gems.settings.LearningMethod;
import gems.settings.LearningSettings;
import gems.settings.Settings;
import gems.settings.TaskSettings;
import gems.tasks.Approximator;
import gems.time.Timeline;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TrainingTest {
  private static final Synthetic SET = Synthetic.of(48, 1);
  private static final Signals TRAIN = SET.signals(0, 300);
  private static final Signals TEST = SET.signals(300, 400);
  private static final Settings GLOBAL = Settings.NONE.with(LOCAL, false);
  private static final Settings QUICK =
      Settings.NONE
          .with(SPARSITY, 4)
          .with(ATOM_SPARSITY, 6)
          .with(ITERATIONS, 6)
          .with(TaskSettings.CALIBRATE, false);

  private static Model train(Signals signals, Nodes nodes, Settings settings) {
    return Training.run(
        LocalPartitions.split(signals, 3), Training.Inputs.of(nodes, null), settings, Log.SILENT);
  }

  private static Model train(Settings settings) {
    return train(TRAIN, SET.nodes(), settings);
  }

  private static Model warm(Model earlier, Signals signals, Nodes nodes, int iterations) {
    return Training.run(
        LocalPartitions.split(signals, 1),
        new Training.Inputs(nodes, null, null, earlier, digest -> Checkpoints.NONE),
        Settings.NONE.with(ITERATIONS, iterations).with(TaskSettings.CALIBRATE, false),
        Log.SILENT);
  }

  private static double error(Model model, Signals signals) {
    return new Approximator(model).errors(signals, new int[] {model.sparsity()}).rmse(0);
  }

  private static Signals changed(Signals signals, DoubleUnaryOperator change) {
    return new Signals(signals.size(), Arrays.stream(signals.values()).map(change).toArray());
  }

  @ParameterizedTest
  @ValueSource(strings = {"gems", "gems-hd", "ksvd", "dgrdl"})
  void learningBeatsThePlainBasis(String method) {
    assertThat(error(train(QUICK.withText(METHOD, method)), TEST))
        .isLessThan(0.95 * error(train(QUICK.with(METHOD, LearningMethod.HAAR)), TEST));
  }

  @ParameterizedTest
  @CsvSource({"1e-9, 0", "1e12, 0", "1, 1e6"})
  void unitsAndOffsetsDoNotMatter(double factor, double offset) {
    Model model = train(changed(TRAIN, value -> value * factor + offset), SET.nodes(), QUICK);
    assertThat(error(model, changed(TEST, value -> value * factor + offset)) / factor)
        .isCloseTo(error(train(QUICK), TEST), withinPercentage(0.5));
  }

  @Test
  void howTheInputIsCutDoesNotMatter() {
    Model whole =
        Training.run(
            LocalPartitions.split(TRAIN, 1),
            Training.Inputs.of(SET.nodes(), null),
            QUICK,
            Log.SILENT);
    Model pieces =
        Training.run(
            LocalPartitions.split(TRAIN, 400),
            Training.Inputs.of(SET.nodes(), null),
            QUICK,
            Log.SILENT);
    assertThat(pieces.facts().get("dataDigest")).isEqualTo(whole.facts().get("dataDigest"));
    assertThat(pieces.atoms().values()).containsExactly(whole.atoms().values(), within(1e-4f));
  }

  @ParameterizedTest
  @CsvSource({"1, 1", "1, 30", "2, 2", "5, 3", "9, 40"})
  void defaultsShrinkToTinyAndDegenerateData(int size, int count) {
    Random random = new Random(size);
    double[] row = random.doubles(size).toArray();
    for (double[] values :
        List.of(
            new double[size * count],
            random.doubles(size * count).toArray(),
            IntStream.range(0, size * count).mapToDouble(i -> row[i % size]).toArray())) {
      for (boolean centred : new boolean[] {true, false}) {
        Signals signals = new Signals(size, values);
        Model model = train(signals, Nodes.numbered(size), Settings.NONE.with(CENTER, centred));
        assertThat(model.atoms().columns()).isEqualTo(2 * size);
        assertThat(error(model, signals)).isLessThan(0.25);
        Model global = train(signals, Nodes.numbered(size), GLOBAL.with(CENTER, centred));
        assertThat(global.atoms().columns()).isEqualTo(Math.min(2 * size, count));
        assertThat(error(global, signals)).isLessThan(0.25);
      }
    }
  }

  @Test
  void aZeroSignalHasAnEmptyCode() {
    assertThat(
            new Approximator(train(QUICK.with(CENTER, false)))
                .encode(new Signals(48, new double[48]), 4, 0)
                .values())
        .isEmpty();
  }

  @Test
  void impossibleSettingsAreRefusedWithBothNumbers() {
    assertThatThrownBy(() -> train(QUICK.with(ATOMS, 3)))
        .hasMessageContaining("--sparsity 4")
        .hasMessageContaining("3 atoms");
    assertThatThrownBy(() -> train(QUICK.with(ATOM_SPARSITY, 49)))
        .hasMessageContaining("49")
        .hasMessageContaining("48 nodes");
    assertThatThrownBy(() -> train(QUICK.with(LOCAL, false).with(ATOMS, 301)))
        .hasMessageContaining("301")
        .hasMessageContaining("300 signals");
    assertThatThrownBy(
            () ->
                Defaults.check(
                    QUICK.with(METHOD, LearningMethod.KSVD).with(ATOMS, 131_072), 65_536))
        .hasMessageContaining("dense dictionary");
    assertThatThrownBy(() -> train(changed(TRAIN, value -> value / 0), SET.nodes(), QUICK))
        .hasMessageContaining("infinite");
  }

  @Test
  void stopsByItselfUnlessToldHowLongToRun() {
    Model stopped = train(QUICK.with(BASIS, "haar").without(ITERATIONS));
    int done = stopped.history().size();
    assertThat(done).isBetween(2, 50);
    assertThat(stopped.history().get(done - 1).heldOutError())
        .isLessThan(stopped.history().get(0).heldOutError());
    assertThat(train(QUICK.with(ITERATIONS, done + 8)).history()).hasSize(done + 8);
  }

  @Test
  void theHeldOutErrorPredictsTheTestError() {
    Model model = train(QUICK.with(HOLDOUT, 0.3));
    assertThat(Double.parseDouble(model.facts().get(Training.HELD_OUT_ERROR)))
        .isCloseTo(error(model, TEST), withinPercentage(8));
  }

  @ParameterizedTest
  @CsvSource({"100, 0.15, 15", "7, 0.5, 3", "1001, 0.001, 2"})
  void holdsOutExactlyItsShare(int rows, double share, int held) {
    Holdout random = Holdout.of(rows, Settings.NONE.with(HOLDOUT, share));
    Holdout last = Holdout.of(rows, Settings.NONE.with(HOLDOUT, share).with(SPLIT, "time"));
    assertThat(LongStream.range(0, rows).filter(random::holds)).hasSize(held);
    assertThat(LongStream.range(0, rows).filter(last::holds).toArray())
        .containsExactly(LongStream.range(rows - held, rows).toArray());
  }

  @Test
  void variationsTradeTrainingErrorForTestError() {
    Signals few = TRAIN.slice(0, 100);
    Settings settings =
        QUICK.with(LOCAL, false).with(ATOM_SPARSITY, 30).with(ITERATIONS, 15).with(HOLDOUT, 0.0);
    Model varied = train(few, SET.nodes(), settings);
    Model plain = train(few, SET.nodes(), settings.with(LearningSettings.VARIATIONS, 0));
    assertThat(error(varied, few)).isGreaterThan(error(plain, few));
    assertThat(error(varied, TEST)).isLessThan(error(plain, TEST));
    assertThat(varied.history().get(0).error())
        .isCloseTo(plain.history().get(0).error(), withinPercentage(0.1));
  }

  @Test
  void batchesLearnNearlyAsWell() {
    Signals many = SET.signals(1000, 4000);
    double full = error(train(many, SET.nodes(), QUICK), TEST);
    assertThat(error(train(many, SET.nodes(), QUICK.with(BATCH, 1000)), TEST))
        .isNotEqualTo(full)
        .isLessThan(1.02 * full);
  }

  @Test
  void relearningRepairsAWrongGraph() {
    // Nodes i and i + 24 move together, which the map does not show.
    double[] twins = new double[700 * 48];
    Signals source = Synthetic.of(24, 2).signals(0, 700);
    Arrays.setAll(twins, i -> source.values()[i / 48 * 24 + i % 24]);
    Signals all = new Signals(48, twins);
    Settings paper = QUICK.with(BASIS, "haar").with(ATOM_SPARSITY, 8).with(ITERATIONS, 12);
    Model fixed = train(all.slice(0, 400), SET.nodes(), paper);
    Model adaptive = train(all.slice(0, 400), SET.nodes(), paper.with(RELEARN_GRAPH_EVERY, 3));
    assertThat(error(adaptive, all.slice(400, 700)))
        .isLessThan(0.9 * error(fixed, all.slice(400, 700)));
    assertThat(Graph.fromArrays(adaptive.parts().part(Model.GIVEN_GRAPH)).weights())
        .containsExactly(fixed.graph().weights());
    assertThat(Arrays.stream(adaptive.graph().weights()).sum()).isCloseTo(48, within(1e-6));
  }

  @Test
  void theGuardKeepsAGraphThatIsBetterThanTheNewOne() {
    // So small a ratio gives nearly the complete graph, whose tree is arbitrary.
    Settings settings =
        QUICK
            .with(BASIS, "haar")
            .with(RELEARN_GRAPH_EVERY, 3)
            .with(LearningSettings.RELEARN_RATIO, 1e-12)
            .with(ATOM_SPARSITY, 2);
    Model guarded = train(settings);
    Model unguarded = train(settings.with(RELEARN_GUARD, false));
    assertThat(guarded.history().get(2).event()).startsWith("old graph kept");
    assertThat(unguarded.history().get(2).event()).isEqualTo("new graph");
    assertThat(error(guarded, TEST)).isLessThan(error(unguarded, TEST));
  }

  @Test
  void theGuardTakesNoGraphThatCannotMatter() {
    // Dense atoms without alpha never read L, so both trials of each judgement must end alike.
    String flags = "method dgrdl alpha 0 beta 0.3 iterations 6 sparsity 3 calibrate false";
    Settings settings =
        Planted.settings(flags.split(" "))
            .with(RELEARN_GRAPH_EVERY, 1)
            .with(LearningSettings.RELEARN_MANIFOLD, true);
    assertThat(train(settings).history().subList(0, 5))
        .allSatisfy(
            iteration ->
                assertThat(iteration.event())
                    .matches("old graph kept .held-out error (.*) on the new, \\1 on the old."));
  }

  @Test
  void aWarmStartKeepsWhatWasLearnedWhenNodesChange() {
    Model earlier = train(QUICK.with(LOCAL, false).with(ITERATIONS, 15).with(ATOM_SPARSITY, 16));
    assertThat(error(warm(earlier, SET.signals(900, 10), SET.nodes(), 0), TEST))
        .isCloseTo(error(earlier, TEST), withinPercentage(0.01));

    List<String> ids = new ArrayList<>(SET.nodes().ids());
    ids.set(7, "new");
    ids.remove(47);
    Nodes nodes = new Nodes(ids, Arrays.copyOf(SET.nodes().coordinates(), 2 * 47), false);
    NodeMatch fewer = NodeMatch.of(SET.nodes().ids(), SET.nodes().ids().subList(0, 47));
    Model moved = warm(earlier, fewer.rearrange(TRAIN), nodes, 0);
    assertThat(moved.atoms().columns()).isEqualTo(96);
    assertThat(error(moved, fewer.rearrange(TEST))).isLessThan(1.05 * error(earlier, TEST));
    assertThatThrownBy(
            () -> warm(earlier, new Signals(1, new double[5]), Nodes.named(List.of("other")), 1))
        .hasMessageContaining("share no node");
  }

  @Test
  void holdsOutTheLatestRowsWhereverTheyStand() {
    Timeline backwards =
        Timeline.of(LongStream.range(0, 40).map(row -> -1000 * row).toArray(), Log.SILENT);
    Holdout holdout = Holdout.of(40, Settings.NONE.with(SPLIT, "time")).along(backwards);
    assertThat(LongStream.range(0, 40).filter(holdout::holds))
        .containsExactly(0L, 1L, 2L, 3L, 4L, 5L);
  }
}
