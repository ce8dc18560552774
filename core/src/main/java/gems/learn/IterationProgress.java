package gems.learn;

import gems.data.Log;
import gems.data.Message;
import gems.data.Progress;
import gems.model.Iteration;
import gems.model.Model;
import gems.settings.LearningSettings;
import java.util.Locale;

/** Reports each iteration, with its errors and the time left. */
final class IterationProgress {
  private final Log log;
  private final int doneBefore;
  private final long began = System.nanoTime();

  IterationProgress(Model start, Log log) {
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
    int most = Stopping.reached(model) ? last.number() : total;
    Message text =
        Message.of(
            "iteration %d%s: error %.5g%s, %s%s left%s",
            last.number(),
            fixed ? "/" + total : "",
            last.error(),
            heldOut,
            fixed ? "" : "at most ",
            duration(Math.round(each * (most - last.number()))),
            last.event().isEmpty() ? "" : "; " + last.event());
    log.progress(
        new Progress(
            Progress.Step.ITERATION, last.number(), most, last.error(), last.heldOutError(), text));
  }

  private static String duration(long seconds) {
    return seconds < 120 ? seconds + " s" : (seconds + 30) / 60 + " min";
  }
}
