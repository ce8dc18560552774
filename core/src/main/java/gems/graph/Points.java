package gems.graph;

import gems.linalg.SparseColumns;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Points in many dimensions, with an exact search over all pairs that holds no N×N matrix.
 *
 * <p>Inner products in floats, a tile of rows at a time, bound each squared distance from both
 * sides. Only the pairs that the bounds cannot rule out are measured in doubles. So the search has
 * the speed of a matrix product, and its result does not depend on that product's rounding.
 */
abstract class Points {
  /** Inner products that one thread holds at a time, and the most rows that they belong to. */
  private static final int TILE_CELLS = 1 << 21;

  private static final int TILE_ROWS = 256;

  /** The most cells to which sparse columns are expanded. */
  private static final long DENSE_CELLS = 1 << 26;

  /** The share of non-zeros from which a dense product is the faster. */
  private static final double DENSE_SHARE = 0.1;

  /** The columns of a matrix, in the layout that suits them. */
  static Points of(SparseColumns columns) {
    long cells = (long) columns.rows() * columns.columns();
    return cells > 0 && cells <= DENSE_CELLS && columns.values().length >= DENSE_SHARE * cells
        ? new DensePoints(columns.denseColumns(0, columns.columns()), columns.rows())
        : new SparsePoints(columns);
  }

  abstract int size();

  /** In doubles, and the same in both directions. */
  abstract double squaredDistance(int first, int second);

  /** The squared length of each point, from the origin that {@link #products} uses. */
  abstract double[] squaredLengths();

  /** The inner products of some points with all, row after row. */
  abstract float[] products(int[] rows);

  /** The most terms in one inner product. */
  abstract int terms();

  /** Fills every point's list with its nearest others, scored by squared distance. */
  final void nearest(NeighbourLists lists) {
    int[] all = IntStream.range(0, size()).toArray();
    scan(all, Graph.empty(size()), new double[size()], Double.POSITIVE_INFINITY, lists);
  }

  /**
   * Fills the lists of some points with the others of lowest score, below a ceiling. A pair's score
   * is its squared distance less the credits of both its ends.
   *
   * @param known pairs to leave out
   */
  final void scan(int[] rows, Graph known, double[] credits, double ceiling, NeighbourLists lists) {
    double[] lengths = squaredLengths();
    int height = Math.max(1, Math.min(TILE_ROWS, TILE_CELLS / size()));
    IntStream.range(0, (rows.length + height - 1) / height)
        .parallel()
        .forEach(
            tile -> {
              int[] some =
                  Arrays.copyOfRange(
                      rows, tile * height, Math.min(rows.length, (tile + 1) * height));
              float[] products = products(some);
              double[] floors = new double[size()];
              for (int i = 0; i < some.length; i++) {
                int point = some[i];
                for (int e = known.starts()[point]; e < known.starts()[point + 1]; e++) {
                  products[i * size() + known.neighbours()[e]] = Float.NEGATIVE_INFINITY;
                }
                bound(point, products, i * size(), lengths, credits, floors, lists);
                measure(point, floors, credits, ceiling, lists);
              }
            });
  }

  /** Writes a lower bound of each score, and lists the best upper bounds. */
  private void bound(
      int point,
      float[] products,
      int from,
      double[] lengths,
      double[] credits,
      double[] floors,
      NeighbourLists lists) {
    double rounding = (terms() + 8) * 0x1p-23;
    double bar = Double.POSITIVE_INFINITY;
    for (int other = 0; other < floors.length; other++) {
      double both = lengths[point] + lengths[other];
      double distance = both - 2.0 * products[from + other];
      double error = rounding * both + Float.MIN_NORMAL;
      double credit = credits[point] + credits[other];
      floors[other] = (distance > error ? distance - error : 0) - credit;
      if (distance + error - credit < bar) {
        lists.offer(point, other, distance + error - credit);
        bar = lists.bar(point);
      }
    }
  }

  /** Replaces the listed upper bounds with exact scores. */
  private void measure(
      int point, double[] floors, double[] credits, double ceiling, NeighbourLists lists) {
    double limit = Math.min(ceiling, lists.bar(point));
    lists.clear(point);
    for (int other = 0; other < floors.length; other++) {
      if (floors[other] <= limit && floors[other] < lists.bar(point)) {
        double score = squaredDistance(point, other) - (credits[point] + credits[other]);
        if (score < ceiling) {
          lists.offer(point, other, score);
        }
      }
    }
  }
}
