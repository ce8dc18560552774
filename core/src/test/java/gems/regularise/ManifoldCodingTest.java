package gems.regularise;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import gems.coding.Coder;
import gems.coding.GlobalCoder;
import gems.coding.Pursuit;
import gems.data.BadInputException;
import gems.data.Block;
import gems.data.Dataset;
import gems.data.LocalPartitions;
import gems.data.Log;
import gems.data.Scope;
import gems.data.Shared;
import gems.graph.Graph;
import gems.graph.GraphBuilder;
import gems.graph.TestGraphs;
import gems.linalg.SparseColumns;
import gems.settings.LearningSettings;
import gems.settings.PaperSettings;
import gems.settings.Settings;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ManifoldCodingTest {
  private static final int NODES = 16;
  private static final int SIGNALS = 150;
  private static final Settings SETTINGS =
      Settings.NONE.with(LearningSettings.SPARSITY, 3).with(LearningSettings.BETA, 0.3);

  private final Scope scope = new Scope();
  private final Block all = Block.of(NODES, DenseAnswers.drifting(NODES, SIGNALS, 1));
  private final Dataset data = DenseAnswers.cut(all, 40, 40, 41, 100);
  private final SparseColumns atoms = DenseAnswers.randomColumns(NODES, 32, 6, 2);
  private final Shared<Coder> coder = data.blocks().share(new GlobalCoder(atoms, Pursuit.ORMP));

  private ManifoldCoding coding(Dataset signals, Settings settings) {
    return ManifoldCoding.create(signals, null, settings, scope, Log.SILENT);
  }

  private SparseColumns codes(Dataset signals, Settings settings) {
    return Manifold.join(coding(signals, settings).code(signals.blocks(), coder, scope).collect());
  }

  private static Graph graph(ManifoldCoding coding) {
    return coding.manifold().whole().collect().get(0);
  }

  @ParameterizedTest
  @CsvSource({"neighbours,0.03", "neighbours,0.3", "time,0.03", "time,0.3", "time,1"})
  void objectiveFallsWithEverySweepAndMatchesExactCoding(String manifold, double beta) {
    Settings settings =
        SETTINGS.with(PaperSettings.MANIFOLD, manifold).with(LearningSettings.BETA, beta);
    RealMatrix penalty = DenseAnswers.laplacian(graph(coding(data, settings))).scalarMultiply(beta);
    ToDoubleFunction<Settings> objective =
        chosen -> DenseAnswers.objective(all.values(), atoms, codes(data, chosen), penalty);

    double last =
        DenseAnswers.objective(all.values(), atoms, coder.get().code(all.values(), 3), penalty);
    for (int sweeps = 1; sweeps <= 4; sweeps++) {
      double next = objective.applyAsDouble(settings.with(PaperSettings.MANIFOLD_SWEEPS, sweeps));
      assertThat(next).isLessThan(last);
      last = next;
    }
    assertThat(objective.applyAsDouble(settings))
        .isLessThan(1.01 * objective.applyAsDouble(settings.with(PaperSettings.UPDATE, "exact")));
  }

  @Test
  void codesDoNotDependOnThePartitions() {
    assertThat(codes(data, SETTINGS))
        .usingRecursiveComparison()
        .isEqualTo(codes(Dataset.of(all), SETTINGS));
  }

  @Test
  void smallDataGetsExactlyItsNearestNeighbours() {
    Graph graph = graph(coding(data, SETTINGS));
    GraphBuilder expected = new GraphBuilder(SIGNALS);
    for (int i = 0; i < SIGNALS; i++) {
      for (int other : nearest(all, i, 8)) {
        expected.add(i, other, 1);
      }
    }
    assertThat(graph.neighbours()).isEqualTo(expected.toGraph().neighbours());
    RealMatrix laplacian = DenseAnswers.laplacian(graph);
    assertThat(laplacian.getTrace()).isCloseTo(SIGNALS, within(1e-3));
    assertThat(laplacian).isEqualTo(laplacian.transpose());
  }

  @Test
  void largeDataIsSketchedAndStillFindsMostNeighbours() {
    int size = 900;
    int count = 5000;
    float[] values =
        DenseAnswers.randomColumns(size, 4, size, 3)
            .times(DenseAnswers.randomColumns(4, count, 4, 4));
    Block many = Block.of(size, values);
    Graph graph = graph(coding(DenseAnswers.cut(many, 1000, 3000), SETTINGS));
    long found = 0;
    for (int i = 0; i < count; i += 250) {
      int signal = i;
      found +=
          Arrays.stream(nearest(many, i, 8))
              .filter(other -> TestGraphs.weight(graph, signal, other) > 0)
              .count();
    }
    assertThat(found).isGreaterThan(20 * 7);
  }

  @Test
  void equalSignalsFillCellsEvenlyAndGetFiniteWeights() {
    Block zeros = Block.of(2, new float[2 * 4200]);
    ProjectionTree tree = ProjectionTree.fit(zeros, 3, 0);
    assertThat(
            IntStream.range(0, 4200)
                .boxed()
                .collect(Collectors.groupingBy(row -> tree.cell(zeros, row), Collectors.counting()))
                .values())
        .hasSize(8)
        .containsOnly(525L);
    assertThat(Arrays.stream(graph(coding(Dataset.of(zeros), SETTINGS)).weights()).sum())
        .isCloseTo(4200, within(0.1));
  }

  @Test
  void heldOutRowsAreBridgedByTheChainAndDroppedFromAGivenGraph() {
    // Rows 4, 5, 0, 1 and 3, at positions 0 to 4.
    List<Block> parts =
        List.of(all.filter(id -> id == 4 || id == 5), all.filter(id -> id < 4 && id != 2));
    Dataset gaps = new Dataset(LocalPartitions.of(parts), NODES, 5);

    Graph chain = graph(coding(gaps, SETTINGS.with(PaperSettings.MANIFOLD, "time")));
    Graph given =
        graph(ManifoldCoding.create(gaps, TestGraphs.path(7), SETTINGS, scope, Log.SILENT));

    assertThat(chain.neighbours()).containsExactly(1, 4, 0, 3, 2, 4, 0, 3);
    assertThat(chain.weights()).containsOnly(5.0 / 8);
    assertThat(given.neighbours()).containsExactly(1, 4, 0, 3, 2, 0);
    assertThat(given.weights()).containsOnly(new double[] {5.0 / 6}, within(1e-6));
    assertThatThrownBy(
            () -> ManifoldCoding.create(gaps, TestGraphs.path(5), SETTINGS, scope, Log.SILENT))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("5 nodes");
  }

  @Test
  void oneSignalHasNoEdgesAndItsPlainCode() {
    Block one = all.filter(id -> id == 0);
    assertThat(codes(Dataset.of(one), SETTINGS).values())
        .containsExactly(coder.get().code(one.values(), 3).values(), within(1e-5f));
  }

  @Test
  void aRelearnedGraphSuitsTheCodesBetter() {
    Dataset gaps = DenseAnswers.cut(all.filter(id -> id % 7 > 0), 60);
    ManifoldCoding first = coding(gaps, SETTINGS);
    RealMatrix x = DenseAnswers.matrix(codes(gaps, SETTINGS));
    ToDoubleFunction<ManifoldCoding> roughness =
        step -> x.multiply(DenseAnswers.laplacian(graph(step))).multiply(x.transpose()).getTrace();

    ManifoldCoding second = first.relearned(gaps.blocks(), coder, scope);

    assertThat(roughness.applyAsDouble(second)).isLessThan(0.9 * roughness.applyAsDouble(first));
    assertThat(DenseAnswers.laplacian(graph(second)).getTrace())
        .isCloseTo(gaps.count(), within(1e-3));
  }

  @Test
  void aLargerRatioGivesARelearnedGraphFewerEdges() {
    ToDoubleFunction<Double> edges =
        ratio ->
            graph(
                    coding(data, SETTINGS.with(LearningSettings.RELEARN_RATIO, ratio))
                        .relearned(data.blocks(), coder, scope))
                .edges();
    assertThat(edges.applyAsDouble(10.0)).isLessThan(0.5 * edges.applyAsDouble(0.1));
  }

  private static int[] nearest(Block block, int signal, int count) {
    int size = block.size();
    double[] distances = new double[block.count()];
    for (int i = 0; i < block.values().length; i++) {
      double gap = block.values()[i] - block.values()[signal * size + i % size];
      distances[i / size] += gap * gap;
    }
    return IntStream.range(0, block.count())
        .boxed()
        .sorted(Comparator.comparingDouble(i -> distances[i]))
        .skip(1)
        .limit(count)
        .mapToInt(i -> i)
        .toArray();
  }
}
