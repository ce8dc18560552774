package gems.model;

import gems.data.NamedArrays;
import gems.settings.LearningSettings;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * What training saw of each node.
 *
 * @param unseen the nodes that had no value to learn from, ascending
 * @param departures each node's largest distance from its mean, in the model's units; empty for a
 *     model that has no record of them
 */
public record NodeExtents(int[] unseen, float[] departures) {
  private static final String PART = "extents";
  private static final double ROUNDING = 1e-12;

  /** Reads a model's record. */
  public static NodeExtents of(Model model) {
    NamedArrays arrays = model.parts().part(PART);
    return arrays.isEmpty()
        ? new NodeExtents(unseenByMeans(model), new float[0])
        : new NodeExtents(arrays.ints("unseen"), arrays.floats("departures"));
  }

  /** A model with this record. */
  public Model addedTo(Model model) {
    return model.withPart(
        PART, NamedArrays.EMPTY.with("unseen", unseen).with("departures", departures));
  }

  /**
   * Without a record, an unseen node still shows if there was no other gap: it was given the
   * average of all means, and such nodes account for every missing cell.
   */
  private static int[] unseenByMeans(Model model) {
    long missing = Long.parseLong(model.facts().getOrDefault("missingCells", "0"));
    if (missing == 0 || !model.settings().get(LearningSettings.CENTER)) {
      return new int[0];
    }
    double[] means = model.scaling().mean();
    double average = Arrays.stream(means).average().orElseThrow();
    double tolerance = ROUNDING * (Math.abs(average) + model.scaling().scale());
    int[] nodes =
        IntStream.range(0, means.length)
            .filter(node -> Math.abs(means[node] - average) <= tolerance)
            .toArray();
    long signals = Long.parseLong(model.facts().getOrDefault("signals", "0"));
    return nodes.length * signals == missing ? nodes : new int[0];
  }
}
