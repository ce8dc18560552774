package gems.io.input;

import gems.data.Signals;
import java.io.Serializable;
import java.util.List;

/** A run of signals, each with its label. */
public record LabelledSignals(List<String> labels, Signals signals) implements Serializable {
  /** Other values under the same labels. */
  public LabelledSignals with(Signals other) {
    return new LabelledSignals(labels, other);
  }
}
