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

/** Fills the missing cells of training signals, so that no later step reads a gap as a value. */
final class GapFilling {
  private GapFilling() {}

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
    if (completion.unseen().length > 0) {
      log.say(
          "Warning: %d nodes have no value to learn from. They follow the mean of the other nodes.",
          completion.unseen().length);
    }
    Shared<FactorCompletion> shared = scope.share(signals.blocks(), completion);
    HeldOut heldOut = problem.heldOut();
    return problem.withSignals(
        fill(signals, shared, scope),
        heldOut == null
            ? null
            : new HeldOut(fill(heldOut.observed(), shared, scope), heldOut.observed()));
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
}
