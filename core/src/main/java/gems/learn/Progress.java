package gems.learn;

import gems.data.Log;
import gems.model.Iteration;
import gems.model.Model;
import gems.settings.LearningSettings;
import java.util.Locale;

/** Writes a line for each iteration, with its errors and the time left. */
final class Progress {
  private final Log log;
  private final int doneBefore;
  private final long began = System.nanoTime();

  Progress(Model start, Log log) {
    this.log = log;
    doneBefore = start.history().size();
  }

  void report(Model model) {
    Iteration last = model.history().get(model.history().size() - 1);
    boolean fixed = model.settings().has(LearningSettings.ITERATIONS);
    int total = model.settings().getOr(LearningSettings.ITERATIONS, Stopping.MOST_ITERATIONS);
    double each = (System.nanoTime() - began) / 1e9 / (last.number() - doneBefore);
    String heldOut =
        Double.isNaN(last.heldOutError())
            ? ""
            : String.format(Locale.ROOT, ", held-out %.5g", last.heldOutError());
    log.say(
        "iteration %d%s: error %.5g%s, %s%s left%s",
        last.number(),
        fixed ? "/" + total : "",
        last.error(),
        heldOut,
        fixed ? "" : "at most ",
        duration(Math.round(each * (total - last.number()))),
        last.event().isEmpty() ? "" : "; " + last.event());
  }

  private static String duration(long seconds) {
    return seconds < 120 ? seconds + " s" : (seconds + 30) / 60 + " min";
  }
}
