package gems.basis;

import gems.graph.Graph;

/**
 * The exact solver for small Laplacians: Gaussian elimination of all nodes but the first, in O(N³).
 * Each pivot is summed from the weights that remain, so nothing is ever subtracted, and weights
 * over many orders of magnitude keep their relative accuracy.
 */
final class Elimination implements Multigrid {
  /** Row k holds node k's weights to lower nodes when it is eliminated, divided by its pivot. */
  private final double[][] shares;

  private final double[] pivots;

  Elimination(Graph graph) {
    int size = graph.size();
    shares = new double[size][];
    pivots = new double[size];
    for (int node = 0; node < size; node++) {
      shares[node] = new double[node];
      for (int e = graph.starts()[node]; e < graph.starts()[node + 1]; e++) {
        if (graph.neighbours()[e] < node) {
          shares[node][graph.neighbours()[e]] = graph.weights()[e];
        }
      }
    }
    for (int node = size - 1; node > 0; node--) {
      double[] row = shares[node];
      for (double weight : row) {
        pivots[node] += weight;
      }
      for (int other = 0; other < node; other++) {
        double weight = row[other];
        if (weight > 0) {
          double[] target = shares[other];
          for (int i = 0; i < other; i++) {
            target[i] += weight * row[i];
          }
          row[other] = weight / pivots[node];
        }
      }
    }
  }

  @Override
  public void apply(double[] right, double[] solution) {
    System.arraycopy(right, 0, solution, 0, right.length);
    for (int node = pivots.length - 1; node > 0; node--) {
      double[] row = shares[node];
      double load = solution[node];
      for (int i = 0; i < node; i++) {
        solution[i] += load * row[i];
      }
    }
    solution[0] = 0;
    for (int node = 1; node < pivots.length; node++) {
      double[] row = shares[node];
      double sum = solution[node] / pivots[node];
      for (int i = 0; i < node; i++) {
        sum += row[i] * solution[i];
      }
      solution[node] = sum;
    }
  }
}
