package gems.learn;

import gems.model.Iteration;
import gems.model.Model;
import gems.settings.LearningSettings;
import java.util.List;

/** When the loop ends: after the iterations asked for, or once the error has stopped falling. */
public final class Stopping {
  static final int MOST_ITERATIONS = 60;
  private static final int PATIENCE = 4;

  /** Local atoms that learn from variations gain slowly, and their error wavers as they do. */
  private static final int PATIENCE_WITH_VARIATIONS = 8;

  private static final double LEAST_GAIN = 0.002;

  /** A training error that falls by this share in an iteration, and alone, is copying signals. */
  private static final double COPYING_GAIN = 0.02;

  private Stopping() {}

  static boolean reached(Model model) {
    int done = model.history().size();
    if (model.settings().has(LearningSettings.ITERATIONS)) {
      return done >= model.settings().get(LearningSettings.ITERATIONS);
    }
    return done >= MOST_ITERATIONS || done - bestIteration(model.history()) >= patience(model);
  }

  private static int patience(Model model) {
    if (!model.settings().isLocal()) {
      return PATIENCE;
    }
    if (model.settings().getOr(LearningSettings.VARIATIONS, 0) > 0) {
      return PATIENCE_WITH_VARIATIONS;
    }
    List<Iteration> history = model.history();
    int last = history.size() - 1;
    boolean copying =
        last > 0 && history.get(last).error() < (1 - COPYING_GAIN) * history.get(last - 1).error();
    return copying && model.settings().get(LearningSettings.BATCH) == 0 ? 1 : PATIENCE;
  }

  /** The last iteration that clearly lowered the held-out error, or else the training error. */
  public static int bestIteration(List<Iteration> history) {
    int best = 0;
    double bar = Double.POSITIVE_INFINITY;
    for (Iteration iteration : history) {
      double error =
          Double.isNaN(iteration.heldOutError()) ? iteration.error() : iteration.heldOutError();
      if (error < bar) {
        best = iteration.number();
        bar = error * (1 - LEAST_GAIN);
      }
    }
    return best;
  }
}
