package gems.data;

/**
 * One step of a long task is done.
 *
 * @param most the steps that the task takes at most; {@code done} once it has ended
 * @param error the step's RMSE on the signals that it learned from, or NaN
 * @param heldOutError its error on held-out signals, or NaN
 * @param text the step as a line of a log
 */
public record Progress(
    Step step, int done, int most, double error, double heldOutError, Message text) {
  /** What is counted. */
  public enum Step {
    ITERATION,
    TUNING_TRIAL
  }
}
