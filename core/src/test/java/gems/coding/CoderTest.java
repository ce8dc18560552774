package gems.coding;

import static gems.coding.Fixtures.atoms;
import static gems.coding.Fixtures.dense;
import static gems.coding.Fixtures.dot;
import static gems.coding.Fixtures.error;
import static gems.coding.Fixtures.noise;
import static gems.coding.Fixtures.referenceError;
import static gems.coding.Fixtures.signal;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import gems.linalg.Kernels;
import gems.linalg.SparseColumns;
import gems.linalg.SparseVector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class CoderTest {
  private static final long ROOMY = 1 << 28;

  private final Random random = new Random(1);

  private static void assertMatchesReference(
      SparseColumns atoms, float[] signals, int sparsity, double share) {
    double[][] matrix = dense(atoms);
    for (Pursuit pursuit : Pursuit.values()) {
      List<SparseColumns> results =
          Stream.of(Kernels.best(), Kernels.plain())
              .map(
                  kernels ->
                      new GlobalCoder(atoms, pursuit, kernels, new GramBudget(ROOMY))
                          .code(signals, sparsity))
              .toList();
      for (int i = 0; i < signals.length / atoms.rows(); i++) {
        double[] signal = signal(signals, atoms.rows(), i);
        double expected = referenceError(matrix, signal, sparsity, pursuit);
        for (SparseColumns codes : results) {
          assertThat(codes.column(i).indices())
              .isSorted()
              .doesNotHaveDuplicates()
              .hasSizeLessThanOrEqualTo(sparsity);
          assertThat(error(matrix, signal, codes.column(i)))
              .isCloseTo(expected, within(share * expected + 1e-10 * dot(signal, signal)));
        }
      }
    }
  }

  private static void assertSame(SparseColumns actual, SparseColumns expected) {
    assertThat(actual.starts()).isEqualTo(expected.starts());
    assertThat(actual.indices()).isEqualTo(expected.indices());
    assertThat(actual.values()).isEqualTo(expected.values());
  }

  @ParameterizedTest
  @CsvSource({
    "1, 1, 1, 1, 3",
    "2, 5, 2, 1, 3",
    "53, 131, 7, 5, 37",
    "53, 3, 7, 9, 5",
    "13, 67, 5, 29, 5",
    "101, 211, 11, 71, 3",
    "131, 67, 131, 7, 5",
    "131, 1031, 101, 5, 7"
  })
  void matchesExplicitOrthogonalisation(
      int rows, int count, int entries, int sparsity, int signals) {
    assertMatchesReference(
        atoms(rows, count, entries, random), noise(rows * signals, random), sparsity, 1e-4);
  }

  @ParameterizedTest
  @CsvSource({"0, 7", "0, 23", "300, 7"})
  void staysAccurateOnSmoothDataWithNearlyParallelAtoms(double offset, int sparsity) {
    int size = 61;
    List<SparseVector> fields = new ArrayList<>();
    for (int j = 0; j < 140; j++) {
      double[] field = new double[size];
      Arrays.fill(field, offset);
      for (int wave = 0; wave < size; wave++) {
        double amplitude = random.nextGaussian() / Math.pow(1 + wave, 2);
        for (int i = 0; i < size; i++) {
          field[i] +=
              amplitude * Math.cos(Math.PI * wave * (i + 0.5) / size) * (offset > 0 ? 30 : 1);
        }
      }
      fields.add(SparseVector.dense(field).normalised());
    }
    float[] signals = SparseColumns.of(size, fields.subList(97, 140)).values();
    SparseColumns atoms = SparseColumns.of(size, fields.subList(0, 97));
    double[][] matrix = dense(atoms);
    SparseColumns codes = new GlobalCoder(atoms, Pursuit.ORMP).code(signals, sparsity);
    // Rounding can turn a near tie, after which the paths part: only the mean is comparable.
    double logRatio = 0;
    for (int i = 0; i < codes.columns(); i++) {
      double[] signal = signal(signals, size, i);
      double error = error(matrix, signal, codes.column(i));
      double[][] picked =
          Arrays.stream(codes.column(i).indices())
              .mapToObj(j -> matrix[j])
              .toArray(double[][]::new);
      assertThat(error)
          .isCloseTo(referenceError(picked, signal, sparsity, Pursuit.ORMP), within(1e-3 * error));
      logRatio += Math.log(error / referenceError(matrix, signal, sparsity, Pursuit.ORMP));
    }
    assertThat(logRatio / codes.columns()).isCloseTo(0, within(0.02));
  }

  @ParameterizedTest
  @EnumSource(Pursuit.class)
  void codesZeroAndTwoAtomSignalsExactlyAmongDuplicateAndZeroAtoms(Pursuit pursuit) {
    SparseColumns distinct = atoms(53, 41, 11, random);
    List<SparseVector> columns = new ArrayList<>(List.of(SparseVector.ZERO));
    IntStream.range(0, 82).forEach(j -> columns.add(distinct.column(j % 41)));
    SparseColumns atoms = SparseColumns.of(53, columns);
    List<SparseVector> planted = new ArrayList<>(List.of(SparseVector.ZERO));
    IntStream.range(1, 40)
        .forEach(j -> planted.add(new SparseVector(new int[] {j, j + 2}, new double[] {3, -2})));
    SparseColumns expected = SparseColumns.of(83, planted);

    SparseColumns codes = new GlobalCoder(atoms, pursuit).code(atoms.times(expected), 7);

    assertThat(codes.starts()).isEqualTo(expected.starts());
    assertThat(codes.indices()).isEqualTo(expected.indices());
    assertThat(codes.values()).containsExactly(expected.values(), within(1e-5f));
  }

  @ParameterizedTest
  @CsvSource({"0, 1", "1e-4, 2"})
  void findsAFaintSecondAtomAmongDenseOnesOnlyIfItIsThere(double faint, int entries) {
    SparseColumns atoms = atoms(131, 67, 131, random);
    SparseVector planted = new SparseVector(new int[] {5, 66}, new double[] {2, faint});
    float[] signal = atoms.times(SparseColumns.of(67, List.of(planted)));
    SparseColumns code = new GlobalCoder(atoms, Pursuit.ORMP).code(signal, 7);
    assertThat(code.indices()).isEqualTo(Arrays.copyOf(planted.indices(), entries));
    assertThat(code.column(0).values())
        .containsExactly(Arrays.copyOf(planted.values(), entries), within(1e-6));
  }

  @ParameterizedTest
  @CsvSource({"false, 20", "false, 1e-3", "false, 500", "true, 20", "true, 500"})
  void stopsAtTheFirstCodeThatMeetsTheTarget(boolean identity, double target) {
    SparseColumns atoms = identity ? SparseColumns.identity(53) : atoms(53, 131, 23, random);
    double[][] matrix = dense(atoms);
    float[] signals = noise(53 * 5, random);
    SparseColumns codes = new GlobalCoder(atoms, Pursuit.ORMP).code(signals, 1000, target);
    for (int i = 0; i < 5; i++) {
      double[] signal = signal(signals, 53, i);
      int used = codes.column(i).entries();
      assertThat(error(matrix, signal, codes.column(i))).isLessThanOrEqualTo(target);
      if (used > 0) {
        assertThat(referenceError(matrix, signal, used - 1, Pursuit.ORMP)).isGreaterThan(target);
      }
    }
  }

  @Test
  void keepsTheLargestEntriesOverTheIdentity() {
    assertMatchesReference(SparseColumns.identity(37), noise(37 * 5, random), 7, 1e-9);
  }

  @ParameterizedTest
  @CsvSource({"1e-25", "1e-9", "1e12", "1e25"})
  void codesScaleWithTheSignal(float scale) {
    float[] signals = noise(53 * 3, random);
    for (int i = 0; i < signals.length; i++) {
      signals[i] *= scale;
    }
    assertMatchesReference(atoms(53, 131, 7, random), signals, 5, 1e-4);
  }

  @ParameterizedTest
  @CsvSource({"53, 131, 7", "131, 1031, 131"})
  void givesTheSameBitsWhateverIsKeptAndWhoeverComputedIt(int rows, int count, int entries) {
    SparseColumns atoms = atoms(rows, count, entries, random);
    float[] signals = noise(rows * 41, random);
    SparseColumns expected = new GlobalCoder(atoms, Pursuit.ORMP).code(signals, 7);
    for (long budget : new long[] {0, 2L * count * count, ROOMY}) {
      Coder coder = new GlobalCoder(atoms, Pursuit.ORMP, Kernels.best(), new GramBudget(budget));
      float[] others = noise(rows * 41, random);
      CompletableFuture<SparseColumns> rival =
          CompletableFuture.supplyAsync(() -> coder.code(others, 7));
      assertSame(coder.code(signals, 7), expected);
      assertSame(rival.join(), coder.code(others, 7));
    }
  }

  @ParameterizedTest
  @EnumSource(Pursuit.class)
  void shiftedGramMatrixEqualsAtomsStackedOnAScaledIdentity(Pursuit pursuit) {
    SparseColumns atoms = atoms(23, 67, 7, random);
    Coder coder = new GlobalCoder(atoms, pursuit);
    for (double shift : new double[] {0.3, 4, 1e-3}) {
      float[] stackedSignal = noise(23 + 67, random);
      double[] pull = new double[67];
      double[][] stacked = dense(atoms);
      for (int j = 0; j < 67; j++) {
        stacked[j] = Arrays.copyOf(stacked[j], 23 + 67);
        stacked[j][23 + j] = Math.sqrt(shift);
        pull[j] = Math.sqrt(shift) * stackedSignal[23 + j];
      }
      float[] zeroThenSignal = new float[2 * 23];
      System.arraycopy(stackedSignal, 0, zeroThenSignal, 23, 23);
      SparseColumns pulls =
          SparseColumns.of(67, List.of(SparseVector.ZERO, SparseVector.dense(pull)));

      SparseColumns codes = coder.code(zeroThenSignal, 5, new double[] {1, shift}, pulls);

      double[] signal = signal(stackedSignal, 23 + 67, 0);
      assertThat(codes.column(0).entries()).isZero();
      assertThat(error(stacked, signal, codes.column(1)))
          .isCloseTo(referenceError(stacked, signal, 5, pursuit), within(1e-4));
    }
  }

  @Test
  void refusesGapsAndPartialSignals() {
    Coder coder = new GlobalCoder(atoms(2, 5, 2, random), Pursuit.ORMP);
    assertThatThrownBy(() -> coder.code(new float[] {1, 2, Float.NaN, 4}, 1))
        .hasMessageContaining("Signal 1");
    assertThatThrownBy(() -> coder.code(new float[3], 1)).hasMessageContaining("whole signals");
  }
}
