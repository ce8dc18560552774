package gems.io.input;

import gems.data.Signals;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;

/**
 * A run of signals, each with its label.
 *
 * @param passed for each signal in turn, its values at the {@linkplain SignalSource#newNodeIds new
 *     nodes}
 */
public record LabelledSignals(List<String> labels, Signals signals, double[] passed)
    implements Serializable {
  /** Signals without new nodes. */
  public LabelledSignals(List<String> labels, Signals signals) {
    this(labels, signals, new double[0]);
  }

  /** Other values under the same labels, and beside the same new nodes. */
  public LabelledSignals with(Signals other) {
    return new LabelledSignals(labels, other, passed);
  }

  /** Standard errors in place of the values. A value that is passed through has none. */
  public LabelledSignals withErrors(Signals errors) {
    return new LabelledSignals(
        labels,
        errors,
        Arrays.stream(passed).map(value -> Double.isNaN(value) ? value : 0).toArray());
  }

  /** One signal's values, and then those of its new nodes. */
  public double[] wholeRow(int signal) {
    int more = passed.length / signals.count();
    double[] row = new double[signals.size() + more];
    System.arraycopy(signals.values(), signal * signals.size(), row, 0, signals.size());
    System.arraycopy(passed, signal * more, row, signals.size(), more);
    return row;
  }
}
