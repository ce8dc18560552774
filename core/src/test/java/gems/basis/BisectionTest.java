package gems.basis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import gems.graph.Graph;
import gems.graph.GraphBuilder;
import gems.graph.Graphs;
import gems.graph.TestGraphs;
import gems.linalg.SymmetricEigen;
import gems.settings.Settings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ForkJoinPool;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class BisectionTest {
  private static Graph map(int size, long seed) {
    return Graphs.fromCoordinates(TestGraphs.scattered(size, seed), Settings.NONE);
  }

  private static int[] firstSide(Tree tree) {
    return Arrays.stream(tree.order(), 0, tree.middle()[0]).sorted().toArray();
  }

  @Property(tries = 40, seed = "1")
  void splitsByTheSignsOfTheDenseSolversVector(
      @ForAll @IntRange(min = 3, max = 160) int size, @ForAll long seed, @ForAll boolean planar) {
    Graph graph = planar ? map(size, seed) : TestGraphs.random(size, 12 * size, 1, seed);
    double[] exact =
        Arrays.copyOfRange(
            SymmetricEigen.of(TestGraphs.laplacian(graph), size).vectors(), size, 2 * size);
    double[] found = Fiedler.vector(graph, 1e-11);

    double overlap = IntStream.range(0, size).mapToDouble(i -> exact[i] * found[i]).sum();
    assertThat(Math.abs(overlap)).isCloseTo(1, within(1e-7));
    assertThat(firstSide(Bisection.tree(graph)))
        .containsExactly(IntStream.range(0, size).filter(i -> exact[i] * exact[0] > 0).toArray());
  }

  @Test
  void findsTheCosineOnLongPaths() {
    int size = 20_000;
    GraphBuilder path = new GraphBuilder(size);
    IntStream.range(1, size).forEach(i -> path.add(i - 1, i, 1));
    double[] found = Fiedler.vector(path.toGraph(), 1e-3);

    double overlap =
        IntStream.range(0, size)
            .mapToDouble(
                i -> found[i] * Math.sqrt(2.0 / size) * Math.cos(Math.PI * (i + 0.5) / size))
            .sum();
    assertThat(Math.abs(overlap)).isGreaterThan(0.999);
  }

  @Test
  void cutsTheWeakLinkAtAnyScale() {
    for (double scale : new double[] {1e-200, 1, 1e200}) {
      GraphBuilder edges = new GraphBuilder(150);
      for (int i = 1; i < 150; i++) {
        edges.add(i - 1, i, scale * (i == 40 ? 1e-12 : 1e12));
      }
      assertThat(firstSide(Bisection.tree(edges.toGraph())))
          .containsExactly(IntStream.range(0, 40).toArray());
    }
  }

  @Test
  void balancesComponentsWithoutCuttingOne() {
    Set<Integer> gaps = Set.of(5, 9, 12);
    Graph paths = TestGraphs.where(14, (i, j) -> i - j == 1 && !gaps.contains(i));

    assertThat(firstSide(Bisection.tree(paths))).containsExactly(0, 1, 2, 3, 4, 12, 13);
  }

  @Test
  void staysShallowWhereSignsPeelOneNodeAtATime() {
    int size = 256;
    GraphBuilder edges = new GraphBuilder(size);
    IntStream.range(1, size).forEach(i -> edges.add(0, i, Math.pow(1.1, i)));
    int[] functionsAtNode =
        new HaarBasis(Bisection.tree(edges.toGraph())).functions().transposed().starts();

    for (int node = 0; node < size; node++) {
      assertThat(functionsAtNode[node + 1] - functionsAtNode[node]).isLessThanOrEqualTo(1 + 3 * 8);
    }
  }

  @Test
  void givesOneTreeOnAnyNumberOfThreads() {
    List<Tree> trees = new ArrayList<>();
    for (int threads : new int[] {1, 5}) {
      ForkJoinPool pool = new ForkJoinPool(threads);
      trees.add(pool.submit(() -> Bisection.tree(map(3000, 2))).join());
      pool.shutdown();
    }
    assertThat(trees.get(0).order()).isEqualTo(trees.get(1).order());
    assertThat(trees.get(0).middle()).isEqualTo(trees.get(1).middle());
  }
}
