package gems.spacetime;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.Queue;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;

/** Patterns of cells to hide, like those that real networks lose. An array for each node. */
enum Outages {
  /** Single cells, at a rate that changes now and then. */
  POINTS {
    @Override
    void hide(boolean[][] hidden, int[] nearest, SplittableRandom random) {
      int length = hidden[0].length;
      for (int from = 0, run = Math.max(4, length / 12); from < length; from += run) {
        double share = between(0.08, 0.7, random);
        for (boolean[] series : hidden) {
          for (int t = from; t < Math.min(length, from + run); t++) {
            series[t] = random.nextDouble() < share;
          }
        }
      }
    }
  },

  /** One node for a while, and now and then its neighbours with it. */
  NODES {
    @Override
    void hide(boolean[][] hidden, int[] nearest, SplittableRandom random) {
      int length = hidden[0].length;
      for (double left = 0.22 * hidden.length * length; left > 0; ) {
        int run = (int) between(3, Math.max(4, Math.min(length, LONGEST)), random);
        int from = random.nextInt(1 - run, length);
        int count =
            random.nextInt(16) > 0 ? 1 : (int) between(2, 3 + hidden.length / 100.0, random);
        for (int node : district(random.nextInt(hidden.length), count, nearest, any -> true)) {
          Arrays.fill(hidden[node], Math.max(0, from), Math.min(length, from + run), true);
          left -= Math.min(length, from + run) - Math.max(0, from);
        }
      }
    }
  },

  /** All nodes, for a step or a few. */
  ROWS {
    @Override
    void hide(boolean[][] hidden, int[] nearest, SplittableRandom random) {
      int length = hidden[0].length;
      for (int from = random.nextInt(4); from < length; ) {
        int run =
            (int) between(1, random.nextInt(4) > 0 ? 5 : 3 + Math.min(21, length / 16), random);
        for (boolean[] series : hidden) {
          Arrays.fill(series, from, Math.min(length, from + run), true);
        }
        from += run + random.nextInt(2, 14);
      }
    }
  };

  static final int LONGEST = 160;

  /** Marks the cells to hide, given each node's {@link Kinship#nearest}. */
  abstract void hide(boolean[][] hidden, int[] nearest, SplittableRandom random);

  /** A number whose logarithm is uniform. */
  static double between(double low, double high, SplittableRandom random) {
    return low * StrictMath.pow(high / low, random.nextDouble());
  }

  /** Up to so many allowed nodes, in rings around a centre. */
  static Set<Integer> district(int centre, int count, int[] nearest, IntPredicate allowed) {
    Set<Integer> nodes = new LinkedHashSet<>(Set.of(centre));
    for (Queue<Integer> rim = new ArrayDeque<>(nodes); !rim.isEmpty(); ) {
      int first = rim.remove() * Kinship.NEAREST;
      for (int i = first; i < first + Kinship.NEAREST && nodes.size() < count; i++) {
        if (allowed.test(nearest[i]) && nodes.add(nearest[i])) {
          rim.add(nearest[i]);
        }
      }
    }
    return nodes;
  }
}
