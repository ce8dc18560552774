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

  private Stopping() {}

  static boolean reached(Model model) {
    int done = model.history().size();
    if (model.settings().has(LearningSettings.ITERATIONS)) {
      return done >= model.settings().get(LearningSettings.ITERATIONS);
    }
    boolean wavers =
        model.settings().isLocal() && model.settings().getOr(LearningSettings.VARIATIONS, 0) > 0;
    return done >= MOST_ITERATIONS
        || done - bestIteration(model.history()) >= (wavers ? PATIENCE_WITH_VARIATIONS : PATIENCE);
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
