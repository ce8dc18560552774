package gems.tasks;

import gems.data.Signals;
import gems.gaussian.FactorModel;
import gems.model.Model;
import gems.model.NodeExtents;
import gems.model.Scaling;
import gems.quality.Precedent;
import gems.quality.WildCells;
import java.io.Serializable;
import java.util.Arrays;

/**
 * The cells of an input that a model may go by: all but the wild ones, and those of nodes that it
 * never saw a value for. Every task takes the others as missing. Safe for several threads.
 */
public final class TrustedCells implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Where a model has no record of a node's largest departure, it is so many deviations. */
  private static final double USUAL_DEVIATIONS = 3;

  private final int[] unseen;
  private final Precedent precedent;

  /** Costs a pass over the nodes. */
  public TrustedCells(Model model) {
    NodeExtents extents = NodeExtents.of(model);
    Scaling scaling = model.scaling();
    unseen = extents.unseen();
    double[] departures = new double[scaling.mean().length];
    if (extents.departures().length > 0) {
      Arrays.setAll(departures, node -> scaling.scale() * extents.departures()[node]);
    } else {
      float[] variances = FactorModel.of(model).totalVariances();
      Arrays.setAll(
          departures, node -> scaling.scale() * USUAL_DEVIATIONS * Math.sqrt(variances[node]));
    }
    Arrays.stream(unseen).forEach(node -> departures[node] = Double.POSITIVE_INFINITY);
    precedent = new Precedent(scaling.mean(), scaling.scale(), departures);
  }

  /** What the training signals were like. */
  public Precedent precedent() {
    return precedent;
  }

  /** The signals with every other cell missing; the same signals if all are trusted. */
  public Signals of(Signals signals) {
    Signals seen = withoutUnseen(signals);
    return precedent.allows(seen) ? seen : WildCells.in(seen, precedent).blanked();
  }

  /** The signals with only the unseen nodes missing. Signals of another size are refused. */
  public Signals withoutUnseen(Signals signals) {
    Scaling.checkSize(signals, precedent.means().length);
    return signals.without(unseen);
  }

  /** The signals with all but the unseen nodes missing; no signals if there is no such node. */
  Signals onlyUnseen(Signals signals) {
    double[] none = new double[unseen.length == 0 ? 0 : signals.values().length];
    Arrays.fill(none, Double.NaN);
    return passThrough(signals, new Signals(signals.size(), none));
  }

  /** Puts the given values of the unseen nodes in place of their estimates. */
  Signals passThrough(Signals given, Signals estimates) {
    for (int node : unseen) {
      for (int cell = node; cell < given.values().length; cell += given.size()) {
        if (!Double.isNaN(given.values()[cell])) {
          estimates.values()[cell] = given.values()[cell];
        }
      }
    }
    return estimates;
  }
}
