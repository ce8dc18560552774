package gems.quality;

import gems.data.Signals;
import java.io.Serializable;
import java.util.stream.IntStream;

/**
 * What earlier signals were like, by which later ones can be judged, however few they are.
 *
 * @param means each node's mean; empty if there were no earlier signals
 * @param scale the root mean square of the cells about those means
 * @param departures each node's largest distance from its mean; infinite if it had no value
 */
public record Precedent(double[] means, double scale, double[] departures) implements Serializable {
  /** That of no signals. */
  public static final Precedent NONE = new Precedent(new double[0], 0, new double[0]);

  /** The nodes that had no value. */
  public int[] unseen() {
    return IntStream.range(0, means.length)
        .filter(node -> Double.isInfinite(departures[node]))
        .toArray();
  }

  /** Whether a node has come within a gap of this value before, so that it is not wild. */
  boolean allows(int node, double value) {
    return means.length > 0 && !(Math.abs(value - means[node]) > WildCells.GAP * departures[node]);
  }

  /** The same for every cell. It takes one pass, which spares most inputs the whole rule. */
  public boolean allows(Signals signals) {
    double[] values = signals.values();
    for (int start = 0; start < values.length; start += signals.size()) {
      for (int node = 0; node < signals.size(); node++) {
        if (!allows(node, values[start + node])) {
          return false;
        }
      }
    }
    return true;
  }
}
