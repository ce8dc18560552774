package gems.coding;

import static gems.coding.Fixtures.atoms;
import static gems.coding.Fixtures.dense;
import static gems.coding.Fixtures.error;
import static gems.coding.Fixtures.noise;
import static gems.coding.Fixtures.referenceError;
import static gems.coding.Fixtures.signal;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import gems.coding.Products.Row;
import gems.linalg.Kernels;
import gems.linalg.SparseColumns;
import gems.linalg.SparseVector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Dictionaries large enough for a screen. Plain kernels have none, and so serve as a peer. */
class ScreeningTest {
  private static final int ROWS = 101;
  private static final int ATOMS = 4099;
  private static final long ROOMY = 1 << 29;

  private final Random random = new Random(1);

  /** Atoms in families, whose members differ by this share in each entry. */
  private SparseColumns families(int members, double spread) {
    SparseColumns heads = atoms(ROWS, ATOMS / members + 1, 11, random);
    List<SparseVector> all = new ArrayList<>();
    for (int j = 0; j < ATOMS; j++) {
      SparseVector atom = heads.column(j / members);
      Arrays.setAll(atom.values(), i -> atom.values()[i] * (1 + spread * random.nextGaussian()));
      all.add(atom.normalised());
    }
    Collections.shuffle(all, random);
    return SparseColumns.of(ROWS, all);
  }

  /** The screening picker's own picks, up to the first that it is unsure of. */
  private static List<Integer> screenedPicks(
      Products products, Pursuit pursuit, float[] signal, int steps) {
    Picker picker = products.screening(pursuit, steps);
    Products.Correlator correlator = products.correlator(1);
    correlator.correlate(signal, 0, 1);
    Row correlations = correlator.of(0);
    Support support = new Support();
    List<Integer> picks = new ArrayList<>();
    for (int atom = picker.first(correlations, 0); atom != Picker.UNSURE; ) {
      int step = picks.size();
      picks.add(atom);
      if (picks.size() == steps) {
        break;
      }
      double[] factor = support.nextRow();
      double correlation = picker.describe(atom, step, factor);
      double inside = Arrays.stream(factor, 0, step).map(along -> along * along).sum();
      double inverse = 1 / Math.sqrt(products.diagonal[atom] - inside);
      support.add(atom, inverse, correlation * inverse);
      atom = picker.next(atom, step, support);
    }
    return picks;
  }

  /** Twins differ by less than 16 bits can tell, so only the error bounds find the better one. */
  @ParameterizedTest
  @CsvSource({"1, 0, ORMP, 32", "1, 0, OMP, 32", "2, 1e-4, OMP, 12", "2, 1e-4, ORMP, 3"})
  void picksWhatDoublesPick(int members, double spread, Pursuit pursuit, int steps) {
    Products products =
        Products.of(families(members, spread), Kernels.best(), new GramBudget(ROOMY));
    PrecisePursuit precise = new PrecisePursuit(products, pursuit, steps);
    int agreed = 0;
    for (int i = 0; i < 60; i++) {
      float[] signal = noise(ROWS, random);
      int[] picks =
          screenedPicks(products, pursuit, signal, steps).stream()
              .mapToInt(atom -> atom)
              .sorted()
              .toArray();
      SparseVector code =
          precise.code(products.preciseCorrelations(signal, 0), 0, Double.POSITIVE_INFINITY);
      agreed += Arrays.equals(picks, code.indices()) ? 1 : 0;
    }
    assertThat(agreed).isGreaterThanOrEqualTo(58);
  }

  @ParameterizedTest
  @EnumSource(Pursuit.class)
  void matchesExplicitOrthogonalisation(Pursuit pursuit) {
    SparseColumns atoms = families(3, 0.1);
    double[][] matrix = dense(atoms);
    float[] signals = noise(ROWS * 4, random);
    SparseColumns codes = new GlobalCoder(atoms, pursuit).code(signals, 13);
    for (int i = 0; i < 4; i++) {
      double[] signal = signal(signals, ROWS, i);
      assertThat(error(matrix, signal, codes.column(i)))
          .isCloseTo(referenceError(matrix, signal, 13, pursuit), withinPercentage(0.01));
    }
  }

  @Test
  void aSignalWithTooManyRivalsIsCodedInFloats() {
    SparseColumns atoms = families(200, 0);
    float[] signal = noise(ROWS, random);
    assertThat(
            screenedPicks(
                Products.of(atoms, Kernels.best(), new GramBudget(ROOMY)), Pursuit.ORMP, signal, 7))
        .hasSizeLessThan(7);
    assertThat(new GlobalCoder(atoms, Pursuit.ORMP).code(signal, 7).indices())
        .isEqualTo(
            new GlobalCoder(atoms, Pursuit.ORMP, Kernels.plain(), new GramBudget(0))
                .code(signal, 7)
                .indices());
  }

  @Test
  void theScreenRestsWhileItFailsAndComesBackAfterwards() {
    Products plain =
        Products.of(atoms(ROWS, 61, 11, random), Kernels.best(), new GramBudget(ROOMY));
    List<Integer> tried = new ArrayList<>();
    int[] current = {0};
    Picker floats = new FloatPicker(plain, Pursuit.ORMP, 1);
    Picker unsureAtFirst =
        new Picker() {
          @Override
          public int first(Row correlations, double shift) {
            tried.add(current[0]);
            return current[0] < 10 || current[0] == 25 ? UNSURE : floats.first(correlations, shift);
          }

          @Override
          public double describe(int atom, int step, double[] factor) {
            return floats.describe(atom, step, factor);
          }

          @Override
          public int next(int atom, int step, Support support) {
            return floats.next(atom, step, support);
          }
        };
    FastPursuit pursuit = new FastPursuit(plain, Pursuit.ORMP, 1, unsureAtFirst);
    Products.Correlator correlator = plain.correlator(1);
    for (; current[0] < 28; current[0]++) {
      correlator.correlate(noise(ROWS, random), 0, 1);
      assertThat(pursuit.code(correlator.of(0), 0, Double.NaN, 0).entries()).isOne();
    }

    assertThat(tried).startsWith(0, 1, 3, 7).hasSize(17);
    assertThat(tried.subList(4, 17)).isEqualTo(IntStream.range(15, 28).boxed().toList());
  }

  @Test
  void shiftsPullsTargetsAndZeroAtomsGiveTheCodesOfPlainKernels() {
    SparseColumns atoms = families(1, 0).only(5, ATOMS);
    float[] signals = noise(ROWS * 9, random);
    Arrays.fill(signals, 0, ROWS, 0);
    double[] shifts = IntStream.range(0, 9).mapToDouble(i -> i % 3 * 0.4).toArray();
    SparseColumns pulls = atoms(ATOMS, 9, 5, random).only(1, 9);
    List<List<SparseColumns>> results = new ArrayList<>();
    for (Kernels kernels : List.of(Kernels.best(), Kernels.plain())) {
      Coder coder = new GlobalCoder(atoms, Pursuit.ORMP, kernels, new GramBudget(0));
      results.add(List.of(coder.code(signals, 9, shifts, pulls), coder.code(signals, 30, 20)));
    }
    for (int i = 0; i < 2; i++) {
      assertThat(results.get(0).get(i).starts()).isEqualTo(results.get(1).get(i).starts());
      assertThat(results.get(0).get(i).indices()).isEqualTo(results.get(1).get(i).indices());
      assertThat(results.get(0).get(i).values())
          .containsExactly(results.get(1).get(i).values(), within(1e-4f));
    }
  }

  @Test
  void givesTheSameBitsWhateverIsKept() {
    SparseColumns atoms = families(2, 0.01);
    float[] signals = noise(ROWS * 300, random);
    SparseColumns expected =
        new GlobalCoder(atoms, Pursuit.ORMP, Kernels.best(), new GramBudget(ROOMY))
            .code(signals, 12);
    for (long budget : new long[] {0, 6L * ATOMS * ATOMS / 10}) {
      SparseColumns codes =
          new GlobalCoder(atoms, Pursuit.ORMP, Kernels.best(), new GramBudget(budget))
              .code(signals, 12);
      assertThat(codes.indices()).isEqualTo(expected.indices());
      assertThat(codes.values()).isEqualTo(expected.values());
    }
  }

  @Test
  void longAtomsAndLongCodesGoWithoutAScreen() {
    SparseColumns atoms = families(1, 0);
    assertThat(Products.of(atoms, Kernels.best(), new GramBudget(0)).screening(Pursuit.ORMP, 33))
        .isNull();
    atoms.values()[0] = 2;
    assertThat(Products.of(atoms, Kernels.best(), new GramBudget(0)).screening(Pursuit.ORMP, 7))
        .isNull();
  }
}
