package gems.tasks;

import gems.gaussian.FactorModel;
import gems.gaussian.FactorPosterior;
import gems.gaussian.LocalGaussians;
import gems.gaussian.MarkovField;
import gems.linalg.Dense;
import gems.model.Model;
import java.io.Serializable;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Computes the estimate of each {@link Expert}, in the model's units.
 *
 * <p>Most experts first find a smooth fit m, and then give each observed cell back the share v/(v +
 * σ²) of its residual, where v is the variance that a clean cell has about m. So all of them tend
 * to the input as the noise vanishes.
 */
record Experts(FactorModel factors, MarkovField markov, SparseEstimates sparse)
    implements Serializable {
  private static final int CELLS_AT_ONCE = 1 << 18;
  private static final int MOST_AT_ONCE = 128;
  private static final List<Expert> LOCAL = List.of(Expert.NEAR, Expert.MIDDLE, Expert.WIDE);

  /** The degrees of freedom of a heavy-tailed cell's Student distribution. */
  private static final float FREEDOM = 3;

  static Experts of(Model model) {
    return new Experts(FactorModel.of(model), MarkovField.of(model), SparseEstimates.of(model));
  }

  /** How many signals of this size to work on at once. */
  static int batch(int size) {
    return Math.max(1, Math.min(MOST_AT_ONCE, CELLS_AT_ONCE / size));
  }

  /** The wanted estimates, and perhaps others, of signals with gaps and noise. */
  Map<Expert, float[]> estimate(float[] signals, double noiseVariance, Set<Expert> wanted) {
    Batch batch = new Batch(factors.shifted(signals, -1), (float) noiseVariance);
    batch.addNodes();
    if (Part.ALL.stream().anyMatch(part -> part != Part.DICTIONARY && uses(wanted, part))) {
      batch.addGaussians(wanted);
    }
    if (uses(wanted, Part.DICTIONARY)) {
      batch.addSparse(sparse.estimate(signals, noiseVariance));
    }
    batch.estimates.replaceAll((expert, estimate) -> factors.shifted(estimate, 1));
    return batch.estimates;
  }

  private static boolean uses(Set<Expert> experts, Part part) {
    return experts.stream().anyMatch(expert -> expert.uses(part));
  }

  /** The variance of a clean cell about its fit. */
  private interface CellVariance {
    float at(int node, float fit, float residual);
  }

  /** Centred signals and their estimates so far. */
  private final class Batch {
    private final int size = factors.size();
    private final float[] signals;
    private final float noise;
    private final Map<Expert, float[]> estimates = new EnumMap<>(Expert.class);

    Batch(float[] signals, float noise) {
      this.signals = signals;
      this.noise = noise;
    }

    void addNodes() {
      float[] total = factors.totalVariances();
      estimates.put(
          Expert.NODE, closed(new float[signals.length], (node, fit, residual) -> total[node]));
    }

    void addGaussians(Set<Expert> wanted) {
      float[][] fits = fits(uses(wanted, Part.EXEMPLARS) && factors.exemplarCount() > 0);
      float[] wiener = closed(fits[0], (node, fit, residual) -> factors.variance()[node]);
      estimates.put(Expert.WIENER, wiener);
      estimates.put(Expert.ROBUST, closed(fits[0], this::heavyTailed));
      float[] local = new float[signals.length];
      for (int width = 0; width < LOCAL.size(); width++) {
        float[] fit = fits[Math.min(1 + width, fits.length - 1)];
        estimates.put(LOCAL.get(width), closed(fit, this::growing));
        Dense.axpy(1f / LOCAL.size(), fit, 0, local, 0, local.length);
      }
      estimates.put(Expert.LOCAL_ROBUST, closed(local, this::heavyTailed));
      if (wanted.contains(Expert.MARKOV)) {
        estimates.put(Expert.MARKOV, markov.smooth(signals, wiener, noise));
      }
      if (wanted.contains(Expert.LOCAL_MARKOV)) {
        float[] rest = signals.clone();
        Dense.axpy(-1, local, 0, rest, 0, rest.length);
        float[] corrected = markov.smooth(rest, new float[rest.length], noise);
        Dense.axpy(1, local, 0, corrected, 0, rest.length);
        estimates.put(Expert.LOCAL_MARKOV, corrected);
      }
    }

    /** Wz under the global prior, and then under each local one if those are wanted. */
    private float[][] fits(boolean local) {
      int count = signals.length / size;
      int rank = factors.rank();
      float[][] latent = new float[local ? 1 + LOCAL.size() : 1][count * rank];
      for (int first = 0, end; first < count; first = end) {
        end = FactorPosterior.endOfPattern(signals, size, first);
        FactorPosterior posterior = new FactorPosterior(factors, signals, first * size, noise);
        float[] evidence =
            posterior.evidence(Arrays.copyOfRange(signals, first * size, end * size));
        System.arraycopy(posterior.latent(evidence), 0, latent[0], first * rank, evidence.length);
        if (local) {
          float[][] found = new LocalGaussians(factors, posterior).latent(evidence);
          for (int width = 0; width < found.length; width++) {
            System.arraycopy(found[width], 0, latent[1 + width], first * rank, evidence.length);
          }
        }
      }
      return Arrays.stream(latent).map(z -> factors.synthesise(z, count)).toArray(float[][]::new);
    }

    void addSparse(SparseEstimates.Found found) {
      estimates.put(Expert.BOLD, closed(factors.shifted(found.bold(), -1), this::growing));
      estimates.put(Expert.CAUTIOUS, closed(factors.shifted(found.cautious(), -1), this::growing));
      // What a pursuit leaves of a signal, beyond the noise, tells how much its atoms missed.
      float[] single = factors.shifted(found.single(), -1);
      for (int start = 0; start < signals.length; start += size) {
        double sum = 0;
        int cells = 0;
        for (int i = start; i < start + size; i++) {
          if (!Float.isNaN(signals[i])) {
            sum += (signals[i] - single[i]) * (signals[i] - single[i]);
            cells++;
          }
        }
        float missed = (float) Math.max(1e-12, Math.min(1, sum / Math.max(1, cells) - noise));
        close(single, start, (node, fit, residual) -> missed);
      }
      estimates.put(Expert.PURSUIT, single);
    }

    private float growing(int node, float fit, float residual) {
      return factors.variance()[node] * factors.spread(node, fit);
    }

    /** Two steps of expectation maximisation for the scale of a Student cell. */
    private float heavyTailed(int node, float fit, float residual) {
      float usual = growing(node, fit, residual);
      float variance = usual;
      for (int step = 0; step < 2; step++) {
        float share = variance / (variance + noise);
        variance =
            (FREEDOM * usual + share * (share * residual * residual + noise)) / (FREEDOM + 1);
      }
      return variance;
    }

    private float[] closed(float[] fits, CellVariance variance) {
      float[] estimate = fits.clone();
      for (int start = 0; start < estimate.length; start += size) {
        close(estimate, start, variance);
      }
      return estimate;
    }

    private void close(float[] fits, int start, CellVariance variance) {
      for (int node = 0; node < size; node++) {
        float residual = signals[start + node] - fits[start + node];
        if (!Float.isNaN(residual)) {
          float clean = variance.at(node, fits[start + node], residual);
          fits[start + node] += residual * (1 - noise / (clean + noise));
        }
      }
    }
  }
}
