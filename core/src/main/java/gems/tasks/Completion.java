package gems.tasks;

import gems.data.Block;
import gems.data.Seeds;
import java.io.Serializable;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Fits a factor model to signals with gaps, by expectation maximisation.
 *
 * <p>Gaps start at their node's mean. Fitting and filling then alternate while the rank doubles,
 * for as long as that lowers the error on a few observed cells that were hidden for the purpose.
 *
 * @param unseen the nodes without any observed cell, which follow the mean of all the others
 */
record Completion(Factors factors, int[] unseen) implements Serializable {
  private static final int MOST_RANK = 128;
  private static final double HIDDEN_SHARE = 0.04;
  private static final int FITS_PER_RANK = 2;
  private static final int FILLS_PER_FIT = 4;
  private static final double CLEAR_GAIN = 0.995;

  /** A sample with its gaps filled. */
  static Sample sample(Block signals, long seed) {
    float[] values = signals.values();
    return new Sample(
        signals.size(), values, signals.hasGaps() ? fit(signals, seed).fill(values) : values);
  }

  static Completion fit(Block signals, long seed) {
    int size = signals.size();
    float[] observed = signals.values();
    float[] coverage = new Sample(size, observed, observed).coverage();
    int[] unseen = IntStream.range(0, size).filter(node -> coverage[node] == 0).toArray();
    float[] shown = observed.clone();
    SplittableRandom random = Seeds.random(seed, "completion", 0);
    for (int i = 0; i < shown.length; i++) {
      shown[i] = random.nextDouble() < HIDDEN_SHARE ? Float.NaN : shown[i];
    }
    Sample trial = new Sample(size, shown, withMeans(shown, size));
    float[] best = trial.filled().clone();
    double least = error(best, observed);
    int bestRank = 0;
    int most = Math.min(MOST_RANK, FactorFit.mostRank(trial));
    for (int rank = 1; rank < 2 * most && rank <= 4 * Math.max(1, bestRank); rank *= 2) {
      for (int fit = 0; fit < FITS_PER_RANK; fit++) {
        refill(trial, factors(trial, Math.min(rank, most), seed));
      }
      double error = error(trial.filled(), observed);
      if (error < CLEAR_GAIN * least) {
        least = error;
        bestRank = Math.min(rank, most);
        best = trial.filled().clone();
      }
    }
    for (int i = 0; i < best.length; i++) {
      best[i] = Float.isNaN(observed[i]) ? best[i] : observed[i];
    }
    return new Completion(factors(new Sample(size, observed, best), bestRank, seed), unseen);
  }

  private static Factors factors(Sample sample, int rank, long seed) {
    return new FactorFit(sample, rank, seed).plain(new FactorFit.Shape(rank, 1));
  }

  /** Steps towards the conditional mean of the gaps, without a factorisation for each signal. */
  private static void refill(Sample sample, Factors factors) {
    Posterior posterior = Posterior.complete(factors);
    float[] filled = sample.filled();
    for (int step = 0; step < FILLS_PER_FIT; step++) {
      float[] fitted = posterior.fitted(factors.shifted(filled, -1));
      copyIntoGaps(factors, fitted, sample.observed(), filled, 0);
    }
  }

  private static void copyIntoGaps(
      Factors factors, float[] fitted, float[] observed, float[] filled, int from) {
    float[] mean = factors.mean();
    for (int start = 0; start < fitted.length; start += mean.length) {
      for (int node = 0, i = from + start; node < mean.length; node++, i++) {
        if (Float.isNaN(observed[i])) {
          filled[i] = fitted[start + node] + mean[node];
        }
      }
    }
  }

  private static float[] withMeans(float[] observed, int size) {
    double[] sums = new double[size];
    int[] counts = new int[size];
    for (int i = 0; i < observed.length; i++) {
      if (!Float.isNaN(observed[i])) {
        sums[i % size] += observed[i];
        counts[i % size]++;
      }
    }
    double overall = Arrays.stream(sums).sum() / Math.max(1, Arrays.stream(counts).sum());
    float[] filled = observed.clone();
    for (int i = 0; i < filled.length; i++) {
      if (Float.isNaN(filled[i])) {
        filled[i] = (float) (counts[i % size] > 0 ? sums[i % size] / counts[i % size] : overall);
      }
    }
    return filled;
  }

  private static double error(float[] filled, float[] observed) {
    double sum = 0;
    for (int i = 0; i < filled.length; i++) {
      sum += Float.isNaN(observed[i]) ? 0 : (filled[i] - observed[i]) * (filled[i] - observed[i]);
    }
    return sum;
  }

  /** Signals with the conditional mean in each gap, in a new array. */
  float[] fill(float[] signals) {
    int size = factors.size();
    float[] filled = signals.clone();
    float[] centred = factors.shifted(signals, -1);
    for (int first = 0, end; first * size < signals.length; first = end) {
      end = Posterior.endOfPattern(signals, size, first);
      float[] run = Arrays.copyOfRange(centred, first * size, end * size);
      if (IntStream.range(0, size).anyMatch(node -> Float.isNaN(run[node]))) {
        float[] fitted = new Posterior(factors, run, 0, 0).fitted(run);
        copyIntoGaps(factors, fitted, signals, filled, first * size);
      }
    }
    for (int start = 0;
        unseen.length > 0 && unseen.length < size && start < filled.length;
        start += size) {
      followOthers(signals, filled, start);
    }
    return filled;
  }

  private void followOthers(float[] signals, float[] filled, int start) {
    double others =
        IntStream.range(start, start + factors.size()).mapToDouble(i -> filled[i]).sum()
            - Arrays.stream(unseen).mapToDouble(node -> filled[start + node]).sum();
    for (int node : unseen) {
      if (Float.isNaN(signals[start + node])) {
        filled[start + node] = (float) (others / (factors.size() - unseen.length));
      }
    }
  }
}
