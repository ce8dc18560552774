package gems.gaussian;

import gems.data.Block;
import gems.linalg.Cholesky;
import gems.linalg.Dense;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Estimates of a signal's factors z under priors fitted to the exemplars most like it.
 *
 * <p>The prior is N(m, BᵀB + cI): m and BᵀB are the weighted mean and covariance of the k nearest
 * exemplars, and cI is a share of the global prior, for what they do not span. In the terms of
 * {@link FactorPosterior}, let A = (I + cH)⁻¹ and G = HA. Then "nearest" is the least zᵀGz − 2zᵀAb,
 * which is the likelihood of the observed cells, and the posterior mean takes one k×k system.
 * Setting up costs O(ER²) for E exemplars, and each signal O(ER + k²R + k³), whatever the number of
 * nodes.
 */
public final class LocalGaussians {
  /** The k of each estimate, ascending. */
  static final List<Integer> NEIGHBOURS = List.of(6, 20, 64);

  private static final float GLOBAL_SHARE = 0.05f;

  /** The values of c that the last step may take. */
  private static final float[] NOVELTIES = {GLOBAL_SHARE, 0.01f, 0.25f, 1};

  private final int rank;
  private final int count;
  private final float[] exemplars;
  private final List<FactorPosterior.Inverse> inverses = new ArrayList<>();

  private final float[] mapped;
  private final float[] lengths;

  public LocalGaussians(FactorModel factors, FactorPosterior posterior) {
    rank = factors.rank();
    count = factors.exemplarCount();
    exemplars = factors.exemplars();
    for (float novelty : NOVELTIES) {
      inverses.add(posterior.inverse(novelty));
    }
    float[] damping = inverses.get(0).matrix();
    float[] metric = new float[rank * rank];
    for (int i = 0; i < metric.length; i++) {
      metric[i] = ((i % (rank + 1) == 0 ? 1 : 0) - damping[i]) / GLOBAL_SHARE;
    }
    mapped = Dense.times(exemplars, metric, count, rank, rank);
    lengths = new float[count];
    for (int e = 0; e < count; e++) {
      lengths[e] = Dense.dot(mapped, e * rank, exemplars, e * rank, rank);
    }
  }

  /** For each k, the mean of z for each b. */
  public float[][] latent(float[] evidence) {
    int signals = evidence.length / rank;
    float[] damped = Dense.times(evidence, inverses.get(0).matrix(), signals, rank, rank);
    float[] matches = Dense.timesTransposed(damped, exemplars, signals, count, rank);
    float[][] latent = new float[NEIGHBOURS.size()][evidence.length];
    for (int signal = 0; signal < signals; signal++) {
      int[] near = nearest(matches, signal * count);
      float[] gram =
          Dense.timesTransposed(
              Block.gather(mapped, rank, near),
              Block.gather(exemplars, rank, near),
              near.length,
              near.length,
              rank);
      double[] match = new double[near.length];
      for (int i = 0; i < near.length; i++) {
        match[i] = matches[signal * count + near[i]];
      }
      for (int width = 0; width < latent.length; width++) {
        double[] shares = shares(gram, match, Math.min(NEIGHBOURS.get(width), near.length));
        for (int i = 0; i < shares.length; i++) {
          Dense.axpy(
              (float) shares[i], exemplars, near[i] * rank, latent[width], signal * rank, rank);
        }
      }
    }
    for (float[] z : latent) {
      addNovelty(z, evidence);
    }
    return latent;
  }

  /**
   * Adds to local fits m what the exemplars do not span. Under N(m, cI) that is c·u, where u = A(b
   * − Hm). Each c counts by its likelihood, so a signal unlike all exemplars falls back on the
   * global prior. The squared distances under two values differ by (c′ − c)·uᵀu′.
   */
  private void addNovelty(float[] fits, float[] evidence) {
    int signals = fits.length / rank;
    float[][] pulls = new float[inverses.size()][];
    for (int c = 0; c < pulls.length; c++) {
      float scale = inverses.get(c).scale();
      float[] shifted = evidence.clone();
      Dense.axpy(1 / scale, fits, 0, shifted, 0, fits.length);
      pulls[c] = Dense.times(shifted, inverses.get(c).matrix(), signals, rank, rank);
      Dense.axpy(-1 / scale, fits, 0, pulls[c], 0, fits.length);
    }
    double[] odds = new double[pulls.length];
    for (int start = 0; start < fits.length; start += rank) {
      for (int c = 0; c < odds.length; c++) {
        double nearer =
            (inverses.get(c).scale() - GLOBAL_SHARE)
                * Dense.dot(pulls[0], start, pulls[c], start, rank);
        odds[c] = (nearer - inverses.get(c).logDeterminant()) / 2;
      }
      double most = Arrays.stream(odds).max().orElseThrow();
      Arrays.setAll(odds, c -> StrictMath.exp(odds[c] - most));
      double total = Arrays.stream(odds).sum();
      for (int c = 0; c < odds.length; c++) {
        Dense.axpy(
            (float) (odds[c] / total * inverses.get(c).scale()),
            pulls[c],
            start,
            fits,
            start,
            rank);
      }
    }
  }

  /** The nearest exemplars, nearest first, by insertion into a short sorted list. */
  private int[] nearest(float[] matches, int start) {
    int[] near = new int[Math.min(count, NEIGHBOURS.get(NEIGHBOURS.size() - 1))];
    float[] distances = new float[near.length];
    Arrays.fill(distances, Float.POSITIVE_INFINITY);
    for (int e = 0; e < count; e++) {
      float distance = lengths[e] - 2 * matches[start + e];
      int at = near.length - 1;
      if (distance < distances[at]) {
        for (; at > 0 && distance < distances[at - 1]; at--) {
          distances[at] = distances[at - 1];
          near[at] = near[at - 1];
        }
        distances[at] = distance;
        near[at] = e;
      }
    }
    return near;
  }

  /** The posterior mean of m + Bᵀa, as a combination of the first k exemplars that sums to one. */
  private static double[] shares(float[] gram, double[] match, int k) {
    int stride = match.length;
    double[] prior = new double[k];
    Arrays.setAll(prior, i -> 1 / (i + 1 + k / 8.0));
    double total = Arrays.stream(prior).sum();
    Arrays.setAll(prior, i -> prior[i] / total);
    double[] towardsMean = new double[k];
    double meanLength = 0;
    double meanMatch = 0;
    for (int i = 0; i < k; i++) {
      for (int j = 0; j < k; j++) {
        towardsMean[i] += gram[i * stride + j] * prior[j];
      }
      meanLength += prior[i] * towardsMean[i];
      meanMatch += prior[i] * match[i];
    }
    double[] system = new double[k * k];
    double[] right = new double[k];
    for (int i = 0; i < k; i++) {
      for (int j = 0; j <= i; j++) {
        system[i * k + j] = gram[i * stride + j] - towardsMean[i] - towardsMean[j] + meanLength;
      }
      system[i * k + i] += 1 / prior[i] + 1e-5 * k * gram[i * stride + i];
      right[i] = match[i] - meanMatch - towardsMean[i] + meanLength;
    }
    double[] shares = Cholesky.of(system, k).solve(right);
    double rest = 1 - Arrays.stream(shares).sum();
    Arrays.setAll(shares, i -> shares[i] + rest * prior[i]);
    return shares;
  }
}
