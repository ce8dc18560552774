package gems.train;

import gems.data.Partitions;
import gems.data.Signals;
import gems.model.Model;
import gems.model.NodeExtents;
import gems.quality.WildCells;
import gems.settings.LearningSettings;
import java.io.Serializable;
import java.util.Arrays;

/**
 * The signals to learn from, with their wild cells missing. One pass finds those cells and sums up
 * the others; only if there are any does the rule run again, whenever the signals are read.
 */
final class TrainingSignals {
  /** Beyond the rounding of sums in another order. */
  private static final double SAME_SCALE = 1e-9;

  private record Pass(SignalSummary summary, long wild, double[] lowest, double[] highest)
      implements Serializable {
    static Pass of(Signals signals, int size, boolean keepWild) {
      Signals kept = signals;
      long wild = 0;
      if (!keepWild) {
        WildCells cells = WildCells.in(signals);
        kept = cells.blanked();
        wild = cells.cells().count();
      }
      SignalSummary summary = SignalSummary.of(kept, size);
      double[] lowest = new double[size];
      double[] highest = new double[size];
      Arrays.fill(lowest, Double.POSITIVE_INFINITY);
      Arrays.fill(highest, Double.NEGATIVE_INFINITY);
      double[] values = kept.values();
      for (int start = 0; start < values.length; start += size) {
        for (int node = 0; node < size; node++) {
          double value = values[start + node];
          lowest[node] = value < lowest[node] ? value : lowest[node];
          highest[node] = value > highest[node] ? value : highest[node];
        }
      }
      return new Pass(summary, wild, lowest, highest);
    }

    Pass merge(Pass next) {
      Arrays.setAll(lowest, node -> Math.min(lowest[node], next.lowest[node]));
      Arrays.setAll(highest, node -> Math.max(highest[node], next.highest[node]));
      return new Pass(summary.merge(next.summary), wild + next.wild, lowest, highest);
    }
  }

  private final Partitions<Signals> raw;
  private final Pass kept;
  private final Pass given;

  private TrainingSignals(Partitions<Signals> raw, Pass kept, Pass given) {
    this.raw = raw;
    this.kept = kept;
    this.given = given;
  }

  /** Reads the signals once, and once more if they have wild cells. */
  static TrainingSignals of(Partitions<Signals> raw, int size) {
    Pass kept = pass(raw, size, false);
    return new TrainingSignals(raw, kept, kept.wild() == 0 ? kept : pass(raw, size, true));
  }

  private static Pass pass(Partitions<Signals> raw, int size, boolean keepWild) {
    return raw.map((partition, part) -> Pass.of(part, size, keepWild)).reduce(Pass::merge);
  }

  Partitions<Signals> signals() {
    return wild() == 0 ? raw : raw.map((partition, part) -> WildCells.in(part).blanked());
  }

  SignalSummary summary() {
    return kept.summary();
  }

  /** That of the signals as they came, by which a run knows its checkpoints. */
  SignalSummary givenSummary() {
    return given.summary();
  }

  /** The number of cells that were made missing. */
  long wild() {
    return kept.wild();
  }

  /**
   * Whether a checkpoint of these signals learned from their wild cells too, as its scale shows.
   */
  boolean spoiled(Model checkpoint) {
    if (wild() == 0 || !Double.isFinite(given.summary().spread())) {
      return false;
    }
    boolean centred = checkpoint.settings().get(LearningSettings.CENTER);
    double scale = given.summary().scaling(centred).scale();
    return Math.abs(checkpoint.scaling().scale() - scale) < SAME_SCALE * scale;
  }

  /** The same signals with their wild cells. */
  TrainingSignals asGiven() {
    return new TrainingSignals(raw, given, given);
  }

  /** Records in a model how far each node went from its mean, and which it learned nothing of. */
  Model recordIn(Model model, int[] unseen) {
    double[] mean = model.scaling().mean();
    float[] departures = new float[mean.length];
    for (int node = 0; node < mean.length; node++) {
      double most = Math.max(kept.highest()[node] - mean[node], mean[node] - kept.lowest()[node]);
      departures[node] = (float) (Math.max(0, most) / model.scaling().scale());
    }
    return new NodeExtents(unseen, departures).addedTo(model);
  }
}
