package gems.train;

import gems.data.Background;
import gems.data.BadInputException;
import gems.data.Dataset;
import gems.data.Log;
import gems.data.Message;
import gems.data.Progress;
import gems.data.Scope;
import gems.learn.HeldOut;
import gems.learn.Problem;
import gems.settings.LearningSettings;
import gems.settings.Settings;
import gems.settings.TaskSettings;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;

/**
 * Chooses settings on held-out signals, by coordinate search: one setting at a time walks along its
 * {@link TuningAxis} while the {@link TuningTrial#cost} falls, until none moves or the trials are
 * used up.
 *
 * <p>A trial is a distributed run. Where a sample has signals enough for the atoms, it learns from
 * that, and the two neighbours of a setting are tried at once.
 */
public final class Tuner {

  private static final long MOST_SAMPLED_CELLS = 1 << 24;
  private static final long MOST_SAMPLED_SIGNALS = 20_000;
  private static final double CLEAR_GAIN = 0.001;
  private static final double NEGLIGIBLE_ERROR = 1e-4;

  /**
   * What β must save, since it slows training and rules out variations, which trials do without.
   */
  private static final double BETA_PRICE = 0.01;

  private final DataShape whole;
  private final double negligible;
  private final Function<List<Settings>, List<TuningTrial>> runner;
  private final List<TuningAxis> axes;
  private final Log log;
  private final int budget;
  private final int usualSparsity;
  private final Map<Settings, TuningTrial> trials = new HashMap<>();
  private Settings best;

  private Tuner(
      DataShape whole,
      double scale,
      Settings start,
      List<TuningAxis> axes,
      Function<List<Settings>, List<TuningTrial>> runner,
      Log log) {
    this.whole = whole;
    negligible = NEGLIGIBLE_ERROR * scale;
    this.axes = axes;
    this.runner = runner;
    this.log = log;
    budget = start.get(TaskSettings.TUNE_TRIALS);
    usualSparsity = start.get(LearningSettings.SPARSITY);
    best = start;
  }

  /**
   * The given settings with a value for each that was open; unchanged without {@code --tune}.
   *
   * @param problem its signals have no gaps
   */
  public static Settings choose(Problem problem, Settings given, Log log) {
    if (!given.get(TaskSettings.TUNE)) {
      return given;
    }
    Dataset fit = problem.fit();
    HeldOut heldOut = problem.heldOut();
    if (heldOut == null) {
      throw BadInputException.of(
          "{tune} needs held-out signals, and none of the %d signals is held out. Set {holdout} above 0.",
          fit.count());
    }
    // Defaults and limits are those of the final run, which learns from the held-out signals too.
    DataShape whole =
        DataShape.of(problem.nodes(), problem.given(), fit.count() + heldOut.filled().count());
    Settings start = Defaults.resolve(given, whole);
    List<TuningAxis> axes = TuningAxis.open(given, start, whole);
    if (axes.isEmpty()) {
      log.line("tuning: every setting was given, so there is nothing to choose");
      return given;
    }
    try (Scope scope = new Scope()) {
      Settings chosen =
          new Tuner(
                  whole,
                  problem.scaling().scale(),
                  start,
                  axes,
                  runner(problem, heldOut, start, scope),
                  log)
              .search();
      Settings settings = given;
      for (TuningAxis axis : axes) {
        settings = settings.withText(axis.setting(), String.valueOf(chosen.get(axis.setting())));
      }
      return settings;
    }
  }

  private static Function<List<Settings>, List<TuningTrial>> runner(
      Problem problem, HeldOut heldOut, Settings start, Scope scope) {
    Dataset fit = problem.fit();
    int usualSparsity = start.get(LearningSettings.SPARSITY);
    long limit = Math.min(MOST_SAMPLED_SIGNALS, MOST_SAMPLED_CELLS / fit.size());
    if (limit < Math.min(fit.count(), 4L * start.get(LearningSettings.ATOMS))) {
      return candidates ->
          candidates.stream()
              .map(settings -> TuningTrial.run(problem, heldOut, settings, usualSparsity))
              .toList();
    }
    Problem sample = problem.withSignals(Partitioning.sample(fit, limit, start, scope), null);
    return candidates ->
        Background.each(
            candidates, settings -> TuningTrial.run(sample, heldOut, settings, usualSparsity));
  }

  private Settings search() {
    run(List.of(best));
    Settings before;
    do {
      before = best;
      axes.forEach(this::walk);
    } while (!best.equals(before));
    TuningTrial chosen = trial(best);
    log.say(
        "tuning chose %s after %d trials; the dictionary holds about %d numbers",
        describe(best), trials.size(), chosen.storedNumbers());
    return best;
  }

  private void walk(TuningAxis axis) {
    Settings from;
    do {
      from = best;
      List<Settings> candidates = axis.around(from).stream().filter(this::isAllowed).toList();
      run(
          candidates.stream()
              .filter(settings -> !trials.containsKey(settings))
              .limit(budget - trials.size())
              .toList());
      for (Settings candidate : candidates) {
        if (trials.containsKey(candidate) && cost(candidate) < cost(best) - CLEAR_GAIN) {
          best = candidate;
        }
      }
    } while (!best.equals(from));
  }

  private boolean isAllowed(Settings settings) {
    try {
      Defaults.resolve(settings, whole);
      return true;
    } catch (BadInputException refused) {
      return false;
    }
  }

  private void run(List<Settings> candidates) {
    List<TuningTrial> outcomes = candidates.isEmpty() ? List.of() : runner.apply(candidates);
    for (int i = 0; i < outcomes.size(); i++) {
      TuningTrial trial = outcomes.get(i);
      trials.put(candidates.get(i), trial);
      Message text =
          Message.of(
              "trial %d of at most %d: %s: approximation %.4g, denoising %.4g, filling %.4g, %d numbers",
              trials.size(),
              budget,
              describe(candidates.get(i)),
              trial.approximation(),
              trial.denoising(),
              trial.filling(),
              trial.storedNumbers());
      log.progress(
          new Progress(
              Progress.Step.TUNING_TRIAL, trials.size(), budget, Double.NaN, Double.NaN, text));
    }
  }

  private TuningTrial trial(Settings settings) {
    return Objects.requireNonNull(trials.get(settings));
  }

  /** What is minimised. Codes longer than usual pay the price of size too. */
  private double cost(Settings settings) {
    double price = settings.get(TaskSettings.SIZE_PRICE);
    double longer = Math.max(1, (double) settings.get(LearningSettings.SPARSITY) / usualSparsity);

    return trial(settings).cost(price, negligible)
        + price * StrictMath.log(longer) / StrictMath.log(2)
        + (settings.get(LearningSettings.BETA) > 0 ? BETA_PRICE : 0);
  }

  private Message describe(Settings settings) {
    return axes.stream()
        .map(axis -> axis.describe(settings))
        .reduce((first, next) -> Message.of("%s %s", first, next))
        .orElse(Message.of(""));
  }
}
