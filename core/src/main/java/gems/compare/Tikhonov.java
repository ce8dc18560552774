package gems.compare;

import gems.graph.Graph;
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
  private static final double SQUARED_TOLERANCE = 1e-11;
  private static final int MAX_STEPS = 2000;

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
    double[][] rows = Matrices.rows(signals, size);
    Arrays.setAll(rows, row -> solve(rows[row], gamma, diagonal));
    return Matrices.floats(rows, size);
  }

  /** Uses up the right-hand side, which becomes the residual. */
  private double[] solve(double[] residual, double gamma, double[] diagonal) {
    int size = residual.length;
    double[] solution = new double[size];
    double[] direction = new double[size];
    double[] image = new double[size];
    double first = energy(residual, diagonal);
    double now = first;
    double before = first;
    for (int step = 0; step < MAX_STEPS && now > SQUARED_TOLERANCE * first; step++) {
      for (int i = 0; i < size; i++) {
        direction[i] = residual[i] / diagonal[i] + now / before * direction[i];
      }
      double curvature = 0;
      for (int i = 0; i < size; i++) {
        double around = 0;
        for (int e = graph.starts()[i]; e < graph.starts()[i + 1]; e++) {
          around += graph.weights()[e] * direction[graph.neighbours()[e]];
        }
        image[i] = diagonal[i] * direction[i] - gamma * around;
        curvature += image[i] * direction[i];
      }
      for (int i = 0; i < size; i++) {
        solution[i] += now / curvature * direction[i];
        residual[i] -= now / curvature * image[i];
      }
      before = now;
      now = energy(residual, diagonal);
    }
    return solution;
  }

  private static double energy(double[] residual, double[] diagonal) {
    double sum = 0;
    for (int i = 0; i < residual.length; i++) {
      sum += residual[i] * residual[i] / diagonal[i];
    }
    return sum;
  }
}
