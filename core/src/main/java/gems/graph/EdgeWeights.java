package gems.graph;

import gems.settings.GraphSettings;
import gems.settings.Settings;
import java.util.Arrays;

/** Turns the lengths of edges into weights, as {@link GraphSettings#KERNEL} says. */
final class EdgeWeights {
  /** No edge is lighter, so that a far outlier stays attached to its nearest nodes. */
  private static final double LIGHTEST = 1e-30;

  /** Under the inverse kernel, no edge counts as shorter than this share of the median edge. */
  private static final double SHORTEST = 1e-3;

  private EdgeWeights() {}

  /**
   * The same edges with weights in place of lengths.
   *
   * @param reach the radius sᵢ of each node's neighbourhood, for the kernel exp(−d²/(sᵢsⱼ))
   */
  static Graph weigh(Graph lengths, double[] reach, Settings settings) {
    double[] length = lengths.weights();
    double[] weights = new double[length.length];
    if (settings.is(GraphSettings.KERNEL, "inverse")) {
      double[] positive = Arrays.stream(length).filter(d -> d > 0).sorted().toArray();
      double floor = positive.length == 0 ? 1 : SHORTEST * positive[positive.length / 2];
      Arrays.setAll(weights, e -> 1 / Math.max(length[e], floor));
    } else if (settings.is(GraphSettings.KERNEL, "gaussian")) {
      double width =
          settings.getOr(GraphSettings.KERNEL_WIDTH, Arrays.stream(length).average().orElse(1));
      Arrays.setAll(weights, e -> bell(length[e], width, 2 * width));
    } else {
      for (int node = 0; node < lengths.size(); node++) {
        for (int e = lengths.starts()[node]; e < lengths.starts()[node + 1]; e++) {
          weights[e] = bell(length[e], reach[node], reach[lengths.neighbours()[e]]);
        }
      }
    }
    return lengths.withWeights(weights);
  }

  /** StrictMath gives the same bits on every machine, and so the same tree. */
  private static double bell(double length, double first, double second) {
    return length == 0
        ? 1
        : Math.max(LIGHTEST, StrictMath.exp(-(length / first) * (length / second)));
  }
}
