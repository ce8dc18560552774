package gems.graph;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.BiPredicate;

/** Graphs for tests. */
public final class TestGraphs {
  private TestGraphs() {}

  /** Unit weights on the pairs (higher, lower) that pass the test. */
  public static Graph where(int size, BiPredicate<Integer, Integer> joined) {
    GraphBuilder edges = new GraphBuilder(size);
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < i; j++) {
        if (joined.test(i, j)) {
          edges.add(i, j, 1);
        }
      }
    }
    return edges.toGraph();
  }

  public static Graph path(int size) {
    return where(size, (i, j) -> i - j == 1);
  }

  /** Random pairs, with weights within so many powers of ten of 1. */
  public static Graph random(int size, int edges, double decades, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    GraphBuilder list = new GraphBuilder(size);
    for (int e = 0; e < edges; e++) {
      list.add(
          random.nextInt(size),
          random.nextInt(size),
          Math.pow(10, decades * random.nextDouble(-1, 1)));
    }
    return list.toGraph();
  }

  /** Nodes at these x and y, or longitudes and latitudes. */
  public static Nodes placed(boolean geographic, double... coordinates) {
    return new Nodes(Nodes.numbered(coordinates.length / 2).ids(), coordinates, geographic);
  }

  /** Nodes uniform in the unit square. */
  public static Nodes scattered(int size, long seed) {
    return placed(false, new SplittableRandom(seed).doubles(2L * size).toArray());
  }

  /** The weight of a pair, or 0. */
  public static double weight(Graph graph, int first, int second) {
    int at =
        Arrays.binarySearch(
            graph.neighbours(), graph.starts()[first], graph.starts()[first + 1], second);
    return at < 0 ? 0 : graph.weights()[at];
  }

  /** The Laplacian, row after row. */
  public static double[] laplacian(Graph graph) {
    int size = graph.size();
    double[] matrix = new double[size * size];
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < size; j++) {
        matrix[i * size + j] -= weight(graph, i, j);
        matrix[i * size + i] += weight(graph, i, j);
      }
    }
    return matrix;
  }
}
