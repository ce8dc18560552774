package gems.learn.update;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import gems.basis.Basis;
import gems.basis.Bisection;
import gems.basis.HaarBasis;
import gems.coding.Coder;
import gems.coding.GlobalCoder;
import gems.coding.Pursuit;
import gems.data.Block;
import gems.data.Dataset;
import gems.data.LocalPartitions;
import gems.data.Scope;
import gems.data.Shared;
import gems.graph.Graph;
import gems.graph.Synthetic;
import gems.learn.CodingStep;
import gems.learn.DictionaryUpdate;
import gems.linalg.SparseColumns;
import gems.linalg.SparseVector;
import gems.model.Scaling;
import gems.regularise.Algorithm1;
import gems.settings.LearningSettings;
import gems.settings.Settings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SweepUpdateTest {
  private static Settings settings(int atoms, int sparsity, int atomSparsity) {
    return Settings.NONE
        .with(LearningSettings.ATOMS, atoms)
        .with(LearningSettings.SPARSITY, sparsity)
        .with(LearningSettings.ATOM_SPARSITY, atomSparsity);
  }

  private static SparseColumns sparse(
      int rows, int columns, int entries, Random random, boolean unit) {
    List<SparseVector> all = new ArrayList<>();
    for (int j = 0; j < columns; j++) {
      SparseVector column =
          new SparseVector(
              random.ints(0, rows).distinct().limit(entries).sorted().toArray(),
              random
                  .doubles(entries)
                  .map(value -> (0.5 + value) * (random.nextBoolean() ? 1 : -1))
                  .toArray());
      all.add(unit ? column.normalised() : column);
    }
    return SparseColumns.of(rows, all);
  }

  private static Dataset cut(Block block, int partitions) {
    return new Dataset(
        LocalPartitions.of(
            IntStream.range(0, partitions)
                .mapToObj(part -> block.filter(id -> id * partitions / block.count() == part))
                .toList()),
        block.size(),
        block.count());
  }

  private static DictionaryUpdate.Outcome step(
      Dataset signals, SparseColumns atoms, Settings settings) {
    int atomSparsity = settings.get(LearningSettings.ATOM_SPARSITY);
    try (Scope scope = new Scope()) {
      Shared<Coder> coder = scope.share(signals.blocks(), new GlobalCoder(atoms, Pursuit.ORMP));
      return new SweepUpdate(settings, target -> target.largest(atomSparsity))
          .update(
              signals.blocks(),
              CodingStep.independent(settings.get(LearningSettings.SPARSITY))
                  .code(signals.blocks(), coder, scope),
              coder,
              scope);
    }
  }

  private static SparseColumns learn(Dataset signals, Settings settings, int iterations) {
    SparseColumns atoms =
        InitialAtoms.draw(
            signals,
            settings.get(LearningSettings.ATOMS),
            settings.get(LearningSettings.ATOM_SPARSITY),
            0);
    for (int i = 0; i < iterations; i++) {
      atoms = step(signals, atoms, settings).atoms();
    }
    return atoms;
  }

  private static RealMatrix matrix(int rows, float[] columns) {
    RealMatrix matrix = new Array2DRowRealMatrix(rows, columns.length / rows);
    for (int i = 0; i < columns.length; i++) {
      matrix.setEntry(i % rows, i / rows, columns[i]);
    }
    return matrix;
  }

  @Test
  void equalsOneAtomAtATimeAgainstTheExplicitResidual() {
    Random random = new Random(1);
    SparseColumns start = sparse(12, 9, 4, random, true);
    Block block = Block.of(12, sparse(12, 150, 12, random, false).values());
    RealMatrix signals = matrix(12, block.values());
    RealMatrix atoms = matrix(12, start.denseColumns(0, 9));
    RealMatrix codes =
        matrix(
            9, new GlobalCoder(start, Pursuit.ORMP).code(block.values(), 3).denseColumns(0, 150));
    DictionaryUpdate.Outcome outcome = step(cut(block, 3), start, settings(9, 3, 4));

    assertThat(outcome.squaredError())
        .isCloseTo(
            Math.pow(signals.subtract(atoms.multiply(codes)).getFrobeniusNorm(), 2),
            withinPercentage(0.001));
    for (int j = 0; j < 9; j++) {
      atoms.setColumn(j, new double[12]);
      double[] best =
          signals
              .subtract(atoms.multiply(codes))
              .operate(codes.getRowVector(j))
              .mapDivide(codes.getRowVector(j).dotProduct(codes.getRowVector(j)))
              .toArray();
      double bar = Arrays.stream(best).map(Math::abs).sorted().toArray()[12 - 4];
      atoms.setColumn(
          j, Arrays.stream(best).map(value -> Math.abs(value) >= bar ? value : 0).toArray());
      assertThat(matrix(12, outcome.atoms().denseColumns(j, j + 1)).getColumn(0))
          .containsExactly(atoms.getColumnVector(j).unitVector().toArray(), within(1e-4));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 4})
  void recoversAPlantedDictionary(int partitions) {
    Random random = new Random(2);
    SparseColumns planted = sparse(64, 48, 5, random, true);
    Block signals = Block.of(64, planted.times(sparse(48, 2000, 3, random, false)));
    SparseColumns learned = learn(cut(signals, partitions), settings(48, 3, 5), 40);
    long found =
        IntStream.range(0, 48)
            .filter(
                j ->
                    IntStream.range(0, 48)
                        .anyMatch(k -> Math.abs(planted.column(j).dot(learned.column(k))) > 0.99))
            .count();
    assertThat(found).isGreaterThanOrEqualTo(46);
  }

  @Test
  void endsAtTheErrorOfAlgorithm1InAnyNumberOfPartitions() {
    Synthetic set = Synthetic.of(256, 3);
    Basis basis = new HaarBasis(Bisection.tree(set.graph()));
    Scaling scaling = new Scaling(new double[256], 1 / 16.0);
    Block train = Block.of(256, basis.analyse(scaling.apply(set.signals(0, 1024))));
    Dataset test = Dataset.of(Block.of(256, basis.analyse(scaling.apply(set.signals(1024, 1024)))));
    Settings settings = settings(512, 12, 12).with(LearningSettings.ITERATIONS, 5);
    SparseColumns reference =
        Algorithm1.learn(
            train.values(),
            InitialAtoms.draw(Dataset.of(train), 512, 12, 0),
            target -> target.largest(12),
            Graph.empty(0),
            settings);
    double expected = Math.sqrt(step(test, reference, settings).squaredError());
    for (int partitions : new int[] {1, 50}) {
      SparseColumns atoms = learn(cut(train, partitions), settings, 5);
      assertThat(Math.sqrt(step(test, atoms, settings).squaredError()))
          .isCloseTo(expected, withinPercentage(1));
      for (int j = 0; j < 512; j++) {
        assertThat(atoms.entries(j)).isLessThanOrEqualTo(12);
        assertThat(atoms.column(j).norm()).isCloseTo(1, within(1e-5));
      }
    }
  }

  @Test
  void aDuplicateAtomGivesWayToTheWorstSignal() {
    float[] signals = {3, 0, 0, 2, 0, 0, 0, 0, 5};
    SparseColumns twins = SparseColumns.of(3, List.of(SparseVector.unit(0), SparseVector.unit(0)));
    SparseColumns atoms = step(Dataset.of(Block.of(3, signals)), twins, settings(2, 1, 1)).atoms();
    assertThat(atoms.denseColumns(0, 2)).containsExactly(1, 0, 0, 0, 0, 1);
  }

  @Test
  void fewSignalsSeedSeveralAtomsEachAndZeroSignalsNone() {
    Dataset signals = Dataset.of(Block.of(4, new float[] {0, 0, 0, 0, 4, 0, -1, 3}));
    assertThat(InitialAtoms.draw(signals, 3, 2, 0).denseColumns(0, 2))
        .containsExactly(0.8f, 0, 0, 0.6f, 0, 0, -1, 0);
  }
}
