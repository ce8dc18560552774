package gems.linalg;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class LargestTest {
  /** Few levels give many ties and zeros. */
  private static float[] levelled(int length, int levels, Random random) {
    float[] values = new float[length];
    for (int i = 0; i < length; i++) {
      values[i] = Math.round(random.nextGaussian() * levels / 4);
    }
    return values;
  }

  private static int[] bySorting(float[] values, int from, int length, int count) {
    return IntStream.range(0, length)
        .filter(i -> Math.abs(values[from + i]) > 0)
        .boxed()
        .sorted(Comparator.comparingDouble(i -> -Math.abs(values[from + i])))
        .limit(count)
        .mapToInt(i -> i)
        .sorted()
        .toArray();
  }

  @Property(tries = 300, seed = "1")
  void equalsAStableSort(
      @ForAll @IntRange(max = 9001) int length,
      @ForAll @IntRange(max = 150) int count,
      @ForAll @IntRange(max = 1000) int levels,
      @ForAll long seed) {
    Random random = new Random(seed);
    float[] values = levelled(length + 5, levels, random);
    values[random.nextInt(values.length)] = Float.NaN;
    values[random.nextInt(values.length)] = Float.NEGATIVE_INFINITY;
    assertThat(Largest.positions(values, 3, length, count))
        .isEqualTo(bySorting(values, 3, length, count));
  }

  @Property(tries = 100, seed = "2")
  void aCutSumKeepsTheDiagonalAndTheLargestOthers(
      @ForAll @IntRange(min = 1, max = 29) int size,
      @ForAll @IntRange(min = 1, max = 31) int limit,
      @ForAll boolean diagonal,
      @ForAll long seed) {
    Random random = new Random(seed);
    List<SparseColumns> terms =
        Stream.generate(
                () ->
                    SparseColumns.of(
                        size,
                        Stream.generate(
                                () ->
                                    SparseVector.dense(random.doubles(size, -1, 1).toArray())
                                        .largest(random.nextInt(size + 1)))
                            .limit(size)
                            .toList()))
            .limit(2)
            .toList();

    SparseColumns sum = StrongestColumns.sum(terms.get(0), terms.get(1), limit, diagonal);

    for (int column = 0; column < size; column++) {
      float[] dense = terms.get(0).denseColumns(column, column + 1);
      terms.get(1).addColumn(column, 1, dense, 0);
      float[] ranks = dense.clone();
      ranks[column] *= diagonal ? 1e20f : 1;
      int[] expected = bySorting(ranks, 0, size, limit);
      assertThat(sum.column(column).indices()).isEqualTo(expected);
      for (int row : expected) {
        assertThat(sum.at(row, column)).isEqualTo(dense[row]);
      }
    }
  }
}
