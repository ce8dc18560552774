package gems.graph;

import java.io.Serializable;

/**
 * For each of some points, the nearest others by Euclidean distance. Results never depend on the
 * number of threads.
 *
 * @param size the number of points
 * @param count neighbours per point: as many as asked for, or all the others
 * @param indices {@code count} for each point in turn, nearest first; ties go to the lower index,
 *     except that any of more than {@code count} coincident points may be named
 * @param distances beside the indices
 */
public record Neighbours(int size, int count, int[] indices, double[] distances)
    implements Serializable {

  /** Exact, by a k-d tree: O(N log N) in a few dimensions. The points lie one after another. */
  public static Neighbours among(double[] points, int dimension, int count) {
    NeighbourLists lists = new NeighbourLists(points.length / dimension, count);
    new KdTree(points, dimension).search(lists);
    return lists.toNeighbours();
  }

  /**
   * In any dimension. Exact while comparing all pairs is cheap (always up to 4096 points), and
   * approximate beyond, by {@link ProjectionForest}, in O(N log N) distances.
   */
  public static Neighbours among(float[] points, int dimension, int count, long seed) {
    NeighbourLists lists = new NeighbourLists(points.length / dimension, count);
    new ProjectionForest(points, dimension).search(lists, seed);
    return lists.toNeighbours();
  }
}
