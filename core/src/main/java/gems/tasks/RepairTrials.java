package gems.tasks;

import gems.data.Partitions;
import gems.data.Seeds;
import gems.data.Shared;
import gems.gaussian.FilledSample;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;

/** Damages held-out signals, and measures how well each expert repairs them. */
public final class RepairTrials {
  private static final double[] NOISE_LEVELS = {0.05, 0.2, 0.5, 1, 3};
  private static final double[] MISSING_SHARES = {0.1, 0.5, 0.9};
  private static final double WEAK_NOISE = 0.3;
  private static final int CELLS_PER_LEVEL = 1 << 16;
  private static final int MOST_SIGNALS = 256;
  private static final int FEWEST_SIGNALS = 2;

  private final Experts experts;
  private final int size;

  /** The blends under noise and under gaps. */
  record Blends(Blend noise, Blend gaps) {}

  private RepairTrials(Experts experts) {
    this.experts = experts;
    size = experts.factors().size();
  }

  /**
   * Runs each level of damage in a task, which gets only its own signals.
   *
   * @param heldOut in one partition
   */
  static Blends run(Shared<Experts> experts, Partitions<FilledSample> heldOut, long seed) {
    int trials = NOISE_LEVELS.length + MISSING_SHARES.length;
    List<double[]> moments =
        heldOut
            .scatter(trials, RepairTrials::signalsOf)
            .map((trial, clean) -> new RepairTrials(experts.get()).run(trial, clean.get(0), seed))
            .collect();
    return new Blends(
        blend(NOISE_LEVELS, moments.subList(0, NOISE_LEVELS.length)),
        blend(MISSING_SHARES, moments.subList(NOISE_LEVELS.length, trials)));
  }

  private static Blend blend(double[] levels, List<double[]> moments) {
    return new Blend(levels, moments.stream().flatMapToDouble(Arrays::stream).toArray());
  }

  private static float[] signalsOf(int trial, FilledSample heldOut) {
    int size = heldOut.size();
    // Signals differ more than cells do, so middling graphs get more cells than small ones.
    int count = Math.max(CELLS_PER_LEVEL / size, Math.min(64, 2 * CELLS_PER_LEVEL / size));
    count = Math.max(FEWEST_SIGNALS, Math.min(MOST_SIGNALS, count));
    return heldOut.spaced(isPaired(trial) ? count / 2 : count, level(trial)).observed();
  }

  private static int level(int trial) {
    return trial < NOISE_LEVELS.length ? trial : trial - NOISE_LEVELS.length;
  }

  /**
   * Under weak noise the experts differ by less than the luck of one draw, so each signal gets its
   * noise with both signs, which cancels that luck to first order.
   */
  private static boolean isPaired(int trial) {
    return trial < NOISE_LEVELS.length && NOISE_LEVELS[trial] < WEAK_NOISE;
  }

  private double[] run(int trial, float[] clean, long seed) {
    int level = level(trial);
    if (trial >= NOISE_LEVELS.length) {
      SplittableRandom random = Seeds.random(seed, "gap probe", level);
      return moments(clean, withGaps(clean, MISSING_SHARES[level], random), 0);
    }
    double sigma = NOISE_LEVELS[level];
    float[] noisy = withNoise(clean, sigma, Seeds.random(seed, "noise probe", level));
    double[] moments = moments(clean, noisy, sigma * sigma);
    if (isPaired(trial)) {
      for (int i = 0; i < noisy.length; i++) {
        noisy[i] = 2 * clean[i] - noisy[i];
      }
      double[] mirrored = moments(clean, noisy, sigma * sigma);
      Arrays.setAll(moments, i -> (moments[i] + mirrored[i]) / 2);
    }
    return moments;
  }

  public static float[] withNoise(float[] clean, double sigma, SplittableRandom random) {
    float[] noisy = clean.clone();
    for (int i = 0; i < noisy.length; i++) {
      noisy[i] += (float) (sigma * random.nextGaussian());
    }
    return noisy;
  }

  /** Hides cells. On larger graphs a run of signals shares its gaps, and so its factorisations. */
  private float[] withGaps(float[] clean, double share, SplittableRandom random) {
    int run = Math.max(1, Math.min(16, size / 16));
    float[] damaged = clean.clone();
    for (int first = 0; first < clean.length; first += run * size) {
      int surely = random.nextInt(size);
      for (int node = 0; node < size; node++) {
        if (random.nextDouble() < share || node == surely) {
          for (int i = first + node; i < Math.min(clean.length, first + run * size); i += size) {
            damaged[i] = Float.NaN;
          }
        }
      }
    }
    return damaged;
  }

  /** The mean products of errors over the damaged cells whose truth is known. */
  private double[] moments(float[] clean, float[] damaged, double noiseVariance) {
    double[] sums = new double[Expert.COUNT * Expert.COUNT];
    double[] errors = new double[Expert.COUNT];
    long cells = 0;
    int step = Experts.batch(size) * size;
    for (int from = 0; from < clean.length; from += step) {
      float[] batch = Arrays.copyOfRange(damaged, from, Math.min(clean.length, from + step));
      float[][] estimates =
          experts
              .estimate(batch, noiseVariance, Set.of(Expert.values()))
              .values()
              .toArray(float[][]::new);
      for (int i = 0; i < batch.length; i++) {
        if (!Float.isNaN(clean[from + i]) && (noiseVariance > 0 || Float.isNaN(batch[i]))) {
          for (int e = 0; e < errors.length; e++) {
            errors[e] = estimates[e][i] - clean[from + i];
          }
          addProducts(errors, sums);
          cells++;
        }
      }
    }
    double[] moments = new double[sums.length];
    for (int a = 0; a < errors.length; a++) {
      for (int b = 0; b < errors.length; b++) {
        moments[a * errors.length + b] =
            sums[Math.max(a, b) * errors.length + Math.min(a, b)] / Math.max(1, cells);
      }
    }
    return moments;
  }

  private static void addProducts(double[] errors, double[] sums) {
    for (int a = 0; a < errors.length; a++) {
      for (int b = 0; b <= a; b++) {
        sums[a * errors.length + b] += errors[a] * errors[b];
      }
    }
  }
}
