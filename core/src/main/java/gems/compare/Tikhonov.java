package gems.compare;

import gems.graph.Graph;
import gems.linalg.ConjugateGradients;
import gems.linalg.Matrix;
import java.util.Arrays;

/**
 * Graph smoothing: x = argmin ‖x − y‖² + γ·xᵀLx = (I + γL)⁻¹y, with L scaled to trace N.
 *
 * <p>Solved by conjugate gradients with the diagonal as preconditioner, at one pass over the edges
 * a step. The steps grow as √γ, and no matrix is formed.
 *
 * @param weight γ
 */
public record Tikhonov(Graph graph, double weight) implements Estimator {
  private static final ConjugateGradients SOLVER = new ConjugateGradients(3e-6, 2000);

  @Override
  public float[] estimate(float[] signals) {
    int size = graph.size();
    double trace = Arrays.stream(graph.weights()).sum();
    double gamma = trace > 0 ? weight * size / trace : 0;
    double[] diagonal = Arrays.stream(graph.degrees()).map(degree -> 1 + gamma * degree).toArray();
    ConjugateGradients.Operator<double[]> system =
        (x, image) -> {
          graph.laplacianTimes(x, image);
          Arrays.setAll(image, i -> x[i] + gamma * image[i]);
        };
    return Matrix.of(signals, size)
        .replaceRows(row -> SOLVER.solve(system, ConjugateGradients.jacobi(diagonal), row))
        .floats();
  }
}
