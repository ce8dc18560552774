package gems.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import gems.basis.LocalBasis;
import gems.data.LocalPartitions;
import gems.data.Signals;
import gems.graph.Graph;
import gems.graph.GraphBuilder;
import gems.graph.NodeMatch;
import gems.graph.Nodes;
import gems.graph.Synthetic;
import gems.linalg.SparseColumns;
import gems.model.Checkpoints;
import gems.model.Model;
import gems.settings.LearningSettings;
import gems.settings.Settings;
import gems.tasks.Approximator;
import gems.tasks.Denoiser;
import gems.tasks.Inpainter;
import gems.tasks.Scorer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each option of training does its job on local atoms, and leaves them in their homes. */
class LocalTrainingTest {
  private static final int SIZE = 96;
  private static final Synthetic SET = Synthetic.of(SIZE, 1);
  private static final Signals TRAIN = SET.signals(0, 300);
  private static final Signals TEST = SET.signals(300, 200);
  private static final String USUAL =
      "sparsity 6 atom-sparsity 12 iterations 5 holdout 0 variations 0 calibrate false ";

  private final List<String> lines = new ArrayList<>();

  private static Settings settings(String flags) {
    String[] words = flags.trim().split(" ");
    Map<String, String> values = new HashMap<>();
    for (int i = 0; i + 1 < words.length; i += 2) {
      values.put(words[i], words[i + 1]);
    }
    return new Settings(values);
  }

  private Model train(
      Signals signals, Nodes nodes, @Nullable Graph graph, @Nullable Model earlier, String flags) {
    Model model =
        Training.run(
            LocalPartitions.split(signals, 2),
            new Training.Inputs(nodes, graph, null, earlier, digest -> Checkpoints.NONE),
            settings(flags),
            lines::add);
    assertThat(model.basis() instanceof LocalBasis local && local.houses(model.atoms()))
        .isEqualTo(model.settings().isLocal());
    for (int atom = 0; atom < model.atoms().columns() && model.settings().isLocal(); atom++) {
      assertThat(model.atoms().column(atom).dot(model.atoms().column(atom)))
          .isCloseTo(1, withinPercentage(0.01));
    }
    return model;
  }

  private Model local(Signals signals, String flags) {
    Model model = train(signals, SET.nodes(), null, null, USUAL + flags);
    assertThat(model.basis()).isInstanceOf(LocalBasis.class);
    return model;
  }

  private static double error(Model model, Signals signals) {
    return new Approximator(model).errors(signals, new int[] {model.sparsity()}).rmse(0);
  }

  /** The sum of dᵀLd over the atoms, from the edges. */
  private static double roughness(Model model) {
    Graph graph = model.graph();
    float[] atoms =
        model.basis().combine(model.atoms(), SparseColumns.identity(model.atoms().columns()));
    double sum = 0;
    for (int start = 0; start < atoms.length; start += SIZE) {
      for (int node = 0; node < SIZE; node++) {
        for (int e = graph.starts()[node]; e < graph.starts()[node + 1]; e++) {
          sum +=
              graph.weights()[e]
                  * Math.pow(atoms[start + node] - atoms[start + graph.neighbours()[e]], 2);
        }
      }
    }
    return sum;
  }

  @ParameterizedTest
  @ValueSource(strings = {"greedy", "admm", "admm-soft"})
  void alphaMakesTheAtomsSmoother(String solver) {
    Model plain = local(TRAIN, "");
    Model smooth = local(TRAIN, "alpha 1 atom-solver " + solver);
    assertThat(roughness(smooth)).isLessThan(0.9 * roughness(plain));
    assertThat(error(local(TRAIN, "alpha 1e-6 atom-solver " + solver), TEST))
        .isCloseTo(error(plain, TEST), withinPercentage(5));
  }

  @Test
  void betaTradesErrorForSmoothCodes() {
    double plain = local(TRAIN, "").history().get(4).error();
    assertThat(local(TRAIN, "beta 1e-6").history().get(4).error())
        .isCloseTo(plain, withinPercentage(3));
    assertThat(local(TRAIN, "beta 3").history().get(4).error()).isGreaterThan(1.1 * plain);
  }

  @Test
  void relearningRepairsAWrongGraph() {
    // Nodes i and i + 48 move together, which the map does not show.
    Signals source = Synthetic.of(SIZE / 2, 2).signals(0, 600);
    double[] values = new double[600 * SIZE];
    Arrays.setAll(values, i -> source.values()[i / SIZE * (SIZE / 2) + i % (SIZE / 2)]);
    Signals twins = new Signals(SIZE, values);
    String flags = "iterations 9 holdout 0.15 rank 2 tree map ";
    Model fixed = local(twins.slice(0, 400), flags);
    Model adaptive = local(twins.slice(0, 400), flags + "relearn-graph-every 3");
    assertThat(adaptive.parts().part(Model.GIVEN_GRAPH).isEmpty()).isFalse();
    assertThat(error(adaptive, twins.slice(400, 600)))
        .isLessThan(0.95 * error(fixed, twins.slice(400, 600)));
  }

  @Test
  void tuningKeepsTheAtomsLocalAndDoesNoHarm() {
    String flags = "sparsity 6 iterations 3 variations 0 calibrate false";
    Model usual = train(TRAIN, SET.nodes(), null, null, flags);
    Model tuned = train(TRAIN, SET.nodes(), null, null, flags + " tune true tune-trials 8");
    assertThat(tuned.settings().isLocal()).isTrue();
    assertThat(tuned.atoms().values()).isNotEqualTo(usual.atoms().values());
    assertThat(error(tuned, TEST)).isLessThan(1.02 * error(usual, TEST));
  }

  @Test
  void missingCellsCostLittle() {
    assertThat(error(local(Planted.hidden(TRAIN, 0.1, 1), ""), TEST))
        .isLessThan(1.15 * error(local(TRAIN, ""), TEST));
  }

  @Test
  void aWarmStartCarriesAtomsOverToOtherNodes() {
    Model earlier = local(SET.signals(1000, 1500), "iterations 12");
    List<String> ids = SET.nodes().ids().subList(0, SIZE - 6);
    Nodes nodes = new Nodes(ids, Arrays.copyOf(SET.nodes().coordinates(), 2 * ids.size()), false);
    NodeMatch fewer = NodeMatch.of(SET.nodes().ids(), ids);
    Signals few = fewer.rearrange(TRAIN.slice(0, 40));
    Model warm = train(few, nodes, null, earlier, "iterations 0 holdout 0 calibrate false");
    Model cold = train(few, nodes, null, null, USUAL + "iterations 0");
    assertThat(warm.settings().isLocal()).isTrue();
    assertThat(warm.atoms().columns()).isEqualTo(2 * ids.size());
    assertThat(error(warm, fewer.rearrange(TEST))).isLessThan(error(cold, fewer.rearrange(TEST)));
  }

  @Test
  void aWarmStartKeepsTheKindOfAtomsUnlessAskedAndSaysSo() {
    String brief = "iterations 2 holdout 0 calibrate false sparsity 6";
    Model global = train(TRAIN, SET.nodes(), null, null, USUAL + "local false");
    Model released = global.withSettings(global.settings().without(LearningSettings.LOCAL));
    assertThat(train(TRAIN, SET.nodes(), null, released, brief).settings().isLocal()).isFalse();
    assertThat(lines)
        .filteredOn(line -> line.contains("stay global"))
        .singleElement()
        .asString()
        .contains("--local");

    Model local = train(TRAIN, SET.nodes(), null, released, brief + " local true");
    assertThat(local.basis()).isInstanceOf(LocalBasis.class);
    assertThat(error(local, TEST)).isLessThan(1.1 * error(local(TRAIN, ""), TEST));
    Model back = train(TRAIN, SET.nodes(), null, local, brief + " local false");
    assertThat(back.basis()).isNotInstanceOf(LocalBasis.class);
    assertThat(error(back, TEST)).isLessThan(1.1 * error(global, TEST));
    assertThat(lines).filteredOn(line -> line.contains("stay global")).hasSize(1);
  }

  @Test
  void localAtomsNeedALearnedBasis() {
    assertThat(train(TRAIN, SET.nodes(), null, null, USUAL + "basis haar").settings().isLocal())
        .isFalse();
    assertThatThrownBy(() -> local(TRAIN, "basis haar local true"))
        .hasMessageContainingAll("--local", "--basis learned");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 7, 40, 143, 145, 2000})
  void anyNumberOfAtomsIsSharedOut(int atoms) {
    Model model = local(TRAIN, "atoms " + atoms + " sparsity " + Math.min(atoms, 6));
    assertThat(model.atoms().columns()).isEqualTo(atoms);
    assertThat(error(model, TEST))
        .isLessThan(0.99 * Double.parseDouble(model.facts().get(Training.SPREAD)));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6, 7, 8, 13})
  void tinyGraphsServeEveryTask(int size) {
    Signals varied = new Signals(size, new Random(size).doubles(20L * size).toArray());
    for (Signals signals : List.of(varied, varied.slice(0, 1), Planted.mapped(varied, any -> 3))) {
      for (String flags : List.of("", " alpha 0.1 beta 0.1")) {
        Model model = train(signals, Nodes.numbered(size), null, null, "iterations 2" + flags);
        Signals gappy = Planted.hidden(varied, 0.3, 1);
        assertThat(new Approximator(model).errors(varied, new int[] {size}).rmse(0))
            .isLessThan(flags.isEmpty() ? 0.01 : 0.3);
        assertThat(Arrays.stream(new Inpainter(model).inpaint(gappy).values()))
            .allMatch(Double::isFinite);
        assertThat(Arrays.stream(new Denoiser(model).denoise(varied, 0.1).values()))
            .allMatch(Double::isFinite);
        assertThat(new Scorer(model).score(varied)).allMatch(each -> Double.isFinite(each.value()));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"star", "pairs", "one edge"})
  void awkwardGraphsStillSpanEverySignal(String shape) {
    GraphBuilder edges = new GraphBuilder(SIZE);
    for (int node = 1; node < (shape.equals("one edge") ? 2 : SIZE); node++) {
      if (shape.equals("star") || node % 2 == 1) {
        edges.add(shape.equals("star") ? 0 : node - 1, node, 1);
      }
    }
    Model model = train(TRAIN, Nodes.named(SET.nodes().ids()), edges.toGraph(), null, USUAL);
    double spread = Double.parseDouble(model.facts().get(Training.SPREAD));
    assertThat(error(model, TEST)).isLessThan(0.7 * spread);
    assertThat(new Approximator(model).errors(TEST, new int[] {SIZE}).rmse(0))
        .isLessThan(0.02 * spread);
  }

  @Test
  void thousandsOfAtomsASignalMeetAnErrorTarget() {
    Synthetic set = Synthetic.of(3000, 1);
    Model model =
        train(
            set.signals(0, 32), set.nodes(), null, null, "iterations 1 holdout 0 calibrate false");
    double spread = Double.parseDouble(model.facts().get(Training.SPREAD));
    Signals unseen = Planted.noisy(set.signals(100, 3), 0.3 * spread, 1);
    Approximator approximator = new Approximator(model);
    double target = 0.05 * spread;
    SparseColumns codes = approximator.encode(unseen, approximator.sparsity(null, target), target);
    Signals decoded = approximator.decode(codes);
    for (int signal : IntStream.range(0, 3).toArray()) {
      assertThat(codes.entries(signal)).isBetween(1000, 2900);
      assertThat(Planted.rmse(decoded.slice(signal, signal + 1), unseen.slice(signal, signal + 1)))
          .isBetween(0.8 * target, 1.001 * target);
    }
    SparseColumns fixed = approximator.encode(unseen, approximator.sparsity(2000, 0), 0);
    assertThat(fixed.entries(0)).isBetween(1950, 2000);
    assertThat(Planted.rmse(approximator.decode(fixed), unseen)).isLessThan(0.15 * spread);
  }
}
