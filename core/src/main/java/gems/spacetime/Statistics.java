package gems.spacetime;

import static gems.spacetime.Predictors.PAST;
import static gems.spacetime.Predictors.ROW;
import static gems.spacetime.Predictors.VIEWS;

import gems.linalg.SparseColumns;
import java.util.Arrays;

/**
 * Sums up each column's {@link Residuals} in a few logarithms. Each view gives its mean square, for
 * faults that are spread out, and its largest square, for a fault at one node. The dictionary gives
 * the largest of the errors' sums over each of its modes, for a fault in a region of any size. The
 * last is the largest running mean of a node's errors, for a small fault that lasts.
 */
final class Statistics {
  static final int REGION = 2 * VIEWS;
  static final int LASTING = REGION + 1;
  static final int COUNT = LASTING + 1;

  private static final double NEWEST = 0.15;

  /** In standard errors: the most that one cell adds to a running mean. */
  private static final double CLIP = 4;

  /** The running mean of each node's errors. */
  final double[] lasting;

  private final SparseColumns modes;

  /**
   * Starts before the first column.
   *
   * @param modes scaled so that each one's sum has a variance of 1
   */
  Statistics(SparseColumns modes) {
    this.modes = modes;
    lasting = new double[modes.rows()];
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
  double[] of(Residuals residuals) {
    int size = lasting.length;
    double[] found = new double[COUNT];
    int cells = 0;
    for (int node = 0; node < size; node++) {
      double error = Math.max(-CLIP, Math.min(CLIP, residuals.standard[ROW * size + node]));
      lasting[node] += NEWEST * (error - lasting[node]);
      if (!Double.isNaN(residuals.errors[node])) {
        cells++;
        found[LASTING] = Math.max(found[LASTING], lasting[node] * lasting[node]);
        for (int view = 0; view < VIEWS; view++) {
          found[2 * view] += residuals.unguarded[view * size + node];
          found[2 * view + 1] =
              Math.max(found[2 * view + 1], residuals.squares[view * size + node]);
        }
      }
    }
    for (int view = 0; view < VIEWS; view++) {
      found[2 * view] /= cells;
    }
    for (int mode = 0; mode < modes.columns(); mode++) {
      double sum = along(modes, mode, residuals);
      found[REGION] = Math.max(found[REGION], sum * sum);
    }
    Arrays.setAll(found, i -> StrictMath.log(found[i] + 1e-3));
    return found;
  }
}
