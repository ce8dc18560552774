package gems.spacetime;

import gems.data.NamedArrays;
import gems.linalg.SparseColumns;
import java.io.Serializable;

/**
 * How large the sums of {@link Residuals} are on normal rows: over each mode, and over time in each
 * channel. Without these, the few modes and nodes that always stray would hide all others.
 *
 * @param modeScales for each mode, one over the deviation of its sum; 0 if it has none
 * @param offsetScales for each channel, one over the deviation of its running offset
 * @param loudnessMeans of each channel's running loudness
 * @param loudnessScales one over its deviation
 */
record Norms(
    float[] modeScales, float[] offsetScales, float[] loudnessMeans, float[] loudnessScales)
    implements Serializable {
  /** Each is added to a deviation in quadrature, since a calm channel need not stay so calm. */
  private static final double LEAST_OFFSET = 0.2;

  private static final double LEAST_LOUDNESS = 0.3;

  /** A channel's running offset, in its deviations. */
  float offset(RunningErrors running, int channel) {
    return Math.abs(running.offset[channel]) * offsetScales[channel];
  }

  /** How far its running loudness is above the usual, in its deviations. */
  float loudness(RunningErrors running, int channel) {
    float excess = running.loudness[channel] - loudnessMeans[channel];
    return excess > 0 ? excess * loudnessScales[channel] : 0;
  }

  /** The sums over some columns that norms are made from. */
  static final class Tally {
    private final SparseColumns modes;
    private final double[] modeSquares;
    private final double[] counts;
    private final double[] offsetSquares;
    private final double[] loudnessSums;
    private final double[] loudnessSquares;
    private int columns;

    Tally(SparseColumns modes) {
      this.modes = modes;
      modeSquares = new double[modes.columns()];
      counts = new double[RunningErrors.VIEWS * modes.rows()];
      offsetSquares = new double[counts.length];
      loudnessSums = new double[counts.length];
      loudnessSquares = new double[counts.length];
    }

    void add(Residuals residuals, RunningErrors running) {
      columns++;
      for (int mode = 0; mode < modeSquares.length; mode++) {
        double sum = Statistics.along(modes, mode, residuals);
        modeSquares[mode] += sum * sum;
      }
      for (int channel = 0; channel < counts.length; channel++) {
        if (!Double.isNaN(residuals.errors[channel])) {
          counts[channel]++;
          offsetSquares[channel] += running.offset[channel] * running.offset[channel];
          loudnessSums[channel] += running.loudness[channel];
          loudnessSquares[channel] += running.loudness[channel] * running.loudness[channel];
        }
      }
    }

    void merge(Tally other) {
      columns += other.columns;
      for (int mode = 0; mode < modeSquares.length; mode++) {
        modeSquares[mode] += other.modeSquares[mode];
      }
      for (int channel = 0; channel < counts.length; channel++) {
        counts[channel] += other.counts[channel];
        offsetSquares[channel] += other.offsetSquares[channel];
        loudnessSums[channel] += other.loudnessSums[channel];
        loudnessSquares[channel] += other.loudnessSquares[channel];
      }
    }

    Norms norms() {
      int channels = counts.length;
      Norms norms =
          new Norms(
              new float[modeSquares.length],
              new float[channels],
              new float[channels],
              new float[channels]);
      for (int mode = 0; mode < modeSquares.length; mode++) {
        norms.modeScales[mode] =
            modeSquares[mode] > 0 ? (float) Math.sqrt(columns / modeSquares[mode]) : 0;
      }
      for (int channel = 0; channel < channels; channel++) {
        double count = Math.max(1, counts[channel]);
        double mean = loudnessSums[channel] / count;
        norms.offsetScales[channel] = scale(offsetSquares[channel] / count, LEAST_OFFSET);
        norms.loudnessMeans[channel] = (float) Math.max(RunningErrors.QUIET, mean);
        norms.loudnessScales[channel] =
            scale(loudnessSquares[channel] / count - mean * mean, LEAST_LOUDNESS);
      }
      return norms;
    }

    private static float scale(double variance, double least) {
      return (float) (1 / Math.sqrt(variance + least * least));
    }
  }

  NamedArrays toArrays() {
    return NamedArrays.EMPTY
        .with("modeScales", modeScales)
        .with("offsetScales", offsetScales)
        .with("loudnessMeans", loudnessMeans)
        .with("loudnessScales", loudnessScales);
  }

  static Norms fromArrays(NamedArrays arrays) {
    return new Norms(
        arrays.floats("modeScales"),
        arrays.floats("offsetScales"),
        arrays.floats("loudnessMeans"),
        arrays.floats("loudnessScales"));
  }
}
