package gems.gaussian;

import gems.linalg.Dense;
import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The errors of predicting each cell of a signal from its other cells, under the two Gaussian
 * models. Both are linear in the signal, and need no solve for it.
 */
public final class LeaveOneOutErrors implements Serializable {
  private static final long serialVersionUID = 1L;

  private final FactorModel factors;
  private final MarkovField markov;
  private transient volatile @Nullable Tables tables;

  private record Tables(FactorPosterior posterior, float[] freedom) {}

  public LeaveOneOutErrors(FactorModel factors, MarkovField markov) {
    this.factors = factors;
    this.markov = markov;
  }

  /** Built at first use in each process. Two threads may both build them, to the same result. */
  private Tables tables() {
    Tables known = tables;
    if (known == null) {
      FactorPosterior posterior = FactorPosterior.complete(factors);
      known = new Tables(posterior, posterior.freedom());
      tables = known;
    }
    return known;
  }

  /** Signals without gaps, less the mean. */
  public float[] centred(float[] signals) {
    return factors.shifted(signals, -1);
  }

  /** The errors of the factor model, for centred signals. */
  public float[] byFactors(float[] centred) {
    float[] freedom = tables().freedom();
    float[] errors = tables().posterior().fitted(centred);
    for (int start = 0; start < errors.length; start += freedom.length) {
      for (int node = 0; node < freedom.length; node++) {
        errors[start + node] = (centred[start + node] - errors[start + node]) / freedom[node];
      }
    }
    return errors;
  }

  /** The variance of each node's error under the factor model. */
  public float[] factorVariances() {
    float[] variances = tables().freedom().clone();
    for (int node = 0; node < variances.length; node++) {
      variances[node] = factors.variance()[node] / variances[node];
    }
    return variances;
  }

  /** The errors of the Markov field, for centred signals. */
  public float[] byMarkov(float[] centred) {
    return markov.leaveOneOutErrors(centred);
  }

  /** The variance of each node's error under the Markov field. */
  public float[] markovVariances() {
    float[] variances = markov.precisions();
    for (int node = 0; node < variances.length; node++) {
      variances[node] = 1 / variances[node];
    }
    return variances;
  }

  /** The mean square of each centred signal's factors: how far out it lies among usual patterns. */
  public double[] factorEnergies(float[] centred) {
    int rank = factors.rank();
    float[] latent = tables().posterior().latent(tables().posterior().evidence(centred));
    double[] energies = new double[centred.length / factors.size()];
    Arrays.setAll(
        energies, s -> Dense.dot(latent, s * rank, latent, s * rank, rank) / Math.max(1, rank));
    return energies;
  }
}
