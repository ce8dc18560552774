package gems.tasks;

import gems.data.Signals;
import gems.model.Model;
import gems.model.Scaling;
import java.io.Serializable;
import java.util.Set;

/** Fills the missing cells of signals. Safe for use by several threads. */
public final class Inpainter implements Serializable {
  private static final long serialVersionUID = 1L;

  private final Scaling scaling;
  private final Restorer restorer;
  private final TrustedCells trusted;

  /** Uses every part of the model. */
  public Inpainter(Model model) {
    this(model, Part.ALL);
  }

  /** Uses only some parts of the model. */
  public Inpainter(Model model, Set<Part> parts) {
    scaling = model.scaling();
    restorer = new Restorer(model, parts);
    trusted = new TrustedCells(model);
  }

  /** The signals with an estimate in place of each NaN. Every other cell keeps its exact value. */
  public Signals inpaint(Signals signals) {
    double[] given = signals.values();
    if (signals.size() == scaling.mean().length && isComplete(given)) {
      return signals;
    }
    Signals filled = scaling.undo(restorer.fill(Restorer.scaled(scaling, trusted.of(signals))));
    for (int i = 0; i < given.length; i++) {
      if (!Double.isNaN(given[i])) {
        filled.values()[i] = given[i];
      }
    }
    return filled;
  }

  private static boolean isComplete(double[] values) {
    for (double value : values) {
      if (Double.isNaN(value)) {
        return false;
      }
    }
    return true;
  }
}
