package gems.tasks;

import gems.data.Block;
import gems.data.Dataset;
import gems.data.Partitions;
import gems.data.Scope;
import gems.data.Shared;
import gems.gaussian.FactorCompletion;
import gems.gaussian.FilledSample;
import java.util.List;

/**
 * A bounded sample of signals on the executors, with a rough estimate in each gap.
 *
 * @param filled the very same data set if there are no gaps
 */
record CalibrationSample(Dataset observed, Dataset filled) {
  /** Fills the gaps of several samples, from factors that one task fits to the first. */
  static List<CalibrationSample> of(List<Dataset> samples, long seed, Scope scope) {
    if (samples.stream().noneMatch(CalibrationSample::hasGaps)) {
      return samples.stream().map(sample -> new CalibrationSample(sample, sample)).toList();
    }
    Dataset first = samples.get(0);
    Shared<FactorCompletion> shared =
        scope.share(
            first.blocks(),
            first.fitToSample(first.count(), seed, (only, all) -> FactorCompletion.fit(all, seed)));
    return samples.stream()
        .map(
            sample ->
                new CalibrationSample(
                    sample,
                    sample.withBlocks(
                        scope.cache(
                            sample
                                .blocks()
                                .map(
                                    (partition, block) ->
                                        block.withValues(shared.get().fill(block.values())))))))
        .toList();
  }

  private static boolean hasGaps(Dataset sample) {
    return sample.blocks().map((partition, block) -> block.hasGaps()).reduce(Boolean::logicalOr);
  }

  /** The whole sample in one partition. */
  Partitions<FilledSample> gathered() {
    Partitions<Block> seen = observed.sample(observed.count(), 0, 1);
    return filled == observed
        ? seen.map((only, all) -> new FilledSample(all.size(), all.values(), all.values()))
        : seen.zip(
            filled.sample(filled.count(), 0, 1),
            (all, whole) -> new FilledSample(all.size(), all.values(), whole.values()));
  }
}
