package gems.graph;

import gems.data.Seeds;
import java.util.Arrays;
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
  private static final double EXACT_WORK = 4e9;

  private static final int TREES = 6;
  private static final int LEAF = 64;
  private static final int REFINEMENTS = 2;

  /** Refinement over short lists stalls, so it keeps at least this many candidates. */
  private static final int WIDTH = 12;

  private static final int TILE = 32;

  private final float[] points;
  private final int dimension;
  private final int size;

  ProjectionForest(float[] points, int dimension) {
    this.points = points;
    this.dimension = dimension;
    size = points.length / dimension;
  }

  /** Fills every point's list, with squared distances. */
  void search(Shortlists lists, long seed) {
    if (lists.count() == 0) {
      return;
    }
    if (size <= ALWAYS_EXACT
        || (double) size * size * dimension <= EXACT_WORK
        || (long) lists.count() * lists.count() > size) {
      compareAll(lists);
    } else {
      approximate(lists, seed);
    }
  }

  private void compareAll(Shortlists lists) {
    IntStream.range(0, (size + TILE - 1) / TILE)
        .parallel()
        .forEach(
            tile -> {
              for (int other = 0; other < size; other++) {
                for (int point = tile * TILE; point < Math.min(size, (tile + 1) * TILE); point++) {
                  lists.offer(point, other, squaredDistance(point, other));
                }
              }
            });
  }

  /** The search for large sets. */
  void approximate(Shortlists lists, long seed) {
    Shortlists wide = new Shortlists(size, Math.max(WIDTH, lists.count()));
    int[] order = IntStream.range(0, size).toArray();
    double[] keys = new double[size];
    for (int tree = 0; tree < TREES; tree++) {
      grow(wide, order, keys, 0, size, Seeds.random(seed, "forest", tree));
    }
    for (int round = 1; round <= REFINEMENTS; round++) {
      int[] known = wide.indices();
      Shortlists target = round == REFINEMENTS ? lists : wide;
      // In the order of the last tree, points that follow each other share their candidates.
      Arrays.stream(order).parallel().forEach(point -> refine(target, known, wide.count(), point));
    }
  }

  private void grow(
      Shortlists lists, int[] order, double[] keys, int from, int to, SplittableRandom random) {
    if (to - from <= Math.max(LEAF, 2 * lists.count() + 2)) {
      for (int i = from; i < to; i++) {
        for (int j = from; j < i; j++) {
          double distance = squaredDistance(order[i], order[j]);
          lists.offer(order[i], order[j], distance);
          lists.offer(order[j], order[i], distance);
        }
      }
      return;
    }
    int first = order[random.nextInt(from, to)];
    int second = order[random.nextInt(from, to)];
    for (int at = from; at < to; at++) {
      keys[at] = squaredDistance(order[at], first) - squaredDistance(order[at], second);
    }
    int middle = Halving.split(order, keys, from, to);
    int[] bounds = {from, middle, to};
    SplittableRandom[] streams = {random.split(), random.split()};
    IntStream.range(0, 2)
        .parallel()
        .forEach(half -> grow(lists, order, keys, bounds[half], bounds[half + 1], streams[half]));
  }

  private void refine(Shortlists lists, int[] known, int width, int point) {
    int[] candidates = new int[width * (width + 1)];
    System.arraycopy(known, point * width, candidates, 0, width);
    for (int i = 0; i < width; i++) {
      System.arraycopy(known, candidates[i] * width, candidates, (i + 1) * width, width);
    }
    Arrays.sort(candidates);
    for (int i = 0; i < candidates.length; i++) {
      if (i == 0 || candidates[i] != candidates[i - 1]) {
        lists.offer(point, candidates[i], squaredDistance(point, candidates[i]));
      }
    }
  }

  private double squaredDistance(int first, int second) {
    double sum = 0;
    for (int i = 0; i < dimension; i++) {
      double gap = points[first * dimension + i] - points[second * dimension + i];
      sum += gap * gap;
    }
    return sum;
  }
}
