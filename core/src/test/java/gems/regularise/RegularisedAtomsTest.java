package gems.regularise;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import gems.basis.Basis;
import gems.basis.Bisection;
import gems.basis.HaarBasis;
import gems.graph.Graph;
import gems.graph.TestGraphs;
import gems.learn.update.AtomSolver;
import gems.linalg.SparseColumns;
import gems.linalg.SparseVector;
import gems.settings.LearningSettings;
import gems.settings.PaperSettings;
import gems.settings.Settings;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.util.Combinations;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RegularisedAtomsTest {
  private static final double ALPHA = 0.7;

  private static Graph graph(int size, long seed) {
    return TestGraphs.random(size, 3 * size, 1, seed).withTrace(size);
  }

  private static Settings settings(String solver, int sparsity) {
    return Settings.NONE
        .with(PaperSettings.ATOM_SOLVER, solver)
        .with(LearningSettings.ALPHA, ALPHA)
        .with(LearningSettings.ATOM_SPARSITY, sparsity);
  }

  private static RealMatrix penalty(Graph graph, SparseColumns functions) {
    RealMatrix basis = DenseAnswers.matrix(functions);
    return basis
        .transpose()
        .multiply(DenseAnswers.laplacian(graph))
        .multiply(basis)
        .scalarMultiply(ALPHA);
  }

  /** The least objective on a support, less ‖ψ‖². */
  private static double least(RealMatrix penalty, double[] target, int[] support) {
    RealVector right =
        new ArrayRealVector(Arrays.stream(support).mapToDouble(i -> target[i]).toArray());
    return -right.dotProduct(DenseAnswers.smoothed(penalty.getSubMatrix(support, support), right));
  }

  private static double objective(RealMatrix penalty, double[] target, SparseVector atom) {
    RealVector dense = DenseAnswers.vector(atom, target.length);
    return dense.dotProduct(penalty.operate(dense).add(dense))
        - 2 * dense.dotProduct(new ArrayRealVector(target));
  }

  @Test
  void sparsePenaltyEqualsTheDenseProductForAnyFunctions() {
    Graph graph = graph(60, 1);
    for (SparseColumns functions :
        List.of(
            new HaarBasis(Bisection.tree(graph)).functions(),
            DenseAnswers.randomColumns(60, 60, 9, 2))) {
      RealMatrix expected = penalty(graph, functions);
      QuadraticPenalty found = QuadraticPenalty.laplacian(graph, functions, ALPHA);
      // Few wanted entries are looked up; a row with fewer entries than that is read through.
      for (int[] rows :
          new int[][] {
            {1, 2, 31, 32, 59},
            IntStream.range(0, 30).map(i -> 2 * i).toArray(),
            IntStream.range(0, 60).toArray()
          }) {
        QuadraticPenalty part = found.restricted(rows);
        for (int i = 0; i < rows.length; i++) {
          RealVector row = DenseAnswers.vector(part.others()[i], rows.length);
          row.addToEntry(i, part.diagonal()[i]);
          assertThat(row.toArray())
              .containsExactly(expected.getSubMatrix(rows, rows).getRow(i), within(1e-10));
        }
      }
    }
  }

  @Test
  void penaltyStaysSparseOnALargeGraph() {
    Graph path = TestGraphs.path(4096);
    QuadraticPenalty penalty =
        QuadraticPenalty.laplacian(path, new HaarBasis(Bisection.tree(path)).functions(), 1);
    assertThat(Arrays.stream(penalty.others()).mapToInt(SparseVector::entries).sum())
        .isBetween(4096, 4096 * 30);
    // So few of so many rows are searched for, and not looked up.
    int[] near = penalty.others()[2000].indices();
    int[] rows =
        IntStream.of(0, near[1], near[near.length - 1], 2000, 4095).distinct().sorted().toArray();
    QuadraticPenalty part = penalty.restricted(rows);
    for (int i = 0; i < rows.length; i++) {
      double[] whole = penalty.others()[rows[i]].toDense(4096);
      assertThat(part.others()[i].toDense(rows.length))
          .containsExactly(Arrays.stream(rows).mapToDouble(row -> whole[row]).toArray());
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"greedy", "admm", "admm-soft"})
  void comesCloseToTheBestOfAllSupports(String name) {
    double reached = 0;
    double possible = 0;
    double thresholded = 0;
    for (int seed = 0; seed < 60; seed++) {
      Graph graph = graph(12, seed);
      Basis basis = new HaarBasis(Bisection.tree(graph));
      RealMatrix penalty = penalty(graph, basis.functions());
      double[] target = DenseAnswers.gaussian(12, new Random(seed));
      SparseVector atom =
          RegularisedAtoms.solver(settings(name, 4), graph, basis)
              .solve(SparseVector.dense(target));
      double best = 0;
      for (int[] support : new Combinations(12, 4)) {
        best = Math.min(best, least(penalty, target, support));
      }

      assertThat(atom.indices()).hasSize(4).isSorted();
      assertThat(objective(penalty, target, atom))
          .isCloseTo(least(penalty, target, atom.indices()), within(1e-9));
      reached += objective(penalty, target, atom);
      possible += best;
      thresholded += least(penalty, target, SparseVector.dense(target).largest(4).indices());
    }
    assertThat(reached / possible).isBetween(0.975, 1 + 1e-9);
    assertThat(reached).isLessThan(thresholded + 1e-3 * -possible);
  }

  @ParameterizedTest
  @ValueSource(strings = {"greedy", "admm", "admm-soft"})
  void withRoomForEveryKnownRowIsTheDenseSolveAtAnyScale(String name) {
    Graph graph = graph(40, 3);
    Basis basis = new HaarBasis(Bisection.tree(graph));
    int[] rows = {0, 1, 2, 5, 11, 12, 39};
    double[] values = DenseAnswers.gaussian(rows.length, new Random(4));
    RealVector expected =
        DenseAnswers.smoothed(
            penalty(graph, basis.functions()).getSubMatrix(rows, rows),
            new ArrayRealVector(values));
    AtomSolver solver = RegularisedAtoms.solver(settings(name, 9), graph, basis);
    for (double scale : new double[] {1e-30, 1, 1e30}) {
      SparseVector atom = solver.solve(new SparseVector(rows, values).times(scale));
      assertThat(atom.indices()).isEqualTo(rows);
      assertThat(atom.times(1 / scale).values()).containsExactly(expected.toArray(), within(1e-7));
    }
    assertThat(solver.solve(SparseVector.ZERO).entries()).isZero();
    assertThat(solver.solve(SparseVector.dense(new double[40])).entries()).isZero();
  }

  @Test
  void denseAtomsAreTheDenseSolveOnSparseAndDenseGraphs() {
    for (Graph graph :
        List.of(TestGraphs.path(100), TestGraphs.where(100, (i, j) -> (i + j) % 3 > 0))) {
      double[] target = DenseAnswers.gaussian(100, new Random(5));
      RealVector expected =
          DenseAnswers.smoothed(
              DenseAnswers.laplacian(graph).scalarMultiply(ALPHA), new ArrayRealVector(target));
      assertThat(new SmoothAtoms(graph, ALPHA).solve(SparseVector.dense(target)).values())
          .containsExactly(expected.toArray(), within(1e-7));
    }
  }
}
