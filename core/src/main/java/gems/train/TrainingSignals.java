package gems.train;

import gems.data.Partitions;
import gems.data.Signals;
import gems.model.Model;
import gems.model.NodeExtents;
import gems.quality.NodeRanges;
import gems.quality.WildCells;
import gems.settings.LearningSettings;
import java.io.Serializable;

/**
 * The signals to learn from, with their wild cells missing. One pass finds those cells and sums up
 * the others; only if there are any does the rule run again, whenever the signals are read.
 */
final class TrainingSignals {
  /** Beyond the rounding of sums in another order. */
  private static final double SAME_SCALE = 1e-9;

  private record Pass(SignalSummary summary, long wild, NodeRanges ranges) implements Serializable {
    static Pass of(Signals signals, int size, boolean keepWild) {
      WildCells cells = WildCells.in(signals);
      long wild = keepWild ? 0 : cells.cells().count();
      Signals kept = wild == 0 ? signals : cells.blanked();
      return new Pass(
          SignalSummary.of(kept, size), wild, wild == 0 ? cells.ranges() : NodeRanges.of(kept));
    }

    Pass merge(Pass next) {
      return new Pass(summary.merge(next.summary), wild + next.wild, ranges.merge(next.ranges));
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
    NodeRanges ranges = kept.ranges();
    float[] departures = new float[mean.length];
    for (int node = 0; node < mean.length; node++) {
      double most =
          Math.max(ranges.highest()[node] - mean[node], mean[node] - ranges.lowest()[node]);
      departures[node] = (float) (Math.max(0, most) / model.scaling().scale());
    }
    return new NodeExtents(unseen, departures).addedTo(model);
  }
}
