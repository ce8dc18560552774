package gems.learn;

import static org.assertj.core.api.Assertions.assertThat;

import gems.data.Block;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class VariationsTest {
  private static final int SIZE = 101;
  private static final int COPIES = 200;

  /** Variations of a signal that is 2 everywhere, with pieces of one that is 10. */
  private static float[] varied(int[] leaves) {
    return Variations.vary(constant(2), constant(10), leaves, COPIES, 0.25f, 1).values();
  }

  private static Block constant(float value) {
    float[] values = new float[SIZE];
    Arrays.fill(values, value);
    return new Block(SIZE, new long[] {0}, values);
  }

  private static long changesAlong(int[] order, float[] values) {
    return IntStream.range(0, values.length)
        .filter(cell -> cell % SIZE > 0)
        .filter(
            cell -> {
              int row = cell - cell % SIZE;
              return values[row + order[cell % SIZE]] != values[row + order[cell % SIZE - 1]];
            })
        .count();
  }

  @Test
  void forGlobalAtomsPiecesAreAddedWithEitherSign() {
    assertThat(varied(null)).containsOnly(2, 4.5f, -0.5f);
  }

  @Test
  void forLocalAtomsRunsOfTheLeavesMoveTowardsTheOtherSignal() {
    int[] leaves = IntStream.range(0, SIZE).map(leaf -> leaf * 37 % SIZE).toArray();
    float[] values = varied(leaves);
    assertThat(values).containsOnly(2, 4);
    assertThat(changesAlong(leaves, values))
        .isLessThan(changesAlong(IntStream.range(0, SIZE).toArray(), values) / 2);
  }
}
