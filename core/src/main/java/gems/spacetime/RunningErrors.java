package gems.spacetime;

import java.util.Arrays;

/**
 * Two running means of each channel's {@link Residuals}. They find a fault that is too small to
 * show in one row, and carry an alarm across the rows in which a fault happens not to show.
 */
final class RunningErrors {
  /** Only the views from the row are followed. In the others, whole regions stray for long. */
  static final int VIEWS = Predictors.BOTH + 1;

  /** What the loudness starts from, and returns to in a gap. Normal errors give a little more. */
  static final float QUIET = 0.6f;

  private static final float NEWEST_OFFSET = 0.1f;
  private static final float NEWEST_LOUDNESS = 0.15f;

  /** In standard errors: the most that one cell counts for, so that it alone starts nothing. */
  private static final float MOST_OFFSET = 4;

  private static final float MOST_SQUARE = 25;

  /** The mean error, in standard errors. */
  final float[] offset;

  /** The mean of log₂(1 + the squared error), for errors whose sign changes. */
  final float[] loudness;

  /** Starts before the first column. */
  RunningErrors(int size) {
    offset = new float[VIEWS * size];
    loudness = new float[VIEWS * size];
    Arrays.fill(loudness, QUIET);
  }

  void add(Residuals residuals) {
    for (int channel = 0; channel < offset.length; channel++) {
      float error = (float) residuals.standard[channel];
      error = error > MOST_OFFSET ? MOST_OFFSET : error < -MOST_OFFSET ? -MOST_OFFSET : error;
      offset[channel] += NEWEST_OFFSET * (error - offset[channel]);
      float square = (float) residuals.squares[channel];
      float now =
          Double.isNaN(residuals.errors[channel])
              ? QUIET
              : Cues.log(1 + (square < MOST_SQUARE ? square : MOST_SQUARE));
      loudness[channel] += NEWEST_LOUDNESS * (now - loudness[channel]);
    }
  }
}
