package gems.spacetime;

import gems.linalg.Dense;
import gems.linalg.SparseColumns;
import gems.time.Series;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * The posterior of a {@link Field} over one stretch, by conjugate gradients on BᵀV⁻¹B + W, with W
 * the precisions of the observations. Cells that were observed exactly are held fixed.
 *
 * <p>The preconditioner takes B to be each node's own autoregression, applied to what its parents
 * in the same row leave of it. That is a triangular solve over the nodes on either side of a {@link
 * Chain} for each. A cell that is pinned by an observation follows its parents less, and hands them
 * its precision in place of that. An iteration costs four multiply-adds for each term and step.
 */
final class FieldSolver implements ConjugateGradients.Equations {
  static final ConjugateGradients.Tolerance USUAL = new ConjugateGradients.Tolerance(1e-4, 60);

  static final ConjugateGradients.Tolerance ROUGH = new ConjugateGradients.Tolerance(3e-3, 30);

  private final Field field;
  private final int[] sweep;
  private final List<Mixer> parents;
  private final List<Mixer> children;
  private final float[][] weight;
  private final float[][] precision;

  /** How much each cell follows its parents in the preconditioner; 0 if it is fixed. */
  private final float[][] freedom;

  private final Chain[] chains;
  private final float[][] work;
  private final float[] spare;
  private long unknowns;

  /**
   * Prepares for one pattern of observations.
   *
   * @param weight each observation's precision: 0 if it is missing, infinite if it is exact
   * @param volatility multiplies each innovation's variance
   */
  FieldSolver(Field field, float[][] weight, float[][] volatility) {
    this.field = field;
    this.weight = weight;
    sweep = field.sweep();
    parents = field.terms().stream().map(Mixer::new).toList();
    children = field.terms().stream().map(lag -> new Mixer(lag.transposed())).toList();
    int length = weight[0].length;
    precision = new float[field.size()][length];
    freedom = new float[field.size()][length];
    work = new float[field.size()][length];
    spare = new float[length];
    chains = new Chain[field.size()];
    for (int node = 0; node < field.size(); node++) {
      for (int t = 0; t < length; t++) {
        precision[node][t] = 1 / (field.variance()[node] * volatility[node][t]);
      }
    }
    factor();
  }

  /** Children first. What a fixed cell hands on has its persistence; what noise does has none. */
  private void factor() {
    int length = spare.length;
    SparseColumns now = field.terms().get(Field.NOW);
    Mixer handed = new Mixer(Mixer.squared(now.transposed()));
    float[][] persistent = work;
    float[][] white = new float[field.size()][length];
    float[] more = new float[length];
    for (int rank = field.size() - 1; rank >= 0; rank--) {
      int node = sweep[rank];
      handed.mix(node, persistent, more);
      handed.mix(node, white, spare);
      for (int t = 0; t < length; t++) {
        float own = precision[node][t];
        spare[t] += weight[node][t];
        boolean fixed = spare[t] == Float.POSITIVE_INFINITY;
        float free = own / (own + more[t] + spare[t]);
        freedom[node][t] = free;
        persistent[node][t] = fixed ? own : free * more[t];
        white[node][t] = fixed ? 0 : free * spare[t];
        more[t] += own;
        unknowns += fixed ? 0 : 1;
      }
      double later = 0;
      for (int place = Field.NOW + 2; place < Field.LAGS.length; place++) {
        later += field.own(node, place);
      }
      chains[node] = new Chain(field.own(node, Field.NOW + 1), later, more, spare);
    }
  }

  /**
   * The posterior mean, or a draw from the posterior.
   *
   * @param guess where to start
   * @param random null for the mean
   */
  float[][] solve(
      float[][] observed,
      float[][] guess,
      @Nullable SplittableRandom random,
      ConjugateGradients.Tolerance tolerance) {
    float[][] x = Series.copy(guess);
    for (int node = 0; node < x.length; node++) {
      for (int t = 0; t < spare.length; t++) {
        x[node][t] = freedom[node][t] == 0 ? observed[node][t] : x[node][t];
      }
    }
    weighInnovations(x);
    for (int node = 0; random != null && node < x.length; node++) {
      for (int t = 0; t < spare.length; t++) {
        work[node][t] += (float) (random.nextGaussian() * Math.sqrt(precision[node][t]));
      }
    }
    float[][] residual = new float[x.length][spare.length];
    for (int node = 0; node < x.length; node++) {
      float[] out = residual[node];
      filter(children, -1, work, node, out);
      for (int t = 0; t < out.length; t++) {
        float pull = weight[node][t] > 0 ? weight[node][t] * (observed[node][t] - x[node][t]) : 0;
        out[t] = freedom[node][t] == 0 ? 0 : pull - out[t];
      }
    }
    ConjugateGradients.solve(this, x, residual, unknowns, tolerance);
    return x;
  }

  /** One node's series of Bx, or of Bᵀx if time runs backwards over the children. */
  private void filter(List<Mixer> terms, int direction, float[][] x, int node, float[] out) {
    Arrays.fill(out, 0);
    for (int place = 0; place < Field.LAGS.length; place++) {
      terms.get(place).addDelayed(node, x, direction * Field.LAGS[place], spare, out);
    }
    float[] own = x[node];
    for (int t = 0; t < out.length; t++) {
      out[t] = own[t] - out[t];
    }
  }

  private void weighInnovations(float[][] x) {
    for (int node = 0; node < x.length; node++) {
      filter(parents, 1, x, node, work[node]);
      times(precision[node], work[node], work[node]);
    }
  }

  /** The residual of a fixed cell is never read: the preconditioner gives that cell no step. */
  @Override
  public void multiply(float[][] x, float[][] out) {
    weighInnovations(x);
    for (int node = 0; node < x.length; node++) {
      filter(children, -1, work, node, out[node]);
      float[] sum = out[node];
      float[] own = x[node];
      float[] pull = weight[node];
      for (int t = 0; t < sum.length; t++) {
        sum[t] += Math.min(pull[t], Float.MAX_VALUE) * own[t];
      }
    }
  }

  @Override
  public void precondition(float[][] residual, float[][] out) {
    for (int rank = field.size() - 1; rank >= 0; rank--) {
      int node = sweep[rank];
      children.get(Field.NOW).mix(node, work, out[node]);
      Dense.axpy(1, residual[node], 0, out[node], 0, spare.length);
      times(freedom[node], out[node], work[node]);
    }
    for (int node : sweep) {
      chains[node].solve(out[node]);
      parents.get(Field.NOW).mix(node, out, spare);
      times(freedom[node], spare, spare);
      Dense.axpy(1, spare, 0, out[node], 0, spare.length);
    }
  }

  static void times(float[] a, float[] b, float[] out) {
    for (int t = 0; t < out.length; t++) {
      out[t] = a[t] * b[t];
    }
  }
}
