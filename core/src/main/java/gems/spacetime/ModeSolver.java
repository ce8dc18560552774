package gems.spacetime;

import gems.linalg.Dense;

/**
 * The posterior mean of {@link Modes} over one stretch. A {@link Chain} for each node removes its
 * slow term exactly, which leaves (P + UᵀR⁻¹U)x = UᵀR⁻¹z for the coefficients. Conjugate gradients
 * solve that, with a chain for each mode as the preconditioner.
 */
final class ModeSolver implements ConjugateGradients.Equations {
  static final ConjugateGradients.Tolerance USUAL = new ConjugateGradients.Tolerance(1e-3, 16);

  /**
   * The estimates of each cell.
   *
   * @param shared Ux alone
   * @param whole with the node's own terms
   */
  record Estimate(float[][] shared, float[][] whole) {}

  private final Modes modes;
  private final float[][] weight;
  private final Mixer toModes;
  private final Mixer toNodes;

  /** The precision of each observation about Ux + s. */
  private final float[][] pull;

  private final Chain[] chains;
  private final float[][] work;
  private final float[] spare;

  /** Takes each observation's precision: 0 if it is missing, infinite if it is exact. */
  ModeSolver(Modes modes, float[][] weight) {
    this.modes = modes;
    this.weight = weight;
    int length = weight[0].length;
    toModes = new Mixer(modes.shapes());
    toNodes = new Mixer(modes.shapes().transposed());
    pull = new float[weight.length][length];
    work = new float[weight.length][length];
    spare = new float[length];
    chains = new Chain[modes.count() + weight.length];
    for (int node = 0; node < weight.length; node++) {
      int own = modes.count() + node;
      float step = modes.variance()[own] * (1 - modes.persistence()[own]);
      for (int t = 0; t < length; t++) {
        float variance = modes.white()[node] + 1 / weight[node][t];
        pull[node][t] = 1 / variance;
        work[node][t] = 1 / (variance + step);
      }
      chains[own] = chain(own, pull[node]);
    }
    Mixer squares = new Mixer(Mixer.squared(modes.shapes()));
    for (int mode = 0; mode < modes.count(); mode++) {
      squares.mix(mode, work, spare);
      chains[mode] = chain(mode, spare);
    }
  }

  private Chain chain(int number, float[] observed) {
    float persistence = modes.persistence()[number];
    return new Chain(
        persistence,
        0,
        Chain.stationary(persistence, modes.variance()[number], observed.length),
        observed);
  }

  /** Estimates every cell. A missing one must be given as a finite number, which is ignored. */
  Estimate solve(float[][] observed, ConjugateGradients.Tolerance tolerance) {
    int length = spare.length;
    float[][] x = new float[modes.count()][length];
    float[][] residual = new float[modes.count()][length];
    for (int node = 0; node < work.length; node++) {
      System.arraycopy(observed[node], 0, work[node], 0, length);
      whiten(node);
    }
    for (int mode = 0; mode < x.length; mode++) {
      toModes.mix(mode, work, residual[mode]);
    }
    ConjugateGradients.solve(this, x, residual, (long) x.length * length, tolerance);
    float[][] shared = new float[work.length][length];
    float[][] whole = new float[work.length][length];
    for (int node = 0; node < work.length; node++) {
      toNodes.mix(node, x, shared[node]);
      System.arraycopy(observed[node], 0, work[node], 0, length);
      Dense.axpy(-1, shared[node], 0, work[node], 0, length);
      whiten(node);
      for (int t = 0; t < length; t++) {
        whole[node][t] =
            weight[node][t] == Float.POSITIVE_INFINITY
                ? observed[node][t]
                : shared[node][t] + spare[t] + modes.white()[node] * work[node][t];
      }
    }
    return new Estimate(shared, whole);
  }

  /** Applies R⁻¹ to a node's series in {@code work}, and leaves its slow term in {@code spare}. */
  private void whiten(int node) {
    float[] series = work[node];
    FieldSolver.times(pull[node], series, spare);
    chains[modes.count() + node].solve(spare);
    Dense.axpy(-1, spare, 0, series, 0, series.length);
    FieldSolver.times(pull[node], series, series);
  }

  @Override
  public void multiply(float[][] x, float[][] out) {
    int length = spare.length;
    for (int node = 0; node < work.length; node++) {
      toNodes.mix(node, x, work[node]);
      whiten(node);
    }
    for (int mode = 0; mode < x.length; mode++) {
      toModes.mix(mode, work, out[mode]);
      float persistence = modes.persistence()[mode];
      float precision = 1 / (modes.variance()[mode] * (1 - persistence * persistence));
      float[] own = x[mode];
      Dense.axpy(precision * (1 + persistence * persistence), own, 0, out[mode], 0, length);
      Dense.axpy(-precision * persistence, own, 0, out[mode], 1, length - 1);
      Dense.axpy(-precision * persistence, own, 1, out[mode], 0, length - 1);
      out[mode][0] -= precision * persistence * persistence * own[0];
      out[mode][length - 1] -= precision * persistence * persistence * own[length - 1];
    }
  }

  @Override
  public void precondition(float[][] residual, float[][] out) {
    for (int mode = 0; mode < out.length; mode++) {
      System.arraycopy(residual[mode], 0, out[mode], 0, spare.length);
      chains[mode].solve(out[mode]);
    }
  }
}
