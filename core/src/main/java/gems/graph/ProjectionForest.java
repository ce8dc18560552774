package gems.graph;

import gems.data.Seeds;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Nearest neighbours in many dimensions.
 *
 * <p>Small sets compare all pairs. Large ones are halved again and again along the line between two
 * random points, and all pairs within each leaf are compared, for several such trees. Then each
 * point tries its neighbours' neighbours, which mends most of what the cuts separated.
 */
final class ProjectionForest {
  private static final int ALWAYS_EXACT = 4096;

  /** Multiply-adds up to which all pairs are compared. */
  private static final double EXACT_WORK = 5e10;

  /** What a pair costs beside its inner product, in multiply-adds. */
  private static final int PAIR_COST = 100;

  private static final int TREES = 6;
  private static final int LEAF = 64;
  private static final int REFINEMENTS = 2;

  /** Refinement over short lists stalls, so it keeps at least this many candidates. */
  private static final int WIDTH = 12;

  private final DensePoints points;
  private final int size;

  ProjectionForest(float[] values, int dimension) {
    points = new DensePoints(values, dimension);
    size = points.size();
  }

  /** Fills every point's list, with squared distances. */
  void search(NeighbourLists lists, long seed) {
    if (lists.count() == 0) {
      return;
    }
    if (size <= ALWAYS_EXACT
        || (double) size * size * (points.terms() + PAIR_COST) <= EXACT_WORK
        || (long) lists.count() * lists.count() > size) {
      points.nearest(lists);
    } else {
      approximate(lists, seed);
    }
  }

  /** The search for large sets. */
  void approximate(NeighbourLists lists, long seed) {
    NeighbourLists wide = new NeighbourLists(size, Math.max(WIDTH, lists.count()));
    int[] order = IntStream.range(0, size).toArray();
    double[] keys = new double[size];
    for (int tree = 0; tree < TREES; tree++) {
      grow(wide, order, keys, 0, size, Seeds.random(seed, "forest", tree));
    }
    for (int round = 0; round < REFINEMENTS; round++) {
      wide.offerSecondNeighbours(wide, order, points::roughSquaredDistance);
    }
    wide.forEach(
        (point, other, rough) -> lists.offer(point, other, points.squaredDistance(point, other)));
  }

  private void grow(
      NeighbourLists lists, int[] order, double[] keys, int from, int to, SplittableRandom random) {
    if (to - from <= Math.max(LEAF, 2 * lists.count() + 2)) {
      for (int i = from; i < to; i++) {
        for (int j = from; j < i; j++) {
          double distance = points.roughSquaredDistance(order[i], order[j]);
          lists.offer(order[i], order[j], distance);
          lists.offer(order[j], order[i], distance);
        }
      }
      return;
    }
    int first = order[random.nextInt(from, to)];
    int second = order[random.nextInt(from, to)];
    for (int at = from; at < to; at++) {
      keys[at] =
          points.roughSquaredDistance(order[at], first)
              - points.roughSquaredDistance(order[at], second);
    }
    int middle = MedianSplit.split(order, keys, from, to);
    int[] bounds = {from, middle, to};
    SplittableRandom[] streams = {random.split(), random.split()};
    IntStream.range(0, 2)
        .parallel()
        .forEach(half -> grow(lists, order, keys, bounds[half], bounds[half + 1], streams[half]));
  }
}
