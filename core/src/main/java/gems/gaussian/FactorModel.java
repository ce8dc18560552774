package gems.gaussian;

import gems.data.NamedArrays;
import gems.linalg.Dense;
import gems.model.Model;
import java.io.Serializable;
import java.util.Arrays;

/**
 * The factor model y = mean + Wz + e, with z standard normal and e independent between nodes.
 *
 * @param loadings W, the {@code rank} numbers of each node together
 * @param variance ψ, the mean variance of e at each node
 * @param slope how that variance grows with the node's fitted value, as it does for counts
 * @param exemplars the z of some training signals, one after another
 */
public record FactorModel(
    float[] mean, float[] loadings, float[] variance, float[] slope, float[] exemplars)
    implements Serializable {
  public static final String PART = "gaussian";

  /** The share of its mean below which a cell's variance never falls. */
  private static final float LEAST_SPREAD = 0.1f;

  /** Independent nodes of unit variance: all that is known of signals without calibration. */
  static FactorModel standard(int size) {
    float[] ones = new float[size];
    Arrays.fill(ones, 1);
    return new FactorModel(new float[size], new float[0], ones, new float[size], new float[0]);
  }

  public int size() {
    return mean.length;
  }

  public int rank() {
    return loadings.length / mean.length;
  }

  public int exemplarCount() {
    return rank() == 0 ? 0 : exemplars.length / rank();
  }

  /** The variance of e in a cell whose Wz is {@code fitted}, as a multiple of the node's ψ. */
  public float spread(int node, float fitted) {
    return Math.max(LEAST_SPREAD, 1 + slope[node] * fitted);
  }

  /** The variance of each node. */
  public float[] totalVariances() {
    int rank = rank();
    float[] total = variance.clone();
    for (int node = 0; node < total.length; node++) {
      total[node] += Dense.dot(loadings, node * rank, loadings, node * rank, rank);
    }
    return total;
  }

  /** Wz for each of {@code count} vectors z. */
  public float[] synthesise(float[] latent, int count) {
    return rank() == 0
        ? new float[count * size()]
        : Dense.timesTransposed(latent, loadings, count, size(), rank());
  }

  /** Adds {@code sign} times the mean to signals, in a new array. */
  public float[] shifted(float[] signals, int sign) {
    float[] moved = signals.clone();
    for (int start = 0; start < moved.length; start += size()) {
      Dense.axpy(sign, mean, 0, moved, start, size());
    }
    return moved;
  }

  public NamedArrays toArrays() {
    return NamedArrays.EMPTY
        .with("mean", mean)
        .with("loadings", loadings)
        .with("variance", variance)
        .with("slope", slope)
        .with("exemplars", exemplars);
  }

  public static FactorModel of(Model model) {
    NamedArrays arrays = model.parts().part(PART);
    return arrays.isEmpty()
        ? standard(model.nodes().size())
        : new FactorModel(
            arrays.floats("mean"),
            arrays.floats("loadings"),
            arrays.floats("variance"),
            arrays.floats("slope"),
            arrays.floats("exemplars"));
  }
}
