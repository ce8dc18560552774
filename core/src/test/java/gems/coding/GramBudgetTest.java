package gems.coding;

import static org.assertj.core.api.Assertions.assertThat;

import gems.linalg.Kernels;
import gems.linalg.SparseColumns;
import java.lang.ref.Reference;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GramBudgetTest {
  private static final int ROWS = 128;
  private static final int ATOMS = 256;
  private static final long MATRIX = 4L * ATOMS * ATOMS;

  private final Random random = new Random(1);
  private final float[] signals = Fixtures.noise(40 * ROWS, random);
  private final SparseColumns sparse = Fixtures.atoms(ROWS, ATOMS, 8, random);
  private final GramBudget budget = new GramBudget(MATRIX * 3 / 2);

  private Coder coder(SparseColumns atoms) {
    return new GlobalCoder(atoms, Pursuit.ORMP, Kernels.best(), budget);
  }

  /** Whether a row is read from the store, as opposed to being computed into the spare. */
  private static boolean keeps(Products products) {
    float[] spare = new float[products.padded];
    return products.row(0, spare, 0).values() != spare;
  }

  @ParameterizedTest
  @ValueSource(ints = {8, ROWS})
  void liveCodersStayWithinOneBudgetAndGiveTheSameCodes(int entries) {
    SparseColumns atoms = Fixtures.atoms(ROWS, ATOMS, entries, random);
    float[] alone = new GlobalCoder(atoms, Pursuit.ORMP).code(signals, 5).values();
    List<Coder> coders = Stream.generate(() -> coder(atoms)).limit(5).toList();
    for (Coder coder : coders) {
      coder.code(signals, 5);
      assertThat(budget.used()).isEqualTo(MATRIX);
    }
    assertThat(
            IntStream.range(0, 200)
                .parallel()
                .mapToObj(i -> coders.get(i % 5).code(signals, 5).values()))
        .allSatisfy(values -> assertThat(values).isEqualTo(alone));
  }

  @Test
  void onlyAnIdleCoderIsDisplacedAndOnlyByOneWithWorkToDo() {
    Products first = Products.of(sparse, Kernels.best(), budget);
    Products second = Products.of(sparse, Kernels.best(), budget);
    first.account.open(ATOMS);
    assertThat(keeps(first)).isTrue();
    second.account.open(ATOMS);
    assertThat(keeps(second)).isFalse();
    second.account.close();
    first.account.close();

    second.account.open(1);
    assertThat(keeps(second)).isTrue();
    second.account.close();
    first.account.open(1);
    assertThat(keeps(first)).isFalse();
    Reference.reachabilityFence(second);
  }

  @Test
  void aDroppedCoderGivesItsRoomBack() {
    coder(sparse).code(signals, 5);
    for (int attempt = 0; attempt < 20 && budget.used() > 0; attempt++) {
      System.gc();
    }
    assertThat(budget.used()).isZero();
  }
}
