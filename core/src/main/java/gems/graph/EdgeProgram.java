package gems.graph;

import gems.linalg.ConjugateGradients;
import gems.linalg.Dense;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The Laplacian problem on a fixed set of candidate edges: minimise Σ cᵢⱼwᵢⱼ + ‖deg‖² + 2‖w‖² over
 * w ≥ 0 with Σw = N/2, where a cost cᵢⱼ is the ratio times a squared distance.
 *
 * <p>At the optimum wᵢⱼ = max(0, uᵢ + uⱼ − cᵢⱼ)/4 for potentials u that satisfy degᵢ = 1 − (uᵢ −
 * ū)/2. These N equations are the gradient of the concave, piecewise quadratic dual. Newton's
 * method with conjugate gradients solves them to rounding in a few steps of O(E) each, where
 * projected gradient steps would need thousands.
 */
final class EdgeProgram {
  private static final double TOLERANCE = 1e-10;
  private static final int MOST_STEPS = 200;
  private static final int MOST_HALVINGS = 40;
  private static final ConjugateGradients SOLVER = new ConjugateGradients(1e-3, 200);

  private final int size;
  private final int[] firsts;
  private final int[] seconds;
  private final double[] distances;

  /** Costs count from the least, which changes no optimum and keeps huge ratios accurate. */
  private final double least;

  private double ratio = 1;
  private double[] potentials;

  /** Takes at least one candidate, with squared distances in place of weights. */
  EdgeProgram(Graph candidates) {
    size = candidates.size();
    firsts = new int[candidates.edges()];
    seconds = new int[firsts.length];
    distances = new double[firsts.length];
    for (int node = 0, edge = 0; node < size; node++) {
      for (int e = candidates.starts()[node]; e < candidates.starts()[node + 1]; e++) {
        if (candidates.neighbours()[e] > node) {
          firsts[edge] = node;
          seconds[edge] = candidates.neighbours()[e];
          distances[edge++] = candidates.weights()[e];
        }
      }
    }
    least = Arrays.stream(distances).min().orElseThrow();
    potentials = new double[size];
  }

  /** Finds the optimum for a ratio, starting from the last one. */
  void solve(double newRatio) {
    ratio = newRatio;
    double best = Double.POSITIVE_INFINITY;
    for (int step = 0; step < MOST_STEPS; step++) {
      level();
      double[] gradient = gradient(potentials);
      best = Math.min(best, Dense.dot(gradient, gradient));
      if (Dense.dot(gradient, gradient) <= TOLERANCE * TOLERANCE * size) {
        return;
      }
      double[] direction = newtonDirection(gradient);
      double[] from = potentials;
      for (int halving = 0; halving < MOST_HALVINGS; halving++) {
        potentials = from.clone();
        Dense.axpy(Math.scalb(1.0, -halving), direction, potentials);
        double[] there = gradient(potentials);
        if (Dense.dot(there, direction) >= 0 || Dense.dot(there, there) < best / 4) {
          break;
        }
      }
    }
    throw new ArithmeticException("The graph problem did not converge.");
  }

  /** Four times the weight of an edge, if positive. */
  private double surplus(double[] at, int edge) {
    return at[firsts[edge]] + at[seconds[edge]] - ratio * (distances[edge] - least);
  }

  /** Shifts all potentials until the weights sum to N/2, so that some edge is always in use. */
  private void level() {
    for (int before = -1; ; ) {
      double sum = 0;
      double largest = Double.NEGATIVE_INFINITY;
      int used = 0;
      for (int edge = 0; edge < firsts.length; edge++) {
        double surplus = surplus(potentials, edge);
        largest = surplus > largest ? surplus : largest;
        sum += surplus > 0 ? surplus : 0;
        used += surplus > 0 ? 1 : 0;
      }
      if (used == before || Math.abs(sum - 2.0 * size) <= TOLERANCE * size) {
        return;
      }
      double shift = used == 0 ? size - largest / 2 : (size - sum / 2) / used;
      Arrays.setAll(potentials, node -> potentials[node] + shift);
      before = used;
    }
  }

  private double[] gradient(double[] at) {
    double mean = Arrays.stream(at).sum() / size;
    double[] gradient = Arrays.stream(at).map(own -> 1 - (own - mean) / 2).toArray();
    for (int edge = 0; edge < firsts.length; edge++) {
      double weight = surplus(at, edge) / 4;
      if (weight > 0) {
        gradient[firsts[edge]] -= weight;
        gradient[seconds[edge]] -= weight;
      }
    }
    return gradient;
  }

  private double[] newtonDirection(double[] gradient) {
    int[] used =
        IntStream.range(0, firsts.length).filter(e -> surplus(potentials, e) > 0).toArray();
    double[] diagonal = new double[size];
    Arrays.fill(diagonal, 0.5);
    for (int edge : used) {
      diagonal[firsts[edge]] += 0.25;
      diagonal[seconds[edge]] += 0.25;
    }
    return SOLVER.solve(
        (x, image) -> curvatureTimes(used, x, image),
        ConjugateGradients.jacobi(diagonal),
        gradient);
  }

  private void curvatureTimes(int[] used, double[] vector, double[] image) {
    double mean = Arrays.stream(vector).sum() / size;
    Arrays.setAll(image, node -> (vector[node] - mean) / 2);
    for (int edge : used) {
      double both = (vector[firsts[edge]] + vector[seconds[edge]]) / 4;
      image[firsts[edge]] += both;
      image[seconds[edge]] += both;
    }
  }

  /** The mean number of edges at a node, without those between coincident points. */
  double edgesPerNode() {
    return 2.0
        * IntStream.range(0, firsts.length)
            .filter(edge -> distances[edge] > 0 && surplus(potentials, edge) > 0)
            .count()
        / size;
  }

  /** A pair would take weight if its squared distance were below the sum of its ends' credits. */
  double[] credits() {
    return Arrays.stream(potentials).map(own -> own / ratio + least / 2).toArray();
  }

  /** The edges that have weight. */
  Graph graph() {
    GraphBuilder edges = new GraphBuilder(size);
    for (int edge = 0; edge < firsts.length; edge++) {
      if (surplus(potentials, edge) > 0) {
        edges.add(firsts[edge], seconds[edge], surplus(potentials, edge) / 4);
      }
    }
    return edges.toGraph();
  }
}
