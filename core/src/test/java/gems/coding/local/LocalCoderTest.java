package gems.coding.local;

import static gems.basis.LocalFixture.dot;
import static gems.basis.LocalFixture.residual;
import static gems.linalg.ShortlistKernels.BUCKETS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import gems.basis.LocalFixture;
import gems.coding.Coder;
import gems.coding.Pursuit;
import gems.linalg.Kernels;
import gems.linalg.SparseColumns;
import gems.linalg.SparseVector;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class LocalCoderTest {
  private static final int SIZE = 1301;
  private static final LocalFixture LARGE = LocalFixture.of(SIZE, 100);
  private static final double[][] DICTIONARY = LARGE.dictionary();
  private static final Coder STAGED = LARGE.model().newCoder();

  private static Coder coder(Pursuit pursuit, boolean exact, Kernels kernels) {
    return new LocalCoder(LARGE.basis(), LARGE.model().atoms(), pursuit, exact, kernels);
  }

  private static double squaredError(float[] signals, SparseColumns codes, int signal) {
    double[] residual = residual(DICTIONARY, signals, signal, codes.column(signal));
    return dot(residual, residual);
  }

  private static double error(float[] signals, SparseColumns codes) {
    return Math.sqrt(
        IntStream.range(0, codes.columns())
            .mapToDouble(i -> squaredError(signals, codes, i))
            .sum());
  }

  @ParameterizedTest
  @CsvSource({"ORMP,7,1.01", "ORMP,60,1.02", "ORMP,250,1.03", "OMP,60,1.02", "OMP,250,1.05"})
  void theStagedPursuitIsNearlyAsGoodAsTheExactOne(Pursuit pursuit, int sparsity, double most) {
    float[] signals = LARGE.firstUnseen(12);
    SparseColumns staged = coder(pursuit, false, Kernels.best()).code(signals, sparsity);
    SparseColumns exact = coder(pursuit, true, Kernels.best()).code(signals, sparsity);
    assertThat(IntStream.range(0, 12).map(staged::entries))
        .allMatch(n -> n <= sparsity && n > 0.97 * sparsity);
    assertThat(error(signals, staged) / error(signals, exact)).isBetween(0.95, most);
  }

  @ParameterizedTest
  @EnumSource(Pursuit.class)
  void onASmallGraphEveryPickIsTheTextbooks(Pursuit pursuit) {
    LocalFixture small = LocalFixture.of(67, 7);
    SparseColumns codes =
        new LocalCoder(small.basis(), small.model().atoms(), pursuit).code(small.unseen(), 6);
    for (int signal = 0; signal < codes.columns(); signal++) {
      double[][] atoms = small.dictionary();
      double[] left = residual(atoms, small.unseen(), signal, SparseVector.ZERO);
      for (int step = 0; step < 6; step++) {
        takeBest(atoms, left, pursuit);
      }
      double[] ours = residual(small.dictionary(), small.unseen(), signal, codes.column(signal));
      assertThat(ours).containsExactly(left, within(1e-3));
    }
  }

  /** Takes the best atom out of the residual, and out of every atom. */
  private static void takeBest(double[][] atoms, double[] left, Pursuit pursuit) {
    double[] best = atoms[0];
    double top = 0;
    for (double[] atom : atoms) {
      double score = Math.pow(dot(atom, left), 2) / (pursuit == Pursuit.ORMP ? dot(atom, atom) : 1);
      if (dot(atom, atom) > 1e-8 && score > top) {
        top = score;
        best = atom;
      }
    }
    double length = Math.sqrt(dot(best, best));
    double[] direction = Arrays.stream(best).map(value -> value / length).toArray();
    for (int i = 0; i <= atoms.length; i++) {
      double[] vector = i < atoms.length ? atoms[i] : left;
      double along = dot(vector, direction);
      Arrays.setAll(vector, node -> vector[node] - along * direction[node]);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 40, 300, 1000})
  void codesAreLeastSquaresFits(int sparsity) {
    float[] signals = LARGE.firstUnseen(3);
    SparseColumns codes = STAGED.code(signals, sparsity);
    float[] residuals = STAGED.residuals(signals, codes);
    for (int signal = 0; signal < 3; signal++) {
      assertThat(codes.entries(signal)).isBetween((int) (0.9 * sparsity), sparsity);
      double[] left = residual(DICTIONARY, signals, signal, codes.column(signal));
      for (int atom : codes.column(signal).indices()) {
        assertThat(dot(DICTIONARY[atom], left)).isCloseTo(0, within(2e-3));
      }
      assertThat(residual(DICTIONARY, residuals, signal, SparseVector.ZERO))
          .containsExactly(left, within(1e-3));
      assertThat(STAGED.squaredErrors(signals, codes)[signal])
          .isCloseTo(dot(left, left), within(1e-2));
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.5, 0.2, 0.05, 1e-3})
  void anErrorTargetIsMetWithFewAtomsToSpare(double rmse) {
    float[] signals = LARGE.firstUnseen(4);
    double target = rmse * rmse * SIZE;
    SparseColumns codes = STAGED.code(signals, SIZE, target);
    int fewest = IntStream.range(0, 4).map(codes::entries).min().orElseThrow();
    SparseColumns shorter = STAGED.code(signals, (int) (0.85 * fewest));
    for (int signal = 0; signal < 4; signal++) {
      assertThat(squaredError(signals, codes, signal)).isLessThanOrEqualTo(1.001 * target);
      assertThat(squaredError(signals, shorter, signal)).isGreaterThan(target);
    }
  }

  @Test
  void theShiftAndThePullsEnterTheNormalEquations() {
    float[] signals = LARGE.firstUnseen(2);
    for (int sparsity : new int[] {20, 200}) {
      SparseVector pull = new SparseVector(new int[] {5, 2000}, new double[] {9, -7});
      double[] shifts = {0.3, 2};
      SparseColumns codes =
          STAGED.code(signals, sparsity, shifts, SparseColumns.of(2 * SIZE, List.of(pull, pull)));
      for (int signal = 0; signal < 2; signal++) {
        SparseVector code = codes.column(signal);
        assertThat(code.indices()).contains(2000);
        double[] left = residual(DICTIONARY, signals, signal, code);
        for (int e = 0; e < code.entries(); e++) {
          int atom = code.indices()[e];
          assertThat(dot(DICTIONARY[atom], left) + pull.dot(SparseVector.unit(atom)))
              .isCloseTo(shifts[signal] * code.values()[e], within(2e-3));
        }
      }
    }
  }

  @Test
  void aFewAtomsAndASpikeAreFoundAndNoOthers() {
    int last = 2 * SIZE - 1;
    SparseVector planted =
        new SparseVector(new int[] {0, last - 700, last}, new double[] {5, 2, -3});
    SparseColumns one = SparseColumns.of(2 * SIZE, List.of(planted, SparseVector.ZERO));
    SparseColumns codes = STAGED.code(LARGE.basis().combine(LARGE.model().atoms(), one), 300);
    assertThat(codes.column(0).indices()).isEqualTo(planted.indices());
    assertThat(codes.column(0).values()).containsExactly(planted.values(), within(1e-4));
    assertThat(codes.entries(1)).isZero();
  }

  @ParameterizedTest
  @ValueSource(ints = {4, 300})
  void atomsThatCompeteInOneBucketAreAllFound(int sparsity) {
    int[] atoms = IntStream.range(0, 4).map(i -> 2 * SIZE - 1 - (3 - i) * BUCKETS).toArray();
    SparseVector planted = new SparseVector(atoms, new double[] {5, 2, -3, 4});
    float[] signal =
        LARGE.basis().combine(LARGE.model().atoms(), SparseColumns.of(2 * SIZE, List.of(planted)));
    assertThat(squaredError(signal, STAGED.code(signal, sparsity), 0)).isLessThan(1e-6);
  }

  @Test
  void aCodeDoesNotDependOnTheSignalsBesideIt() {
    SparseColumns together = STAGED.code(LARGE.unseen(), 150);
    SparseVector alone =
        LARGE
            .model()
            .newCoder()
            .code(Arrays.copyOfRange(LARGE.unseen(), 37 * SIZE, 38 * SIZE), 150)
            .column(0);
    assertThat(together.column(37).indices()).isEqualTo(alone.indices());
    assertThat(together.column(37).values()).isEqualTo(alone.values());
  }

  @Test
  void plainKernelsDoAsWell() {
    float[] signals = LARGE.firstUnseen(6);
    assertThat(error(signals, coder(Pursuit.ORMP, false, Kernels.plain()).code(signals, 150)))
        .isCloseTo(error(signals, STAGED.code(signals, 150)), within(0.1));
  }

  @Test
  void refusesAValueThatIsNotFinite() {
    float[] signals = LARGE.firstUnseen(2);
    signals[SIZE + 3] = Float.NaN;
    assertThatThrownBy(() -> STAGED.code(signals, 7)).hasMessageContaining("Signal 1");
    assertThat(STAGED.code(LARGE.firstUnseen(1), 7).entries(0)).isEqualTo(7);
  }
}
