package gems.ml;

import gems.model.Iteration;
import gems.model.Model;
import gems.train.Training;
import java.io.Serializable;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * How the learning of a {@link GemsModel} went. Errors are RMSE in the signals' units. It is saved
 * with the model, so a loaded one has it too.
 */
public final class GemsTrainingSummary implements Serializable {
  private static final long serialVersionUID = 1L;

  /** An entry for each iteration. */
  private final List<Iteration> history;

  /** What the run recorded, by name. */
  private final Map<String, String> facts;

  GemsTrainingSummary(Model model) {
    history = model.history();
    facts = model.facts();
  }

  /** {@return the number of iterations} */
  public int totalIterations() {
    return history.size();
  }

  /** {@return for each iteration, the error on the signals that it learned from} */
  public double[] objectiveHistory() {
    return history.stream().mapToDouble(Iteration::error).toArray();
  }

  /** {@return for each iteration, the error on held-out signals; NaN if there were none} */
  public double[] heldOutHistory() {
    return history.stream().mapToDouble(Iteration::heldOutError).toArray();
  }

  /**
   * {@return the error to expect on new signals, from the held-out ones; NaN if there were none}
   */
  public double heldOutError() {
    return fact(Training.HELD_OUT_ERROR);
  }

  /** {@return the error of each node's mean alone; NaN for a model in format 1} */
  public double spread() {
    return fact(Training.SPREAD);
  }

  /** {@return the signals that were given} */
  public long numInstances() {
    return (long) fact("signals");
  }

  /** {@return those of them that were held out} */
  public long numHeldOut() {
    return (long) fact("heldOutSignals");
  }

  /** {@return their cells that were missing or wild} */
  public long numMissingCells() {
    return (long) fact("missingCells");
  }

  @Override
  public String toString() {
    return String.format(
        Locale.ROOT,
        "GemsTrainingSummary: %d iterations on %d signals; held-out error %.5g, spread %.5g",
        totalIterations(),
        numInstances(),
        heldOutError(),
        spread());
  }

  private double fact(String name) {
    return Double.parseDouble(facts.getOrDefault(name, "NaN"));
  }
}
