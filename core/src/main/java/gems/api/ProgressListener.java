package gems.api;

/**
 * Follows {@link DictionaryLearner#learn}, on the thread that called it. An exception that it
 * throws ends the learning, and reaches that caller.
 */
@FunctionalInterface
public interface ProgressListener {
  /** One finished step of learning. */
  interface Step {
    /** {@return whether it is a trial of tuning, and not an iteration} */
    boolean isTrial();

    /**
     * {@return its number, counted from 1} Where signals are few, a pilot run's iterations are
     * followed by those of a run on all signals, which count from 1 again.
     */
    int number();

    /** {@return the most steps that its run may take; {@link #number} at its last iteration} */
    int most();

    /** {@return the RMSE on the signals that an iteration learned from; NaN for a trial} */
    double error();

    /** {@return the RMSE on held-out signals; NaN if there are none, and for a trial} */
    double heldOutError();

    /** {@return all that as a line for a log, with the time left} */
    String text();
  }

  /**
   * Hears of a step.
   *
   * @param step what has just been done
   */
  void onStep(Step step);

  /**
   * Hears of something odd in the input, such as wild cells. By default it goes to the {@link
   * System.Logger} named {@code gems}.
   *
   * @param warning what was found, and what to do about it
   */
  default void onWarning(String warning) {
    System.getLogger("gems").log(System.Logger.Level.WARNING, warning);
  }
}
