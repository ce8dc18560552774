package gems.graph;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Exact nearest neighbours in a few dimensions. A range of points is halved along its widest axis,
 * so the depth is log₂ N whatever the points. The tree is implicit: a range's cut is stored at its
 * middle, and the points are copied in the order of the leaves, which keeps searches in the cache.
 */
final class KdTree {
  private static final int LEAF = 12;

  private final int dimension;
  private final int[] order;
  private final int[] axes;
  private final double[] cuts;
  private final double[] sorted;

  KdTree(double[] points, int dimension) {
    this.dimension = dimension;
    order = IntStream.range(0, points.length / dimension).toArray();
    axes = new int[order.length];
    cuts = new double[order.length];
    build(points, new double[order.length], 0, order.length);
    sorted = new double[points.length];
    Arrays.setAll(sorted, i -> points[order[i / dimension] * dimension + i % dimension]);
  }

  static double squaredDistance(double[] points, int dimension, int first, int second) {
    double sum = 0;
    for (int axis = 0; axis < dimension; axis++) {
      double gap = points[first * dimension + axis] - points[second * dimension + axis];
      sum += gap * gap;
    }
    return sum;
  }

  private void build(double[] points, double[] keys, int from, int to) {
    if (to - from <= LEAF) {
      return;
    }
    int axis = widestAxis(points, from, to);
    for (int at = from; at < to; at++) {
      keys[at] = points[order[at] * dimension + axis];
    }
    int middle = MedianSplit.split(order, keys, from, to);
    axes[middle] = axis;
    cuts[middle] = keys[middle];
    build(points, keys, from, middle);
    build(points, keys, middle, to);
  }

  private int widestAxis(double[] points, int from, int to) {
    int widest = 0;
    double width = 0;
    for (int axis = 0; axis < dimension; axis++) {
      double least = Double.POSITIVE_INFINITY;
      double most = Double.NEGATIVE_INFINITY;
      for (int at = from; at < to; at++) {
        least = Math.min(least, points[order[at] * dimension + axis]);
        most = Math.max(most, points[order[at] * dimension + axis]);
      }
      if (most - least > width) {
        width = most - least;
        widest = axis;
      }
    }
    return widest;
  }

  /** Fills every point's list, with squared distances. */
  void search(NeighbourLists lists) {
    if (lists.count() > 0) {
      IntStream.range(0, order.length).parallel().forEach(at -> visit(lists, at, 0, order.length));
    }
  }

  private void visit(NeighbourLists lists, int query, int from, int to) {
    if (to - from <= LEAF) {
      for (int at = from; at < to; at++) {
        lists.offer(order[query], order[at], squaredDistance(sorted, dimension, query, at));
      }
      return;
    }
    int middle = (from + to) >>> 1;
    double gap = sorted[query * dimension + axes[middle]] - cuts[middle];
    boolean below = gap < 0 || (gap == 0 && query < middle);
    visit(lists, query, below ? from : middle, below ? middle : to);
    double bar = lists.bar(order[query]);
    // Stopping at a bar of zero keeps a crowd of coincident points from costing its square.
    if (gap * gap <= bar && bar > 0) {
      visit(lists, query, below ? middle : from, below ? to : middle);
    }
  }
}
