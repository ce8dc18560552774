package gems.train;

import gems.data.Dataset;
import gems.data.Log;
import gems.data.Scope;
import gems.data.Shared;
import gems.gaussian.FactorCompletion;
import gems.gaussian.FilledSample;
import gems.learn.HeldOut;
import gems.learn.Problem;
import gems.settings.LearningSettings;
import gems.settings.Settings;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Fills the missing cells of training signals, so that no later step reads a gap as a value. */
final class GapFilling {
  private GapFilling() {}

  /**
   * The way to fill the whole problem, or any split of it about any means.
   *
   * @param inTime null to fill each row by itself
   */
  static UnaryOperator<Problem> of(
      Problem whole, @Nullable TimeTraining inTime, Settings settings, Scope scope, Log log) {
    if (inTime == null) {
      return problem -> fill(problem, settings, scope, log);
    }
    Problem filled = whole.withSignals(inTime.filled(), null);
    return problem -> {
      Dataset all = Centring.about(problem.scaling().mean(), filled, scope).fit();
      return replaced(problem, signals -> fill(signals, all, scope));
    };
  }

  private static Problem replaced(Problem problem, UnaryOperator<Dataset> fill) {
    HeldOut heldOut = problem.heldOut();
    return problem.withSignals(
        fill.apply(problem.fit()),
        heldOut == null ? null : new HeldOut(fill.apply(heldOut.observed()), heldOut.observed()));
  }

  /**
   * The problem with an estimate in each gap, cached until the scope closes. One executor fits a
   * {@link FactorCompletion} to a sample of the signals to learn from, never of the held-out ones,
   * and then each fills its own signals.
   */
  static Problem fill(Problem problem, Settings settings, Scope scope, Log log) {
    Dataset signals = problem.fit();
    long seed = settings.get(LearningSettings.SEED);
    FactorCompletion completion =
        signals.fitToSample(
            FilledSample.limit(signals.size()),
            seed,
            (partition, sample) -> FactorCompletion.fit(sample, seed));
    log.say("Filling missing cells from %d factors.", completion.factors().rank());
    warnOfUnseen(completion.unseen().length, log);
    Shared<FactorCompletion> shared = scope.share(signals.blocks(), completion);
    return replaced(problem, some -> fill(some, shared, scope));
  }

  private static Dataset fill(Dataset signals, Shared<FactorCompletion> shared, Scope scope) {
    return signals.withBlocks(
        scope.cache(
            signals
                .blocks()
                .map(
                    (partition, block) ->
                        block.hasGaps()
                            ? block.withValues(shared.get().fill(block.values()))
                            : block)));
  }

  static void warnOfUnseen(int count, Log log) {
    if (count > 0) {
      log.say(
          "Warning: %d nodes have no value to learn from. They follow the mean of the other nodes.",
          count);
    }
  }

  /** Some of the signals, taken from all of them after filling. */
  private static Dataset fill(Dataset signals, Dataset filled, Scope scope) {
    return signals.withBlocks(
        scope.cache(
            signals
                .blocks()
                .zip(
                    filled.blocks(),
                    (some, all) -> all.filter(id -> Arrays.binarySearch(some.ids(), id) >= 0))));
  }
}
