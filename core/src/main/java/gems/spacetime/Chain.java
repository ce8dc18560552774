package gems.spacetime;

import java.util.Arrays;

/**
 * One series under its own autoregression, factored for solving. The matrix is that of Σ pₜ(xₜ −
 * a₁xₜ₋₁ − a₂xₜ₋₂)² + Σ wₜxₜ², which has five bands, so both steps are O(T). An infinite wₜ holds
 * xₜ at zero.
 */
final class Chain {
  private final float[] inverse;
  private final float[] near;
  private final float[] far;

  /** Factors the matrix as LDLᵀ. */
  Chain(double first, double second, float[] precision, float[] weight) {
    int length = weight.length;
    inverse = new float[length];
    near = new float[length + 1];
    far = new float[length + 2];
    double lastInverse = 0;
    double olderInverse = 0;
    double lastNear = 0;
    for (int t = 0; t < length; t++) {
      double next = t + 1 < length ? precision[t + 1] : 0;
      double after = t + 2 < length ? precision[t + 2] : 0;
      double farEntry = -second * precision[t];
      double nearEntry = first * (second * next - precision[t]) - farEntry * lastNear;
      lastNear = nearEntry * lastInverse;
      double farFactor = farEntry * olderInverse;
      double pivot =
          precision[t]
              + first * first * next
              + second * second * after
              + weight[t]
              - lastNear * nearEntry
              - farFactor * farEntry;
      olderInverse = lastInverse;
      lastInverse = 1 / pivot;
      inverse[t] = (float) lastInverse;
      near[t] = (float) lastNear;
      far[t] = (float) farFactor;
    }
  }

  /** The innovations' precisions of a stationary first-order autoregression. */
  static float[] stationary(double persistence, double variance, int length) {
    float[] precision = new float[length];
    Arrays.fill(precision, (float) (1 / (variance * (1 - persistence * persistence))));
    precision[0] = (float) (1 / variance);
    return precision;
  }

  /** Replaces a right-hand side with the solution. */
  void solve(float[] x) {
    float last = 0;
    float older = 0;
    for (int t = 0; t < x.length; t++) {
      float value = x[t] - far[t] * older - near[t] * last;
      x[t] = value * inverse[t];
      older = last;
      last = value;
    }
    last = 0;
    older = 0;
    for (int t = x.length - 1; t >= 0; t--) {
      float value = x[t] - far[t + 2] * older - near[t + 1] * last;
      x[t] = value;
      older = last;
      last = value;
    }
  }
}
