package gems.basis;

import gems.graph.Graph;

/**
 * Solves Lx = b roughly, for the Laplacian of a connected graph and a b that sums to zero. The
 * answer is fixed only up to a constant. An instance owns its workspace, so it serves one thread.
 */
interface Multigrid {
  /** Graphs up to this size are solved exactly. */
  int EXACT_UP_TO = 48;

  /** Writes the solution, and leaves the right-hand side unchanged. */
  void apply(double[] right, double[] solution);

  /** Builds all levels in O(E). Each has at most half the nodes of the one before. */
  static Multigrid of(Graph graph) {
    return graph.size() <= EXACT_UP_TO ? new Elimination(graph) : new Aggregation(graph);
  }
}
