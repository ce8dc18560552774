package gems.report;

import gems.graph.Graph;
import gems.linalg.Largest;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * The edges worth drawing, each once.
 *
 * @param ends two nodes for each edge
 */
record Edges(int[] ends, float[] weights) {
  /** The edges that are among the {@code perNode} strongest of either end. */
  static Edges strongest(Graph graph, int perNode) {
    double largest = Arrays.stream(graph.weights()).max().orElse(1);
    float[] relative = new float[graph.weights().length];
    for (int e = 0; e < relative.length; e++) {
      relative[e] = (float) Math.max(graph.weights()[e] / largest, Float.MIN_NORMAL);
    }
    int[] starts = graph.starts();
    LongStream.Builder pairs = LongStream.builder();
    for (int node = 0; node < graph.size(); node++) {
      for (int at :
          Largest.positions(relative, starts[node], starts[node + 1] - starts[node], perNode)) {
        int other = graph.neighbours()[starts[node] + at];
        pairs.add((long) Math.min(node, other) << 32 | Math.max(node, other));
      }
    }
    long[] sorted = pairs.build().sorted().toArray();
    int[] firsts =
        IntStream.range(0, sorted.length)
            .filter(i -> i == 0 || sorted[i] != sorted[i - 1])
            .toArray();
    Edges edges = new Edges(new int[2 * firsts.length], new float[firsts.length]);
    for (int e = 0; e < firsts.length; e++) {
      int from = (int) (sorted[firsts[e]] >> 32);
      int to = (int) sorted[firsts[e]];
      edges.ends[2 * e] = from;
      edges.ends[2 * e + 1] = to;
      edges.weights[e] =
          relative[Arrays.binarySearch(graph.neighbours(), starts[from], starts[from + 1], to)];
    }
    return edges;
  }

  int count() {
    return weights.length;
  }

  /** Each node's neighbours along these edges. */
  int[][] neighbours(int size) {
    int[] degrees = new int[size];
    for (int end : ends) {
      degrees[end]++;
    }
    int[][] lists = new int[size][];
    Arrays.setAll(lists, node -> new int[degrees[node]]);
    for (int i = 0; i < ends.length; i++) {
      lists[ends[i]][--degrees[ends[i]]] = ends[i ^ 1];
    }
    return lists;
  }
}
