package gems.gaussian;

import gems.linalg.Dense;
import gems.linalg.GaussJordan;
import java.util.stream.IntStream;

/**
 * The factor model, conditioned on one pattern of observed cells and one noise level.
 *
 * <p>With Ω the diagonal of 1/(ψ + σ²) at observed nodes and 0 elsewhere, a centred signal y tells
 * of z only through b = WᵀΩy and H = WᵀΩW, and the mean of z is (I + H)⁻¹b. Setting up costs O(NR²
 * + R³) for R factors, and each signal then O(NR).
 */
public final class FactorPosterior {
  private static final int NODES_AT_ONCE = 2048;
  private static final int LINE = 16;

  /** Added to H's diagonal, relatively, so that rounding in floats cannot make H indefinite. */
  private static final double GUARD = 2e-5;

  private final FactorModel factors;
  private final int rank;
  private final float[] weights;
  private final double[] information;
  private final Inverse global;

  /** (I + scale·H)⁻¹, and the logarithm of the determinant of I + scale·H. */
  record Inverse(float scale, float[] matrix, double logDeterminant) {}

  /** Conditions on the cells that are not NaN in the signal that begins at {@code start}. */
  public FactorPosterior(FactorModel factors, float[] signals, int start, double noiseVariance) {
    this.factors = factors;
    rank = factors.rank();
    weights = new float[factors.size()];
    for (int node = 0; node < weights.length; node++) {
      if (!Float.isNaN(signals[start + node])) {
        weights[node] = (float) (1 / (factors.variance()[node] + noiseVariance));
      }
    }
    information = information();
    global = invert(1);
  }

  /** Conditions on every node, without noise. */
  public static FactorPosterior complete(FactorModel factors) {
    return new FactorPosterior(factors, new float[factors.size()], 0, 0);
  }

  /** Where the run of signals that have the same gaps as signal {@code first} ends. */
  public static int endOfPattern(float[] signals, int size, int first) {
    for (int cell = (first + 1) * size; cell < signals.length; cell++) {
      if (Float.isNaN(signals[cell]) != Float.isNaN(signals[cell - size])) {
        return cell / size;
      }
    }
    return signals.length / size;
  }

  private double[] information() {
    int[] observed = IntStream.range(0, weights.length).filter(node -> weights[node] > 0).toArray();
    double[] sum = new double[rank * rank];
    for (int from = 0; rank > 0 && from < observed.length; from += NODES_AT_ONCE) {
      int width = Math.min(NODES_AT_ONCE, observed.length - from);
      float[] scaled = scaledLoadings(observed, from, width);
      float[] part = Dense.timesTransposed(scaled, scaled, rank, rank, width);
      for (int i = 0; i < sum.length; i++) {
        sum[i] += part[i];
      }
    }
    for (int r = 0; r < rank; r++) {
      sum[r * rank + r] *= 1 + GUARD;
    }
    return sum;
  }

  /**
   * WᵀΩ^½ on some nodes, a cache line of each row at a time: the rows compete for the same sets.
   */
  private float[] scaledLoadings(int[] nodes, int from, int width) {
    float[] loadings = factors.loadings();
    float[] scaled = new float[rank * width];
    float[] roots = new float[LINE];
    for (int left = 0; left < width; left += LINE) {
      int count = Math.min(LINE, width - left);
      for (int i = 0; i < count; i++) {
        roots[i] = (float) Math.sqrt(weights[nodes[from + left + i]]);
      }
      for (int r = 0; r < rank; r++) {
        for (int i = 0; i < count; i++) {
          scaled[r * width + left + i] = roots[i] * loadings[nodes[from + left + i] * rank + r];
        }
      }
    }
    return scaled;
  }

  /** The inverse for a prior whose covariance is {@code scale} times the identity. */
  Inverse inverse(float scale) {
    return scale == 1 ? global : invert(scale);
  }

  private Inverse invert(float scale) {
    double[][] rows = new double[rank][rank];
    for (int i = 0; i < rank; i++) {
      for (int j = 0; j < rank; j++) {
        rows[i][j] = scale * information[i * rank + j];
      }
      rows[i][i] += 1;
    }
    double logDeterminant = GaussJordan.invert(rows);
    float[] inverse = new float[rank * rank];
    for (int i = 0; i < rank; i++) {
      for (int j = 0; j < rank; j++) {
        inverse[i * rank + j] = (float) rows[i][j];
      }
    }
    return new Inverse(scale, inverse, logDeterminant);
  }

  /** The b of each centred signal. */
  public float[] evidence(float[] signals) {
    int size = weights.length;
    if (rank == 0) {
      return new float[0];
    }
    float[] weighted = new float[signals.length];
    for (int start = 0; start < signals.length; start += size) {
      for (int node = 0; node < size; node++) {
        weighted[start + node] = weights[node] > 0 ? weights[node] * signals[start + node] : 0;
      }
    }
    return Dense.times(weighted, factors.loadings(), signals.length / size, rank, size);
  }

  /** The mean of z for each b. */
  public float[] latent(float[] evidence) {
    return rank == 0
        ? evidence
        : Dense.times(evidence, global.matrix(), evidence.length / rank, rank, rank);
  }

  /** The mean of Wz for each centred signal. */
  float[] fitted(float[] signals) {
    return factors.synthesise(latent(evidence(signals)), signals.length / weights.length);
  }

  /**
   * For each node, one less the pull of its cell on its own fitted value. A residual divided by
   * this is the error of predicting the cell from all the others.
   */
  float[] freedom() {
    float[] loadings = factors.loadings();
    float[] moved = latent(loadings);
    float[] freedom = new float[weights.length];
    for (int node = 0; node < freedom.length; node++) {
      float leverage = weights[node] * Dense.dot(moved, node * rank, loadings, node * rank, rank);
      freedom[node] = Math.max(1e-4f, 1 - leverage);
    }
    return freedom;
  }
}
