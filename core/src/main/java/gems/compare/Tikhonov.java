package gems.compare;

import gems.graph.Graph;
import gems.linalg.ConjugateGradients;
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
    double[] diagonal = new double[size];
    Arrays.setAll(
        diagonal,
        i ->
            1
                + gamma
                    * Arrays.stream(graph.weights(), graph.starts()[i], graph.starts()[i + 1])
                        .sum());
    ConjugateGradients.Operator<double[]> system =
        (x, image) -> {
          for (int i = 0; i < size; i++) {
            double around = 0;
            for (int e = graph.starts()[i]; e < graph.starts()[i + 1]; e++) {
              around += graph.weights()[e] * x[graph.neighbours()[e]];
            }
            image[i] = diagonal[i] * x[i] - gamma * around;
          }
        };
    double[][] rows = Matrices.rows(signals, size);
    Arrays.setAll(
        rows, row -> SOLVER.solve(system, ConjugateGradients.jacobi(diagonal), rows[row]));
    return Matrices.floats(rows, size);
  }
}
