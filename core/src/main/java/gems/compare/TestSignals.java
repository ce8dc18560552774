package gems.compare;

import gems.data.Dataset;
import gems.data.Seeds;
import gems.data.Shared;
import gems.model.Scaling;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The signals that every method of a comparison is scored on, with the same noise for each.
 *
 * @param scaling of the centred training signals, so that a noise level is σ in these units
 * @param cells those that are not missing
 */
record TestSignals(Dataset signals, Scaling scaling, long cells, long seed) {
  /** The RMSE, in the user's units, of each estimator on the signals plus noise of its level. */
  double[] errors(List<Estimator> estimators, double[] levels) {
    long noiseSeed = Seeds.mix(seed); // Not the noise that the linear methods were tuned on.
    try (Shared<List<Estimator>> shared = signals.blocks().share(new ArrayList<>(estimators))) {
      double[] sums =
          signals
              .blocks()
              .map(
                  (partition, block) ->
                      IntStream.range(0, levels.length)
                          .mapToDouble(
                              i ->
                                  shared
                                      .get()
                                      .get(i)
                                      .squaredError(
                                          Damage.noisy(block, levels[i], noiseSeed),
                                          block.values()))
                          .toArray())
              .reduce(
                  (first, second) ->
                      IntStream.range(0, first.length)
                          .mapToDouble(i -> first[i] + second[i])
                          .toArray());
      return Arrays.stream(sums).map(sum -> scaling.scale() * Math.sqrt(sum / cells)).toArray();
    }
  }
}
