package gems.basis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import gems.graph.Graph;
import gems.graph.TestGraphs;
import gems.linalg.SparseColumns;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class HaarBasisTest {
  private static final float ROUNDING = 1e-6f;

  /** Φ as a matrix is what synthesis gives, analysis inverts it, and its transpose does too. */
  private static void assertOrthonormal(Graph graph) {
    int size = graph.size();
    HaarBasis basis = new HaarBasis(Bisection.tree(graph));
    SparseColumns functions = basis.functions();
    SparseColumns identity = SparseColumns.identity(size);
    float[] unit = identity.times(identity);
    float[] matrix = functions.times(identity);

    assertThat(largestGap(basis.synthesise(unit), matrix)).isLessThan(ROUNDING);
    assertThat(largestGap(basis.analyse(matrix), unit)).isLessThan(ROUNDING);
    assertThat(largestGap(functions.transposed().times(functions), unit)).isLessThan(10 * ROUNDING);
  }

  private static double largestGap(float[] first, float[] second) {
    return IntStream.range(0, first.length)
        .mapToDouble(i -> Math.abs(first[i] - second[i]))
        .max()
        .orElseThrow();
  }

  @Property(tries = 150, seed = "2")
  void isOrthonormalOnRandomGraphs(
      @ForAll @IntRange(min = 1, max = 130) int size,
      @ForAll @IntRange(max = 500) int edges,
      @ForAll @IntRange(max = 12) int decades,
      @ForAll long seed) {
    assertOrthonormal(TestGraphs.random(size, edges, decades, seed));
  }

  @Test
  void isOrthonormalOnAwkwardGraphs() {
    for (int size : new int[] {1, 2, 3, 4, 5, 9, 49, 100}) {
      int side = (int) Math.sqrt(size);
      assertOrthonormal(Graph.empty(size));
      assertOrthonormal(TestGraphs.path(size));
      assertOrthonormal(TestGraphs.where(size, (i, j) -> true));
      assertOrthonormal(TestGraphs.where(size, (i, j) -> j == 0));
      assertOrthonormal(TestGraphs.where(size, (i, j) -> i - j == 1 || i - j == size - 1));
      assertOrthonormal(TestGraphs.where(size, (i, j) -> j == (i - 1) / 2));
      assertOrthonormal(TestGraphs.where(size, (i, j) -> (i + j) % 2 == 1));
      assertOrthonormal(TestGraphs.where(size, (i, j) -> j > 0 && i % 2 == j % 2));
      assertOrthonormal(
          TestGraphs.where(size, (i, j) -> i - j == side || (i - j == 1 && i % side > 0)));
    }
  }

  @Test
  void hasThePapersValues() {
    HaarBasis basis = new HaarBasis(Tree.of(new int[] {2, 0, 1}, new int[] {1, 2}));
    float third = (float) Math.sqrt(1 / 3.0);
    float sixth = (float) Math.sqrt(1 / 6.0);
    float half = (float) Math.sqrt(0.5);

    assertThat(basis.functions().times(SparseColumns.identity(3)))
        .containsExactly(
            new float[] {third, third, third, -sixth, -sixth, 2 * sixth, half, -half, 0},
            within(ROUNDING));
  }
}
