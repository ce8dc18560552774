package gems.tasks;

import gems.data.Block;
import gems.data.NamedArrays;
import gems.data.Seeds;
import gems.gaussian.FilledSample;
import gems.gaussian.LeaveOneOutErrors;
import gems.linalg.Dense;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Objects;
import java.util.Set;
import java.util.SplittableRandom;

/**
 * Reads the level of white noise in signals from how badly their cells can be predicted.
 *
 * <p>The reading is the mean logarithm of the squared {@link LeaveOneOutErrors}, which a few wild
 * cells hardly move. Its scale is measured: held-out signals are read with known amounts of noise
 * added.
 *
 * @param markov whether the Markov field predicts, in place of the factor model
 * @param levels deviations of added noise, ascending from 0
 * @param readings the reading at each level, ascending
 * @param floor the most white noise that the training signals can hold: the deviation of the errors
 *     at their most predictable nodes
 */
record NoiseEstimator(boolean markov, double[] levels, double[] readings, double floor)
    implements Serializable {
  static final String PART = "noiseGauge";

  private static final int LEVELS = 24;
  private static final int MOST_CELLS = 1 << 17;
  private static final double LEAST_SQUARE = 1e-5;

  static NoiseEstimator measure(LeaveOneOutErrors surprises, FilledSample heldOut, long seed) {
    float[] centred = surprises.centred(heldOut.filled());
    double[] byFactors = sortedSquares(heldOut, surprises.byFactors(centred));
    double[] byMarkov = sortedSquares(heldOut, surprises.byMarkov(centred));
    int middle = byFactors.length / 2;
    boolean markov = byMarkov[middle] < 0.5 * byFactors[middle];
    double floor = Math.sqrt(Math.min(byMarkov[middle / 5], byFactors[middle / 5]));

    FilledSample probes = heldOut.spaced(Math.max(2, MOST_CELLS / heldOut.size()), 0);
    float[] clean = errors(markov, surprises, surprises.centred(probes.filled()));
    float[] noise =
        RepairTrials.withNoise(new float[clean.length], 1, Seeds.random(seed, "gauge", 0));
    float[] response = errors(markov, surprises, noise);
    double[] levels = new double[LEVELS];
    double[] readings = new double[LEVELS];
    for (int level = 0; level < LEVELS; level++) {
      levels[level] = level == 0 ? 0 : Math.pow(2, (level - 17) / 2.0);
      float[] noisy = clean.clone();
      Dense.axpy((float) levels[level], response, 0, noisy, 0, noisy.length);
      double reading = evidence(noisy, probes.observed()).reading();
      readings[level] = level == 0 ? reading : Math.max(reading, readings[level - 1] + 1e-9);
    }
    return new NoiseEstimator(markov, levels, readings, floor);
  }

  private static double[] sortedSquares(FilledSample heldOut, float[] errors) {
    double[] squares =
        Arrays.stream(heldOut.meanSquares(errors)).filter(Double::isFinite).sorted().toArray();
    return squares.length == 0 ? new double[1] : squares;
  }

  private static float[] errors(boolean markov, LeaveOneOutErrors surprises, float[] centred) {
    return markov ? surprises.byMarkov(centred) : surprises.byFactors(centred);
  }

  private static Denoiser.Evidence evidence(float[] errors, float[] observed) {
    double sum = 0;
    long cells = 0;
    for (int i = 0; i < errors.length; i++) {
      if (!Float.isNaN(observed[i])) {
        sum += StrictMath.log((double) errors[i] * errors[i] + LEAST_SQUARE);
        cells++;
      }
    }
    return new Denoiser.Evidence(sum, cells);
  }

  /**
   * What the observed cells of some signals tell. Gaps are filled by the model that predicts, which
   * makes the cells beside them look too predictable. Pure noise with the same gaps shows by how
   * much.
   */
  Denoiser.Evidence read(LeaveOneOutErrors surprises, Experts experts, float[] signals) {
    if (!Block.of(experts.factors().size(), signals).hasGaps()) {
      return evidence(errors(markov, surprises, surprises.centred(signals)), signals);
    }
    float[] noise = RepairTrials.withNoise(new float[signals.length], 1, new SplittableRandom(0));
    float[] incomplete = experts.factors().shifted(noise, 1);
    for (int i = 0; i < signals.length; i++) {
      incomplete[i] = Float.isNaN(signals[i]) ? Float.NaN : incomplete[i];
    }
    Denoiser.Evidence seen = readFilled(surprises, experts, signals);
    double lost =
        evidence(errors(markov, surprises, noise), signals).sum()
            - readFilled(surprises, experts, incomplete).sum();
    return new Denoiser.Evidence(seen.sum() + lost, seen.cells());
  }

  private Denoiser.Evidence readFilled(
      LeaveOneOutErrors surprises, Experts experts, float[] signals) {
    Expert expert = markov ? Expert.MARKOV : Expert.WIENER;
    float[] filled =
        Objects.requireNonNull(experts.estimate(signals, 0, Set.of(expert)).get(expert));
    return evidence(errors(markov, surprises, surprises.centred(filled)), signals);
  }

  /** The deviation of the noise beyond that of the training signals. */
  double added(Denoiser.Evidence evidence) {
    double reading = evidence.reading();
    if (evidence.cells() == 0 || reading <= readings[0]) {
      return 0;
    }
    int above = 1;
    while (above < levels.length - 1 && readings[above] < reading) {
      above++;
    }
    // The exponential of the reading is nearly linear in the variance, also beyond the last level.
    double share =
        Math.expm1(reading - readings[above - 1])
            / Math.expm1(readings[above] - readings[above - 1]);
    double low = levels[above - 1] * levels[above - 1];
    return Math.sqrt(low + share * (levels[above] * levels[above] - low));
  }

  NamedArrays toArrays() {
    return NamedArrays.EMPTY
        .with("markov", new int[] {markov ? 1 : 0})
        .with("levels", levels)
        .with("readings", readings)
        .with("floor", new double[] {floor});
  }

  static NoiseEstimator fromArrays(NamedArrays arrays) {
    return new NoiseEstimator(
        arrays.ints("markov")[0] == 1,
        arrays.doubles("levels"),
        arrays.doubles("readings"),
        arrays.doubles("floor")[0]);
  }
}
