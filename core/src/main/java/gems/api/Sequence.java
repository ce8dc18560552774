package gems.api;

import static gems.api.DictionaryLearner.SPELLING;

import gems.data.LocalPartitions;
import gems.data.Log;
import gems.data.Scope;
import gems.data.Signals;
import gems.tasks.Bounds;
import gems.tasks.Repairer;
import gems.time.Timeline;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Function;

/**
 * Signals that follow each other in time, to be repaired together. Get one from {@link
 * GraphDictionary#sequence}. Results have the rows in the order that they were given. Immutable.
 */
public final class Sequence {
  private final Repairer repairer;
  private final Signals signals;
  private final Timeline times;
  private final Bounds bounds;

  /** An estimate of every cell. */
  public interface Estimates {
    /** A row for each signal. */
    double[][] values();

    /** The standard error of each value; 0 for a cell that was left as it was. */
    double[][] errors();
  }

  private record Found(double[][] values, double[][] errors) implements Estimates {}

  Sequence(Repairer repairer, Signals signals, Timeline times, Bounds bounds) {
    this.repairer = repairer;
    this.signals = signals;
    this.times = times;
    this.bounds = bounds;
  }

  /**
   * The same sequence with limits for the estimates, which may be infinite. Without limits, data
   * that are never negative get no negative estimate.
   */
  public Sequence within(double low, double high) {
    return SPELLING.call(() -> new Sequence(repairer, signals, times, new Bounds(low, high)));
  }

  /** Fills each missing cell, and leaves the others unchanged. */
  public Estimates inpaint() {
    return repair(Repairer.Job::inpaint);
  }

  /** Removes noise, whose level is estimated from all the signals, and fills missing cells. */
  public Estimates denoise() {
    return repair(job -> job.denoise(OptionalDouble.empty()));
  }

  /** Removes noise of a known standard deviation, and fills missing cells. */
  public Estimates denoise(double noiseSigma) {
    return repair(job -> job.denoise(OptionalDouble.of(noiseSigma)));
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
                    repairer.on(LocalPartitions.of(List.of(signals)), request, scope, Log.SILENT))
                .signals()
                .collect()
                .get(0);
          }
        });
  }
}
