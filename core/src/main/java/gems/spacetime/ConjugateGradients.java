package gems.spacetime;

import gems.linalg.Dense;

/** Preconditioned conjugate gradients, where the unknown is a set of series. */
final class ConjugateGradients {
  /** A symmetric, positive definite system. Both methods overwrite {@code out}. */
  interface Equations {
    void multiply(float[][] x, float[][] out);

    void precondition(float[][] residual, float[][] out);
  }

  /**
   * When to stop.
   *
   * @param energy the preconditioned squared residual for each unknown; an error of one posterior
   *     standard deviation has 1
   */
  record Tolerance(double energy, int iterations) {}

  private ConjugateGradients() {}

  /** Moves x towards the solution, given its residual, which is used up. */
  static void solve(
      Equations equations, float[][] x, float[][] residual, long unknowns, Tolerance tolerance) {
    if (unknowns == 0) {
      return;
    }
    int length = x[0].length;
    float[][] direction = new float[x.length][length];
    float[][] work = new float[x.length][length];
    double previous = Double.POSITIVE_INFINITY;
    for (int iteration = 0; iteration < tolerance.iterations(); iteration++) {
      equations.precondition(residual, work);
      double energy = dot(work, residual);
      if (!(energy > tolerance.energy() * unknowns)) {
        return;
      }
      add((float) (energy / previous), direction, work);
      float[][] spare = direction;
      direction = work;
      work = spare;
      previous = energy;
      equations.multiply(direction, work);
      double curvature = dot(direction, work);
      if (!(curvature > 0)) {
        return;
      }
      add((float) (energy / curvature), direction, x);
      add((float) (-energy / curvature), work, residual);
    }
  }

  private static double dot(float[][] a, float[][] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += Dense.dot(a[i], 0, b[i], 0, a[i].length);
    }
    return sum;
  }

  private static void add(float factor, float[][] source, float[][] target) {
    for (int i = 0; i < source.length; i++) {
      Dense.axpy(factor, source[i], 0, target[i], 0, source[i].length);
    }
  }
}
