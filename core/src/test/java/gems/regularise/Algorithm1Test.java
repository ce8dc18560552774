package gems.regularise;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import gems.coding.Coder;
import gems.coding.GlobalCoder;
import gems.coding.Pursuit;
import gems.data.BadInputException;
import gems.data.Block;
import gems.data.Dataset;
import gems.data.Log;
import gems.data.Scope;
import gems.data.Shared;
import gems.graph.Graph;
import gems.graph.TestGraphs;
import gems.learn.CodingStep;
import gems.learn.DictionaryUpdate;
import gems.learn.update.AtomSolver;
import gems.linalg.SparseColumns;
import gems.linalg.SparseVector;
import gems.settings.LearningSettings;
import gems.settings.PaperSettings;
import gems.settings.Settings;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.QRDecomposition;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class Algorithm1Test {
  private static final int NODES = 10;
  private static final int ATOMS = 14;
  private static final int SIGNALS = 60;
  private static final double BETA = 0.4;
  private static final Settings SETTINGS =
      Settings.NONE
          .with(LearningSettings.SPARSITY, 3)
          .with(LearningSettings.BETA, BETA)
          .with(LearningSettings.ITERATIONS, 1);

  private final float[] signals = DenseAnswers.drifting(NODES, SIGNALS, 1);
  private final SparseColumns atoms = DenseAnswers.randomColumns(NODES, ATOMS, 4, 2);
  private final Graph chain = TestGraphs.path(SIGNALS).withTrace(SIGNALS);
  private final RealMatrix penalty = DenseAnswers.laplacian(chain).scalarMultiply(BETA);

  @Test
  void updateEqualsTheAlgorithmWrittenWithDenseMatrices() {
    SparseColumns codes = DenseAnswers.randomColumns(ATOMS, SIGNALS, 3, 3);
    Graph graph = TestGraphs.random(NODES, 25, 1, 4);
    RealMatrix y = DenseAnswers.columns(signals, NODES);
    RealMatrix a = DenseAnswers.matrix(atoms);
    RealMatrix x = DenseAnswers.matrix(codes);
    double before = y.subtract(a.multiply(x)).getFrobeniusNorm();
    int[] nodes = IntStream.range(0, NODES).toArray();
    for (int j = 0; j < ATOMS; j++) {
      double[] row = x.getRow(j);
      int[] users = IntStream.range(0, SIGNALS).filter(i -> row[i] != 0).toArray();
      RealVector g = x.getSubMatrix(new int[] {j}, users).getRowVector(0).unitVector();
      x.setRow(j, new double[SIGNALS]);
      RealMatrix e = y.subtract(a.multiply(x)).getSubMatrix(nodes, users);
      a.setColumnVector(
          j,
          DenseAnswers.smoothed(DenseAnswers.laplacian(graph).scalarMultiply(0.3), e.operate(g))
              .unitVector());
      g =
          DenseAnswers.smoothed(
              penalty.getSubMatrix(users, users), e.preMultiply(a.getColumnVector(j)));
      for (int u = 0; u < users.length; u++) {
        x.setEntry(j, users[u], g.getEntry(u));
      }
    }

    DictionaryUpdate.Outcome outcome =
        Algorithm1.update(
            signals,
            atoms,
            codes,
            new SmoothAtoms(graph, 0.3),
            QuadraticPenalty.laplacian(chain, BETA));

    assertThat(DenseAnswers.matrix(outcome.atoms()).subtract(a).getFrobeniusNorm())
        .isLessThan(1e-5);
    assertThat(outcome.squaredError()).isCloseTo(before * before, withinPercentage(1e-4));
  }

  @Test
  void solvesTheSylvesterEquation() {
    RealMatrix right = DenseAnswers.columns(DenseAnswers.drifting(ATOMS, SIGNALS, 5), ATOMS);
    Grsc grsc =
        new Grsc(
            atoms,
            QuadraticPenalty.laplacian(chain, BETA),
            SETTINGS.with(PaperSettings.ADMM_RHO, 0.6));
    RealMatrix x = MatrixUtils.createRealMatrix(grsc.sylvester(right.getData()));
    RealMatrix a = DenseAnswers.matrix(atoms);

    RealMatrix left =
        a.transpose().multiply(a).multiply(x).add(x.scalarMultiply(0.6)).add(x.multiply(penalty));

    assertThat(left.subtract(right).getFrobeniusNorm()).isLessThan(1e-6);
  }

  @Test
  void grscLowersTheObjectiveAndIsStationaryOnItsSupports() {
    SparseColumns plain = new GlobalCoder(atoms, Pursuit.ORMP).code(signals, 3);
    SparseColumns codes =
        new Grsc(atoms, QuadraticPenalty.laplacian(chain, BETA), SETTINGS).code(signals, plain);
    RealMatrix a = DenseAnswers.matrix(atoms);
    RealMatrix x = DenseAnswers.matrix(codes);
    RealMatrix gradient =
        a.transpose()
            .multiply(a.multiply(x).subtract(DenseAnswers.columns(signals, NODES)))
            .add(x.multiply(penalty));

    assertThat(DenseAnswers.objective(signals, atoms, codes, penalty))
        .isLessThan(0.95 * DenseAnswers.objective(signals, atoms, plain, penalty));
    for (int i = 0; i < SIGNALS; i++) {
      assertThat(codes.column(i).indices()).hasSize(3);
      for (int atom : codes.column(i).indices()) {
        assertThat(gradient.getEntry(atom, i)).isCloseTo(0, within(1e-5));
      }
    }
  }

  @Test
  void thePlainRefitIsLeastSquaresOnTheSupportsThatBetaChose() {
    SparseColumns start = new GlobalCoder(atoms, Pursuit.OMP).code(signals, 3);
    QuadraticPenalty manifold = QuadraticPenalty.laplacian(chain, BETA);
    SparseColumns usual = new Grsc(atoms, manifold, SETTINGS).code(signals, start);

    SparseColumns codes =
        new Grsc(atoms, manifold, SETTINGS.with(PaperSettings.GRSC_REFIT, "plain"))
            .code(signals, start);

    assertThat(codes.indices()).isEqualTo(usual.indices()).isNotEqualTo(start.indices());
    RealMatrix y = DenseAnswers.columns(signals, NODES);
    int[] nodes = IntStream.range(0, NODES).toArray();
    for (int i = 0; i < SIGNALS; i++) {
      RealMatrix used = DenseAnswers.matrix(atoms).getSubMatrix(nodes, codes.column(i).indices());
      RealVector fit = new QRDecomposition(used).getSolver().solve(y.getColumnVector(i));
      assertThat(codes.column(i).values()).containsExactly(fit.toArray(), within(1e-4));
    }
  }

  @Test
  void anUnusedAtomRestartsFromTheWorstSignal() {
    SparseVector first = new SparseVector(new int[] {0}, new double[] {1});
    SparseColumns twice = SparseColumns.of(3, List.of(first, first));
    Settings plain = SETTINGS.with(LearningSettings.BETA, 0.0).with(LearningSettings.SPARSITY, 1);

    SparseColumns learned =
        Algorithm1.learn(
            new float[] {5, 0, 0, 0, 1, 0, 0, 0, 2},
            twice,
            target -> target.largest(1),
            Graph.empty(0),
            plain);

    assertThat(learned.indices()).containsExactly(0, 2);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, BETA})
  void theLoopsStepsOnPartitionsGiveTheSameAtoms(double beta) {
    Settings settings =
        SETTINGS
            .with(LearningSettings.BETA, beta)
            .with(PaperSettings.UPDATE, "exact")
            .with(PaperSettings.MANIFOLD, "time");
    AtomSolver solver = target -> target.largest(4);
    Dataset data = DenseAnswers.cut(Block.of(NODES, signals), 17, 17, 40);
    try (Scope scope = new Scope()) {
      ManifoldCoding manifold =
          beta > 0 ? ManifoldCoding.create(data, null, settings, scope, Log.SILENT) : null;
      CodingStep coding = manifold != null ? manifold : CodingStep.independent(3);
      Shared<Coder> coder = scope.share(data.blocks(), new GlobalCoder(atoms, Pursuit.ORMP));

      SparseColumns found =
          new ExactUpdate(any -> atoms, solver, manifold, settings)
              .update(data.blocks(), coding.code(data.blocks(), coder, scope), coder, scope)
              .atoms();

      SparseColumns expected = Algorithm1.learn(signals, atoms, solver, chain, settings);
      assertThat(found.indices()).isEqualTo(expected.indices());
      assertThat(found.values()).containsExactly(expected.values(), within(1e-5f));
    }
  }

  @Test
  void refusesWhatOneTaskCannotTake() {
    Settings large = SETTINGS.with(LearningSettings.ATOMS, 8192);
    assertThatThrownBy(() -> ExactUpdate.check(4096, 16_384, large))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("67108864");
    assertThatThrownBy(() -> ExactUpdate.check(4096, 100, large))
        .hasMessageContaining("2048 nodes");
    assertThatThrownBy(() -> ExactUpdate.check(100, 2000, large)).hasMessageContaining("16384000");
    assertThatThrownBy(() -> ExactUpdate.check(100, 100, large.with(LearningSettings.BATCH, 10)))
        .hasMessageContaining("--batch");
  }
}
