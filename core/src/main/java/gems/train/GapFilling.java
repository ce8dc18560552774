package gems.train;

import gems.data.Dataset;
import gems.data.Log;
import gems.data.Scope;
import gems.data.Shared;
import gems.gaussian.FactorCompletion;
import gems.gaussian.FilledSample;
import gems.settings.LearningSettings;
import gems.settings.Settings;

/** Fills the missing cells of training signals, so that no later step reads a gap as a value. */
public final class GapFilling {
  private GapFilling() {}

  /**
   * The signals with an estimate in each gap, cached until the scope closes. One executor fits a
   * {@link FactorCompletion} to a sample, and then each fills its own signals.
   */
  public static Dataset fill(Dataset signals, Settings settings, Scope scope, Log log) {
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
