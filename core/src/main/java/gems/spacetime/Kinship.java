package gems.spacetime;

import gems.data.Seeds;
import gems.graph.Neighbours;
import gems.linalg.Dense;
import gems.linalg.Largest;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * Which nodes move together. The nodes take a random order, so that the first are far apart and
 * carry the coarse scales, and each finds the earlier ones that correlate most with it.
 *
 * @param parents for each node, those earlier ones
 * @param nearest for each node, the {@link #NEAREST} that correlate most, earlier or later; the
 *     node itself where there are too few
 */
record Kinship(int[] order, int[][] parents, int[] nearest) implements Serializable {
  static final int NEAREST = 6;

  private static final long MOST_PRODUCTS = 1L << 32;
  private static final int FEWEST_STEPS = 96;
  private static final int TILE = 128;

  /** Up to this many nodes, all pairs are compared. */
  private static final int EXACT = 1 << 14;

  /** The share of the last value that is taken off, so that a few slow swings do not decide. */
  private static final float WHITENING = 0.7f;

  /** Finds up to {@code count} parents from the given columns of series without gaps. */
  static Kinship of(float[][] series, float[] persistence, int[] columns, int count, long seed) {
    int size = series.length;
    int[] order =
        IntStream.range(0, size)
            .boxed()
            .sorted(Comparator.comparingDouble(node -> Seeds.uniform(seed, "field order", node)))
            .mapToInt(node -> node)
            .toArray();
    int depth = (int) Math.min(columns.length, Math.max(FEWEST_STEPS, MOST_PRODUCTS / size / size));
    float[] points = new float[size * depth];
    for (int rank = 0; rank < size; rank++) {
      float[] own = series[order[rank]];
      for (int i = 0; i < depth; i++) {
        int t = columns[(int) ((long) i * columns.length / depth)];
        points[rank * depth + i] = own[t] - WHITENING * persistence[order[rank]] * own[t - 1];
      }
      float length =
          (float) Math.sqrt(Dense.dot(points, rank * depth, points, rank * depth, depth));
      for (int i = rank * depth; length > 0 && i < (rank + 1) * depth; i++) {
        points[i] /= length;
      }
    }
    int[][] earlier = earlier(points, depth, count, seed);
    int[][] parents = new int[size][];
    int[] nearest = new int[size * NEAREST];
    Arrays.setAll(nearest, i -> i / NEAREST);
    float[] strengths = new float[nearest.length];
    for (int rank = 0; rank < size; rank++) {
      parents[order[rank]] = Arrays.stream(earlier[rank]).map(other -> order[other]).toArray();
      for (int other : earlier[rank]) {
        float strength = Dense.dot(points, rank * depth, points, other * depth, depth);
        offer(order[rank], order[other], strength, nearest, strengths);
        offer(order[other], order[rank], strength, nearest, strengths);
      }
    }
    return new Kinship(order, parents, nearest);
  }

  private static int[][] earlier(float[] points, int depth, int count, long seed) {
    int size = points.length / depth;
    int exact = Math.min(size, EXACT);
    int[][] earlier = new int[size][];
    float[] products = new float[TILE * exact];
    for (int top = 0; top < exact; top += TILE) {
      int end = Math.min(exact, top + TILE);
      Dense.product(points, top * depth, points, 0, true, products, end - top, end, depth);
      for (int rank = top; rank < end; rank++) {
        earlier[rank] =
            Largest.positions(products, (rank - top) * end, rank, Math.min(rank, count));
      }
    }
    // Among twice as many nodes, at least half of a node's neighbours are earlier, on average.
    for (int from = exact; from < size; from *= 2) {
      int end = Math.min(size, 2 * from);
      Neighbours near =
          Neighbours.among(Arrays.copyOf(points, end * depth), depth, 2 * count, seed);
      for (int rank = from; rank < end; rank++) {
        int own = rank;
        earlier[rank] =
            Arrays.stream(near.indices(), rank * near.count(), (rank + 1) * near.count())
                .filter(other -> other < own)
                .limit(count)
                .toArray();
      }
    }
    return earlier;
  }

  private static void offer(int node, int other, float strength, int[] nearest, float[] strengths) {
    int at = (node + 1) * NEAREST - 1;
    if (strength > strengths[at]) {
      for (; at > node * NEAREST && strength > strengths[at - 1]; at--) {
        strengths[at] = strengths[at - 1];
        nearest[at] = nearest[at - 1];
      }
      strengths[at] = strength;
      nearest[at] = other;
    }
  }
}
