package gems.api;

import static gems.api.Arguments.SPELLING;

import gems.data.BadInputException;
import gems.data.LocalPartitions;
import gems.data.Scope;
import gems.data.Signals;
import gems.model.Model;
import gems.tasks.Alarms;
import gems.tasks.Bounds;
import gems.tasks.Repairer;
import gems.tasks.Score;
import gems.tasks.SequenceScorer;
import gems.time.Timeline;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Function;

/**
 * Signals that follow each other in time, to be repaired or scored together. Get one from {@link
 * GraphDictionary#sequence}. Results have the rows in the order that they were given. Immutable.
 */
public final class Sequence {
  private final Model model;
  private final Repairer repairer;
  private final Signals signals;
  private final Timeline times;
  private final Bounds bounds;

  /** An estimate of every cell. */
  public interface Estimates {
    /** {@return a row for each signal} */
    double[][] values();

    /** {@return the standard error of each value; 0 for a cell that was left as it was} */
    double[][] errors();
  }

  private record Found(double[][] values, double[][] errors) implements Estimates {}

  /** A run of signals that score above a threshold. Rows are the given ones, counted from 0. */
  public interface Alarm {
    /** {@return the row of its earliest signal} */
    int start();

    /** {@return the row of its latest signal} */
    int end();

    /** {@return its highest score} */
    double peak();

    /** {@return the nodes most responsible over the whole run, worst first} */
    int[] nodes();
  }

  private record Event(int start, int end, double peak, int[] nodes) implements Alarm {}

  Sequence(Model model, Repairer repairer, Signals signals, Timeline times, Bounds bounds) {
    this.model = model;
    this.repairer = repairer;
    this.signals = signals;
    this.times = times;
    this.bounds = bounds;
  }

  /**
   * The same sequence with limits for the estimates, which may be infinite. Without limits, data
   * that are never negative get no negative estimate.
   *
   * @param low the least estimate
   * @param high the greatest
   * @return a sequence with these limits
   * @throws IllegalArgumentException if they are in the wrong order, or not numbers
   */
  public Sequence within(double low, double high) {
    if (!(low <= high) || low == Double.POSITIVE_INFINITY || high == Double.NEGATIVE_INFINITY) {
      throw BadInputException.of("There is no number from low %s to high %s.", low, high);
    }
    return new Sequence(model, repairer, signals, times, new Bounds(low, high));
  }

  /**
   * Fills each missing cell, and leaves the others unchanged.
   *
   * @return the values and their standard errors
   */
  public Estimates inpaint() {
    return repair(Repairer.Job::inpaint);
  }

  /**
   * Removes noise, whose level is estimated from all the signals, and fills missing cells.
   *
   * @return the values and their standard errors
   */
  public Estimates denoise() {
    return repair(job -> job.denoise(OptionalDouble.empty()));
  }

  /**
   * Removes noise of a known level, and fills missing cells.
   *
   * @param noiseSigma the noise's standard deviation, in the signals' units
   * @return the values and their standard errors
   * @throws IllegalArgumentException if the deviation is negative or not finite
   */
  public Estimates denoise(double noiseSigma) {
    return repair(job -> job.denoise(OptionalDouble.of(noiseSigma)));
  }

  /**
   * How unusual each signal is, given earlier ones, and at which nodes. Evidence adds up over time
   * and slow drift is followed. No score depends on a later signal.
   *
   * @return a result for each signal; its score is NaN if the signal has no value
   */
  public List<GraphDictionary.Unusualness> score() {
    return SPELLING.call(() -> GraphDictionary.unusualness(scores()));
  }

  /**
   * The runs of signals whose {@link #score} is above a threshold. A run goes on across two steps
   * without an alarm.
   *
   * @param threshold a score; one normal signal in a hundred is above 2
   * @return the runs, earliest first
   * @throws IllegalArgumentException if the threshold is negative or not finite
   */
  public List<Alarm> alarms(double threshold) {
    return SPELLING.call(
        () ->
            new Alarms(threshold)
                .of(scores(), times).stream()
                    .<Alarm>map(
                        run ->
                            new Event(
                                run.start(), run.end(), run.peak().score().value(), run.nodes()))
                    .toList());
  }

  private List<Score> scores() {
    return new SequenceScorer(model).score(signals, times);
  }

  private Estimates repair(Function<Repairer.Job, Repairer.Outcome> task) {
    Repairer.Repaired done =
        run(repairer, signals, new Repairer.Request(times, bounds, true), task);
    return new Found(done.values().rows(), done.errors().rows());
  }

  static Repairer.Repaired run(
      Repairer repairer,
      Signals signals,
      Repairer.Request request,
      Function<Repairer.Job, Repairer.Outcome> task) {
    return SPELLING.call(
        () -> {
          try (Scope scope = new Scope()) {
            return task.apply(
                    repairer.on(
                        LocalPartitions.of(List.of(signals)), request, scope, ListenerLog.WARNINGS))
                .signals()
                .collect()
                .get(0);
          }
        });
  }
}
