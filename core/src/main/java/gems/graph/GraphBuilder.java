package gems.graph;

import java.util.Arrays;

/** Collects edges in any order and direction, and makes a {@link Graph} of them. */
public final class GraphBuilder {
  private final int size;
  private int[] sources = new int[16];
  private int[] targets = new int[16];
  private double[] weights = new double[16];
  private int count;

  /** Starts without edges, on {@code size} nodes. */
  public GraphBuilder(int size) {
    this.size = size;
  }

  /** Adds an undirected edge. A self-loop is dropped. */
  public void add(int source, int target, double weight) {
    if (source == target) {
      return;
    }
    if (count == sources.length) {
      int room = Math.addExact(count, count / 2);
      sources = Arrays.copyOf(sources, room);
      targets = Arrays.copyOf(targets, room);
      weights = Arrays.copyOf(weights, room);
    }
    sources[count] = source;
    targets[count] = target;
    weights[count++] = weight;
  }

  /** The graph, in which a pair that was added more than once has its largest weight. */
  public Graph toGraph() {
    int[] bounds = new int[size + 1];
    for (int e = 0; e < count; e++) {
      bounds[sources[e] + 1]++;
      bounds[targets[e] + 1]++;
    }
    Arrays.parallelPrefix(bounds, Math::addExact);
    // The neighbour in the high half and the edge in the low, so that sorting groups repeats.
    long[] ends = new long[bounds[size]];
    int[] next = bounds.clone();
    for (int e = 0; e < count; e++) {
      ends[next[sources[e]]++] = (long) targets[e] << 32 | e;
      ends[next[targets[e]]++] = (long) sources[e] << 32 | e;
    }
    int[] starts = new int[size + 1];
    int[] neighbours = new int[ends.length];
    double[] merged = new double[ends.length];
    int kept = 0;
    for (int node = 0; node < size; node++) {
      Arrays.sort(ends, bounds[node], bounds[node + 1]);
      for (int at = bounds[node]; at < bounds[node + 1]; at++) {
        int other = (int) (ends[at] >>> 32);
        double weight = weights[(int) ends[at]];
        if (kept > starts[node] && neighbours[kept - 1] == other) {
          merged[kept - 1] = Math.max(merged[kept - 1], weight);
        } else {
          neighbours[kept] = other;
          merged[kept++] = weight;
        }
      }
      starts[node + 1] = kept;
    }
    return new Graph(starts, Arrays.copyOf(neighbours, kept), Arrays.copyOf(merged, kept));
  }
}
