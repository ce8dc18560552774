package gems.learn.polynomial;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import gems.coding.Coder;
import gems.coding.GlobalCoder;
import gems.coding.Pursuit;
import gems.data.BadInputException;
import gems.data.Block;
import gems.data.Dataset;
import gems.data.Scope;
import gems.data.Shared;
import gems.graph.Graph;
import gems.graph.Graphs;
import gems.graph.TestGraphs;
import gems.learn.CodingStep;
import gems.learn.DictionaryUpdate;
import gems.linalg.SparseColumns;
import gems.linalg.SparseVector;
import gems.regularise.DenseAnswers;
import gems.settings.LearningSettings;
import gems.settings.PaperSettings;
import gems.settings.Settings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;

class PolynomialUpdateTest {
  private static final int NODES = 40;
  private static final Settings SETTINGS =
      Settings.NONE.with(LearningSettings.SPARSITY, 1).with(PaperSettings.POLYNOMIAL_DEGREE, 5);

  private final Graph graph = Graphs.fromCoordinates(TestGraphs.scattered(NODES, 1), Settings.NONE);

  /** The atoms of (1 − λ/2)³ and of 1 less that, from powers of the matrix. */
  private SparseColumns planted() {
    RealMatrix identity = MatrixUtils.createRealIdentityMatrix(NODES);
    RealMatrix root =
        MatrixUtils.createRealDiagonalMatrix(
            Arrays.stream(graph.degrees()).map(degree -> 1 / Math.sqrt(degree)).toArray());
    RealMatrix low =
        identity
            .subtract(
                root.multiply(DenseAnswers.laplacian(graph)).multiply(root).scalarMultiply(0.5))
            .power(3);
    return SparseColumns.of(
        NODES,
        Stream.of(low, identity.subtract(low))
            .flatMap(kernel -> Arrays.stream(kernel.getData()))
            .map(atom -> SparseVector.dense(atom).normalised())
            .toList());
  }

  private static List<DictionaryUpdate.Outcome> learn(Graph graph, Dataset data, int iterations) {
    PolynomialUpdate update = new PolynomialUpdate(graph, SETTINGS);
    SparseColumns atoms = update.initial(data);
    List<DictionaryUpdate.Outcome> outcomes = new ArrayList<>();
    while (outcomes.size() < iterations) {
      try (Scope scope = new Scope()) {
        Shared<Coder> coder = scope.share(data.blocks(), new GlobalCoder(atoms, Pursuit.ORMP));
        outcomes.add(
            update.update(
                data.blocks(),
                CodingStep.independent(1).code(data.blocks(), coder, scope),
                coder,
                scope));
        atoms = outcomes.get(outcomes.size() - 1).atoms();
      }
    }
    return outcomes;
  }

  @Test
  void quadraticProgramProjectsOntoTheSimplex() {
    QuadraticProgram program =
        new QuadraticProgram(
            new double[] {1, 0, 0, 0, 1, 0, 0, 0, 1}, new double[] {0.9, 0.5, -0.3});
    for (int i = 0; i < 3; i++) {
      program.between(0, new SparseVector(new int[] {i}, new double[] {1}), 1);
    }
    program.atMost(SparseVector.dense(new double[] {1, 1, 1}), 1);
    assertThat(program.solve()).containsExactly(new double[] {0.7, 0.3, 0}, within(1e-7));
  }

  @Test
  void readsKernelsBackFromTheirAtoms() {
    PolynomialKernels family = PolynomialKernels.of(graph, 15, 0.02);
    double[][] kernels = family.kernelsOf(planted());
    assertThat(kernels[0])
        .containsExactly(
            Arrays.stream(family.eigenvalues()).map(value -> Math.pow(1 - value / 2, 3)).toArray(),
            within(1e-4));
    assertThat(family.atoms(kernels).values()).containsExactly(planted().values(), within(1e-5f));
  }

  @Test
  void kernelsMeetTheSpectralConstraintsWhateverIsWanted() {
    double[][] wanted =
        Stream.of(1, 2, 3)
            .map(seed -> new Random(seed).doubles(NODES, -3, 4).toArray())
            .toArray(double[][]::new);
    double[][] kernels = PolynomialKernels.of(graph, 15, 0.02).nearest(wanted);
    assertThat(Arrays.stream(kernels).flatMapToDouble(Arrays::stream).min().orElseThrow())
        .isCloseTo(0, within(1e-6));
    assertThat(Arrays.stream(kernels).flatMapToDouble(Arrays::stream).max().orElseThrow())
        .isLessThan(1 + 1e-6);
    assertThat(
            IntStream.range(0, NODES)
                .mapToDouble(l -> Math.abs(kernels[0][l] + kernels[1][l] + kernels[2][l] - 1))
                .max()
                .orElseThrow())
        .isCloseTo(0.02, within(1e-6));
  }

  @Test
  void recoversPlantedKernels() {
    SparseColumns planted = planted();
    Dataset data =
        DenseAnswers.cut(
            Block.of(NODES, planted.times(DenseAnswers.randomColumns(2 * NODES, 400, 1, 2))),
            100,
            100);

    List<DictionaryUpdate.Outcome> outcomes = learn(graph, data, 8);

    assertThat(outcomes.get(7).squaredError()).isLessThan(0.001 * outcomes.get(0).squaredError());
    for (int atom = 0; atom < 2 * NODES; atom++) {
      assertThat(outcomes.get(7).atoms().column(atom).dot(planted.column(atom)))
          .isGreaterThan(0.99999);
    }
  }

  @Test
  void awkwardGraphsAndZeroSignalsGiveUnitAtoms() {
    for (Graph awkward :
        List.of(
            Graph.empty(1),
            Graph.empty(6),
            TestGraphs.where(6, (i, j) -> true),
            TestGraphs.where(9, (i, j) -> i < 8 && i / 4 == j / 4))) {
      int size = awkward.size();
      float[] random =
          SparseColumns.identity(size).times(DenseAnswers.randomColumns(size, 20, size, 3));
      for (float[] signals : List.of(random, new float[random.length])) {
        SparseColumns atoms = learn(awkward, Dataset.of(Block.of(size, signals)), 2).get(1).atoms();
        assertThat(IntStream.range(0, 2 * size).mapToObj(atom -> atoms.column(atom).norm()))
            .allMatch(norm -> Math.abs(norm - 1) < 1e-5);
      }
    }
  }

  @Test
  void refusesSizesThatItCannotTake() {
    assertThatThrownBy(() -> new PolynomialUpdate(Graph.empty(4096), SETTINGS))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("2048")
        .hasMessageContaining("4096");
    assertThatThrownBy(
            () -> new PolynomialUpdate(graph, SETTINGS.with(LearningSettings.ATOMS, 100)))
        .hasMessageContaining("40 nodes, not 100");
  }
}
