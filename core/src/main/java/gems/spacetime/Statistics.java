package gems.spacetime;

import static gems.spacetime.Predictors.PAST;
import static gems.spacetime.Predictors.VIEWS;

import gems.linalg.SparseColumns;
import java.util.Arrays;

/**
 * Sums up each column's {@link Residuals} in a few logarithms. Each view gives its mean square, for
 * faults that are spread out, and its largest square, for a fault at one node. The dictionary gives
 * the largest of the errors' sums over each of its modes, for a fault in a region of any size. The
 * last two are the largest of each of the {@link RunningErrors}, for a fault that lasts.
 */
final class Statistics {
  static final int REGION = 2 * VIEWS;

  /** From here on, a statistic remembers earlier columns. */
  static final int OFFSET = REGION + 1;

  static final int LOUDNESS = OFFSET + 1;
  static final int COUNT = LOUDNESS + 1;

  final RunningErrors running;

  private final SparseColumns modes;

  /** Starts before the first column. */
  Statistics(SparseColumns modes) {
    this.modes = modes;
    running = new RunningErrors(modes.rows());
  }

  /** The sum of a mode times the errors of predicting from the past. */
  static double along(SparseColumns modes, int mode, Residuals residuals) {
    double sum = 0;
    for (int e = modes.starts()[mode]; e < modes.starts()[mode + 1]; e++) {
      sum += modes.values()[e] * residuals.standard[PAST * modes.rows() + modes.indices()[e]];
    }
    return sum;
  }

  /** Takes the next column that has a value. */
  double[] of(Residuals residuals, Norms norms) {
    int size = modes.rows();
    running.add(residuals);
    double[] found = new double[COUNT];
    int cells = 0;
    for (int node = 0; node < size; node++) {
      if (!Double.isNaN(residuals.errors[node])) {
        cells++;
        for (int view = 0, channel = node; view < VIEWS; view++, channel += size) {
          found[2 * view] += residuals.unguarded[channel];
          found[2 * view + 1] = Math.max(found[2 * view + 1], residuals.squares[channel]);
        }
        for (int channel = node; channel < RunningErrors.VIEWS * size; channel += size) {
          found[OFFSET] = Math.max(found[OFFSET], norms.offset(running, channel));
          found[LOUDNESS] = Math.max(found[LOUDNESS], norms.loudness(running, channel));
        }
      }
    }
    found[OFFSET] *= found[OFFSET];
    found[LOUDNESS] *= found[LOUDNESS];
    for (int view = 0; view < VIEWS; view++) {
      found[2 * view] /= cells;
    }
    for (int mode = 0; mode < modes.columns(); mode++) {
      double sum = norms.modeScales()[mode] * along(modes, mode, residuals);
      found[REGION] = Math.max(found[REGION], sum * sum);
    }
    Arrays.setAll(found, i -> StrictMath.log(found[i] + 1e-3));
    return found;
  }
}
