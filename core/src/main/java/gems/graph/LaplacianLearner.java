package gems.graph;

import gems.data.BadInputException;
import gems.data.Seeds;
import gems.linalg.SparseColumns;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Learns the graph on which given points are smoothest: the L of trace N that minimises
 * (α/μ)·tr(DᵀLD) + ‖L‖², where the rows of D are the points.
 *
 * <p>The optimum has few edges. So {@link EdgeProgram} solves the problem on each node's nearest
 * points, pairs that break the optimality conditions join them, and this repeats until there are
 * none. Memory is O(E). Time is O(N²) inner products for the first search; later ones skip every
 * node whose nearest points already prove it optimal.
 *
 * <p>Beyond {@link #EXACT_UP_TO} nodes no search covers all pairs. The candidates are then the
 * start graph's edges and the near points found by walking from them, and the result is optimal
 * among those.
 */
public final class LaplacianLearner {
  private static final int EXACT_UP_TO = 32_768;
  private static final double EDGES_PER_NODE = 8;
  private static final int FIRST_CANDIDATES = 24;
  private static final int MOST_NEW_CANDIDATES = 256;

  /** Limits on the candidates: in all, or per node if that is more. */
  private static final long MOST_EDGES = 1 << 22;

  private static final long MOST_EDGES_PER_NODE = 64;

  private static final int WALK_WIDTH = 12;
  private static final int WALK_ROUNDS = 3;
  private static final int RATIO_TRIALS = 30;

  private LaplacianLearner() {}

  /**
   * The optimal graph, of trace N.
   *
   * @param points a column a node
   * @param start where the search begins on large graphs; it may have no edges
   * @param ratio α/μ, or NaN for the ratio that gives about 8 edges a node
   */
  public static Graph learn(SparseColumns points, Graph start, double ratio) {
    if (points.columns() < 2) {
      return Graph.empty(points.columns());
    }
    return points.columns() <= EXACT_UP_TO
        ? overAllPairs(Points.of(points), ratio)
        : overNearPairs(Points.of(points), start, ratio);
  }

  static Graph overAllPairs(Points points, double given) {
    int size = points.size();
    NeighbourLists nearest = new NeighbourLists(size, FIRST_CANDIDATES);
    points.nearest(nearest);
    GraphBuilder pairs = new GraphBuilder(size);
    nearest.forEach(pairs::add);
    double ratio = given;
    for (int wanted = FIRST_CANDIDATES; ; wanted = Math.min(2 * wanted, MOST_NEW_CANDIDATES)) {
      Graph candidates = pairs.toGraph();
      EdgeProgram program = new EdgeProgram(candidates);
      ratio = solve(program, candidates, given, ratio);
      double[] credits = program.credits();
      // A pair that is no candidate is at least as far apart as the last listed point of either
      // end, so it can gain weight only if one end's credit is above half of that.
      int[] doubtful =
          IntStream.range(0, size).filter(node -> 2 * credits[node] > nearest.bar(node)).toArray();
      NeighbourLists missing = new NeighbourLists(size, wanted);
      points.scan(doubtful, candidates, credits, 0, missing);
      if (missing.isEmpty()) {
        return program.graph();
      }
      if (candidates.edges() > Math.max(MOST_EDGES, MOST_EDGES_PER_NODE * size)) {
        if (Double.isNaN(given)) {
          // Only thousands of coincident points get here, and all their pairs are alike.
          return program.graph();
        }
        throw BadInputException.of(
            "{relearn-ratio} %s joins more than %d pairs of the %d nodes. Raise it, or leave it out.",
            given, candidates.edges(), size);
      }
      missing.forEach(
          (node, other, score) -> pairs.add(node, other, points.squaredDistance(node, other)));
    }
  }

  static Graph overNearPairs(Points points, Graph start, double given) {
    int size = points.size();
    NeighbourLists near = new NeighbourLists(size, WALK_WIDTH);
    IntStream.range(0, size)
        .parallel()
        .forEach(
            node ->
                IntStream.concat(
                        Arrays.stream(
                            start.neighbours(), start.starts()[node], start.starts()[node + 1]),
                        Seeds.random(0, "walk", node).ints(WALK_WIDTH, 0, size))
                    .forEach(
                        other -> near.offer(node, other, points.squaredDistance(node, other))));
    int[] all = IntStream.range(0, size).toArray();
    for (int round = 1; round < WALK_ROUNDS; round++) {
      near.offerSecondNeighbours(near, all, points::squaredDistance);
    }
    NeighbourLists wide = new NeighbourLists(size, FIRST_CANDIDATES);
    near.offerSecondNeighbours(wide, all, points::squaredDistance);
    GraphBuilder pairs = new GraphBuilder(size);
    wide.forEach(pairs::add);
    Graph candidates = pairs.toGraph();
    EdgeProgram program = new EdgeProgram(candidates);
    solve(program, candidates, given, given);
    return program.graph();
  }

  /**
   * Solves at the given ratio, or searches for one: by factors of 4 from the last, and then by
   * bisection. Returns the ratio that it used.
   */
  private static double solve(EdgeProgram program, Graph candidates, double given, double last) {
    if (!Double.isNaN(given)) {
      program.solve(given);
      return given;
    }
    double[] distances = Arrays.stream(candidates.weights()).filter(d -> d > 0).sorted().toArray();
    if (distances.length == 0) {
      program.solve(1);
      return Double.NaN;
    }
    double goal = Math.min(EDGES_PER_NODE, 0.5 * distances.length / candidates.size());
    double ratio = Double.isNaN(last) ? 1 / distances[distances.length / 2] : last;
    double low = 0;
    double high = Double.POSITIVE_INFINITY;
    for (int trial = 1; ; trial++) {
      program.solve(ratio);
      double edges = program.edgesPerNode();
      if (Math.abs(edges - goal) <= 0.05 * goal || trial == RATIO_TRIALS) {
        return ratio;
      }
      low = edges > goal ? ratio : low;
      high = edges > goal ? high : ratio;
      ratio = low == 0 ? high / 4 : Double.isInfinite(high) ? low * 4 : Math.sqrt(low * high);
    }
  }
}
