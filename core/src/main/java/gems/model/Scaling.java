package gems.model;

import gems.data.BadInputException;
import gems.data.Signals;
import java.io.Serializable;

/**
 * The map from the user's units to the model's: subtract each node's mean, then divide by one
 * scale.
 *
 * @param mean all zero for a model that is not centred
 * @param scale the root mean square of the training cells after subtracting the mean
 */
public record Scaling(double[] mean, double scale) implements Serializable {
  /** To the model's units. Missing cells stay NaN. */
  public float[] apply(Signals signals) {
    checkSize(signals, mean.length);
    double[] values = signals.values();
    float[] scaled = new float[values.length];
    for (int start = 0; start < values.length; start += mean.length) {
      for (int node = 0; node < mean.length; node++) {
        scaled[start + node] = (float) ((values[start + node] - mean[node]) / scale);
        if (Float.isInfinite(scaled[start + node])) {
          throw BadInputException.of(
              "The value %s is infinite, or too large for a model of scale %s.",
              values[start + node], scale);
        }
      }
    }
    return scaled;
  }

  /** Refuses signals that have another number of nodes than a model. */
  public static void checkSize(Signals signals, int size) {
    if (signals.size() != size) {
      throw BadInputException.of(
          "The signals have %d nodes, but the model has %d.", signals.size(), size);
    }
  }

  /** Back to the user's units. */
  public Signals undo(float[] scaled) {
    double[] values = new double[scaled.length];
    for (int start = 0; start < values.length; start += mean.length) {
      for (int node = 0; node < mean.length; node++) {
        values[start + node] = scaled[start + node] * scale + mean[node];
      }
    }
    return new Signals(mean.length, values);
  }
}
