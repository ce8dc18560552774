package gems.report;

import gems.linalg.SymmetricEigen;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * Draws a connected graph so that distances on the page follow hops in the graph.
 *
 * <p>Only the hops to k well-spread pivots are known. Classical scaling of that N×k table gives the
 * shape; then each node moves a few times to where its neighbours and the pivots want it, which
 * parts nodes that coincide. O(k·(N + E)) a round, and both k and the rounds fall as N grows.
 */
final class PivotScaling {
  private static final int MOST_PIVOTS = 64;
  private static final int FEWEST_PIVOTS = 8;
  private static final int TABLE_CELLS = 1 << 21;
  private static final int MOST_ROUNDS = 40;
  private static final int REFINING_WORK = 1 << 24;

  private final int[][] neighbours;
  private final int size;
  private final int[] pivots;
  private final int[][] hops;
  private final double[] places;

  private PivotScaling(int[][] neighbours) {
    this.neighbours = neighbours;
    size = neighbours.length;
    pivots =
        new int[Math.min(size, Math.max(FEWEST_PIVOTS, Math.min(MOST_PIVOTS, TABLE_CELLS / size)))];
    hops = new int[pivots.length][size];
    places = new double[2 * size];
  }

  /** The x and y of each node in turn. */
  static double[] draw(int[][] neighbours) {
    PivotScaling drawing = new PivotScaling(neighbours);
    if (drawing.size > 1) {
      drawing.choosePivots();
      drawing.scale();
      int rounds = Math.min(MOST_ROUNDS, REFINING_WORK / (drawing.size * drawing.pivots.length));
      for (int round = 0; round < rounds; round++) {
        drawing.refine();
      }
    }
    return drawing.places;
  }

  /**
   * Breadth-first search over the nodes whose hops are negative.
   *
   * @return how many it reached; they are at the start of the queue
   */
  static int search(int[][] neighbours, int start, int[] hops, int[] queue) {
    int reached = 0;
    queue[reached++] = start;
    hops[start] = 0;
    for (int next = 0; next < reached; next++) {
      for (int other : neighbours[queue[next]]) {
        if (hops[other] < 0) {
          hops[other] = hops[queue[next]] + 1;
          queue[reached++] = other;
        }
      }
    }
    return reached;
  }

  /** Each pivot is the node farthest from those before it. */
  private void choosePivots() {
    int[] nearest = new int[size];
    Arrays.fill(nearest, Integer.MAX_VALUE);
    int[] queue = new int[size];
    int farthest = 0;
    for (int p = 0; p < pivots.length; p++) {
      pivots[p] = farthest;
      Arrays.fill(hops[p], -1);
      search(neighbours, farthest, hops[p], queue);
      farthest = 0;
      for (int node = 0; node < size; node++) {
        nearest[node] = Math.min(nearest[node], hops[p][node]);
        farthest = nearest[node] > nearest[farthest] ? node : farthest;
      }
    }
  }

  private void scale() {
    int count = pivots.length;
    double[] means = new double[count];
    Arrays.setAll(means, p -> Arrays.stream(hops[p]).mapToDouble(h -> (double) h * h).sum() / size);
    double[] gram = new double[count * count];
    double[] row = new double[count];
    for (int node = 0; node < size; node++) {
      centredRow(node, means, row);
      for (int p = 0; p < count; p++) {
        for (int q = 0; q < count; q++) {
          gram[p * count + q] += row[p] * row[q];
        }
      }
    }
    SymmetricEigen eigen = SymmetricEigen.of(gram, count);
    for (int node = 0; node < size; node++) {
      centredRow(node, means, row);
      for (int axis = 0; axis < 2; axis++) {
        for (int p = 0; p < count; p++) {
          places[2 * node + axis] += row[p] * eigen.vectors()[(count - 1 - axis) * count + p];
        }
      }
    }
    double zoom = Arrays.stream(hops[1]).max().orElse(1) / NodeLayout.Box.around(places).span();
    SplittableRandom jitter = new SplittableRandom(size);
    Arrays.setAll(places, i -> zoom * places[i] + jitter.nextDouble(-0.3, 0.3));
  }

  /** A node's squared hops to the pivots, less their means over nodes and over pivots. */
  private void centredRow(int node, double[] means, double[] row) {
    double sum = 0;
    for (int p = 0; p < row.length; p++) {
      row[p] = (double) hops[p][node] * hops[p][node] - means[p];
      sum += row[p];
    }
    for (int p = 0; p < row.length; p++) {
      row[p] -= sum / row.length;
    }
  }

  /** One round of stress majorisation, in which a pivot stands for the N/k nodes around it. */
  private void refine() {
    double crowd = (double) size / pivots.length;
    double[] pull = new double[3];
    for (int node = 0; node < size; node++) {
      Arrays.fill(pull, 0);
      for (int other : neighbours[node]) {
        addPull(node, other, 1, 1, pull);
      }
      for (int p = 0; p < pivots.length; p++) {
        double wanted = hops[p][node];
        if (wanted > 1) {
          addPull(node, pivots[p], wanted, Math.min(1, crowd / (wanted * wanted)), pull);
        }
      }
      places[2 * node] = pull[0] / pull[2];
      places[2 * node + 1] = pull[1] / pull[2];
    }
  }

  private void addPull(int node, int other, double wanted, double weight, double[] pull) {
    double dx = places[2 * node] - places[2 * other];
    double dy = places[2 * node + 1] - places[2 * other + 1];
    double stretch = wanted / Math.sqrt(dx * dx + dy * dy + 1e-12);
    pull[0] += weight * (places[2 * other] + stretch * dx);
    pull[1] += weight * (places[2 * other + 1] + stretch * dy);
    pull[2] += weight;
  }
}
