package gems.gaussian;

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
public record FactorCompletion(FactorModel factors, int[] unseen) implements Serializable {
  private static final int MOST_RANK = 128;
  private static final double HIDDEN_SHARE = 0.04;
  private static final int FITS_PER_RANK = 2;
  private static final int FILLS_PER_FIT = 4;
  private static final double CLEAR_GAIN = 0.995;
  private static final int CELLS_AT_ONCE = 1 << 17;

  /** Fewer signals would not repay reading the loadings. */
  private static final int FEWEST_AT_ONCE = 32;

  /** A sample with its gaps filled. */
  public static FilledSample sample(Block signals, long seed) {
    float[] values = signals.values();
    return new FilledSample(
        signals.size(), values, signals.hasGaps() ? fit(signals, seed).fill(values) : values);
  }

  public static FactorCompletion fit(Block signals, long seed) {
    int size = signals.size();
    float[] observed = signals.values();
    float[] coverage = new FilledSample(size, observed, observed).coverage();
    int[] unseen = IntStream.range(0, size).filter(node -> coverage[node] == 0).toArray();
    float[] shown = observed.clone();
    SplittableRandom random = Seeds.random(seed, "completion", 0);
    for (int i = 0; i < shown.length; i++) {
      shown[i] = random.nextDouble() < HIDDEN_SHARE ? Float.NaN : shown[i];
    }
    FilledSample trial = new FilledSample(size, shown, withMeans(shown, size));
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
        System.arraycopy(trial.filled(), 0, best, 0, best.length);
      }
    }
    for (int i = 0; i < best.length; i++) {
      best[i] = Float.isNaN(observed[i]) ? best[i] : observed[i];
    }
    return new FactorCompletion(
        factors(new FilledSample(size, observed, best), bestRank, seed), unseen);
  }

  private static FactorModel factors(FilledSample sample, int rank, long seed) {
    return new FactorFit(sample, rank, seed).plain(new FactorFit.Shape(rank, 1));
  }

  /**
   * Steps towards the conditional mean of the gaps, without a factorisation for each signal. A few
   * signals take all their steps while they are in the cache.
   */
  private static void refill(FilledSample sample, FactorModel factors) {
    FactorPosterior posterior = FactorPosterior.complete(factors);
    float[] filled = sample.filled();
    int length = sample.size() * Math.max(FEWEST_AT_ONCE, CELLS_AT_ONCE / sample.size());
    for (int from = 0; from < filled.length; from += length) {
      float[] run = Arrays.copyOfRange(filled, from, Math.min(filled.length, from + length));
      int[] gaps = gaps(sample.observed(), from, run.length);
      for (int step = 0; step < FILLS_PER_FIT; step++) {
        copyIntoGaps(factors, posterior.fitted(factors.shifted(run, -1)), gaps, run, 0);
      }
      System.arraycopy(run, 0, filled, from, run.length);
    }
  }

  /** The missing cells of a range, counted from its start. */
  private static int[] gaps(float[] observed, int from, int length) {
    int[] gaps = new int[length];
    int count = 0;
    for (int i = 0; i < length; i++) {
      gaps[count] = i;
      count += FilledSample.missing(observed[from + i]);
    }
    return Arrays.copyOf(gaps, count);
  }

  private static void copyIntoGaps(
      FactorModel factors, float[] fitted, int[] gaps, float[] filled, int from) {
    float[] mean = factors.mean();
    for (int gap : gaps) {
      filled[from + gap] = fitted[gap] + mean[gap % mean.length];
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
  public float[] fill(float[] signals) {
    int size = factors.size();
    float[] filled = signals.clone();
    for (int first = 0, end; first * size < signals.length; first = end) {
      end = FactorPosterior.endOfPattern(signals, size, first);
      int[] gaps = gaps(signals, first * size, (end - first) * size);
      if (gaps.length > 0) {
        float[] run = factors.shifted(Arrays.copyOfRange(signals, first * size, end * size), -1);
        copyIntoGaps(
            factors,
            new FactorPosterior(factors, run, 0, 0).fitted(run),
            gaps,
            filled,
            first * size);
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
