package gems.basis;

import gems.graph.Graph;
import java.util.SplittableRandom;

/**
 * The eigenvector of a connected graph's Laplacian with the smallest non-zero eigenvalue.
 *
 * <p>LOBPCG with one vector: each step minimises the Rayleigh quotient over the vector, its
 * preconditioned residual and the last step, all orthogonal to the constant. {@link Multigrid}
 * preconditions, so the number of steps hardly grows with the graph, and on small graphs it is the
 * exact inverse. The start is fixed noise after two inverse iterations. A step costs O(E).
 */
final class Fiedler {
  private static final int MOST_STEPS = 100;

  /** A direction that keeps less than this share of its length when orthogonalised is noise. */
  private static final double DEPENDENT = 1e-7;

  /** Weights count as at least this share of the heaviest, which doubles can still resolve. */
  private static final double LIGHTEST = 1e-13;

  private static final int JACOBI_SWEEPS = 6;

  /** The vector, the residual and the last step; and the Laplacian times each. */
  private final double[][] space;

  private final double[][] images;
  private final Graph graph;
  private final Multigrid inverse;

  private Fiedler(Graph graph) {
    this.graph = graph;
    inverse = Multigrid.of(graph);
    space = new double[][] {fresh(), fresh(), fresh()};
    images = new double[][] {fresh(), fresh(), fresh()};
  }

  private double[] fresh() {
    return new double[graph.size()];
  }

  /**
   * The vector, of unit length.
   *
   * @param tolerance stop once a step lowers the quotient by less than this share of it
   */
  static double[] vector(Graph graph, double tolerance) {
    double heaviest = 0;
    for (double weight : graph.weights()) {
      heaviest = Math.max(heaviest, weight);
    }
    double[] weights = new double[graph.weights().length];
    for (int e = 0; e < weights.length; e++) {
      weights[e] = heaviest > 0 ? Math.max(LIGHTEST, graph.weights()[e] / heaviest) : 1;
    }
    return new Fiedler(graph.withWeights(weights)).solve(tolerance);
  }

  private double[] solve(double tolerance) {
    double[] vector = space[0];
    double[] residual = images[1];
    start();
    double quotient = dot(vector, images[0]);
    for (int step = 0; step < MOST_STEPS; step++) {
      for (int node = 0; node < vector.length; node++) {
        residual[node] = images[0][node] - quotient * vector[node];
      }
      inverse.apply(residual, space[1]);
      centre(space[1]);
      if (!orthonormalise(1)) {
        break;
      }
      graph.laplacianTimes(space[1], images[1]);
      move(step > 0 && orthonormalise(2) ? 3 : 2);
      double before = quotient;
      quotient = dot(vector, images[0]);
      if (!(before - quotient > tolerance * quotient)) {
        break;
      }
    }
    return vector;
  }

  private void start() {
    SplittableRandom random = new SplittableRandom(graph.size());
    for (int node = 0; node < graph.size(); node++) {
      space[0][node] = random.nextDouble();
    }
    centre(space[0]);
    inverse.apply(space[0], space[1]);
    centre(space[1]);
    inverse.apply(space[1], space[0]);
    centre(space[0]);
    orthonormalise(0);
    graph.laplacianTimes(space[0], images[0]);
  }

  /** Gram-Schmidt for one direction and its image. False if nothing new is left of it. */
  private boolean orthonormalise(int index) {
    double[] direction = space[index];
    double[] image = images[index];
    double removed = 0;
    for (int other = 0; other < index; other++) {
      double overlap = dot(direction, space[other]);
      removed += overlap * overlap;
      subtract(overlap, space[other], direction);
      subtract(overlap, images[other], image);
    }
    double left = dot(direction, direction);
    if (!(left > DEPENDENT * DEPENDENT * removed)) {
      return false;
    }
    double scale = 1 / Math.sqrt(left);
    for (int node = 0; node < direction.length; node++) {
      direction[node] *= scale;
      image[node] *= scale;
    }
    return true;
  }

  /** The Rayleigh-Ritz step over the first two or three directions. */
  private void move(int directions) {
    double[] projected = new double[9];
    for (int i = 0; i < directions; i++) {
      for (int j = 0; j <= i; j++) {
        projected[3 * i + j] = dot(space[i], images[j]);
        projected[3 * j + i] = projected[3 * i + j];
      }
    }
    double[] mix = lowestEigenvector(projected, directions);
    combine(space, mix);
    combine(images, mix);
  }

  private static void combine(double[][] vectors, double[] mix) {
    double[] vector = vectors[0];
    double[] residual = vectors[1];
    double[] step = vectors[2];
    for (int node = 0; node < vector.length; node++) {
      step[node] = mix[1] * residual[node] + mix[2] * step[node];
      vector[node] = mix[0] * vector[node] + step[node];
    }
  }

  /** Jacobi rotations on a 3×3 array. A large tree needs millions, too many for LAPACK's set-up. */
  private static double[] lowestEigenvector(double[] matrix, int size) {
    double[] vectors = {1, 0, 0, 0, 1, 0, 0, 0, 1};
    for (int sweep = 0; sweep < JACOBI_SWEEPS; sweep++) {
      for (int p = 0; p < size; p++) {
        for (int q = p + 1; q < size; q++) {
          double gap = matrix[4 * q] - matrix[4 * p];
          double twice = 2 * matrix[3 * p + q];
          if (Math.abs(twice) > 1e-14 * Math.abs(gap)) {
            double tangent =
                twice / (gap + Math.copySign(Math.sqrt(gap * gap + twice * twice), gap));
            double cosine = 1 / Math.sqrt(1 + tangent * tangent);
            rotate(matrix, 3 * p, 3 * q, 1, cosine, tangent * cosine);
            rotate(matrix, p, q, 3, cosine, tangent * cosine);
            rotate(vectors, p, q, 3, cosine, tangent * cosine);
          }
        }
      }
    }
    int lowest = 0;
    for (int i = 1; i < size; i++) {
      lowest = matrix[4 * i] < matrix[4 * lowest] ? i : lowest;
    }
    return new double[] {vectors[lowest], vectors[3 + lowest], vectors[6 + lowest]};
  }

  private static void rotate(double[] matrix, int p, int q, int stride, double cos, double sin) {
    for (int i = 0; i < 3 * stride; i += stride) {
      double first = matrix[p + i];
      matrix[p + i] = cos * first - sin * matrix[q + i];
      matrix[q + i] = sin * first + cos * matrix[q + i];
    }
  }

  private static void subtract(double factor, double[] source, double[] target) {
    for (int node = 0; node < target.length; node++) {
      target[node] -= factor * source[node];
    }
  }

  private static void centre(double[] vector) {
    double sum = 0;
    for (double entry : vector) {
      sum += entry;
    }
    double mean = sum / vector.length;
    for (int node = 0; node < vector.length; node++) {
      vector[node] -= mean;
    }
  }

  private static double dot(double[] first, double[] second) {
    double sum = 0;
    for (int node = 0; node < first.length; node++) {
      sum += first[node] * second[node];
    }
    return sum;
  }
}
