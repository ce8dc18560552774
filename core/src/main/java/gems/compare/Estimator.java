package gems.compare;

import java.io.Serializable;

/** A fitted map from damaged signals to estimates of the clean ones. Safe for several threads. */
public interface Estimator extends Serializable {
  /** Estimates centred signals that lie one after another, in a new array. */
  float[] estimate(float[] signals);

  /** The sum of squared differences between the estimates and the truth, over the known cells. */
  default double squaredError(float[] damaged, float[] truth) {
    float[] estimates = estimate(damaged);
    double sum = 0;
    for (int i = 0; i < truth.length; i++) {
      double difference = Float.isNaN(truth[i]) ? 0 : (double) estimates[i] - truth[i];
      sum += difference * difference;
    }
    return sum;
  }
}
