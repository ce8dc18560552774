package gems.compare;

import static gems.settings.LearningSettings.ALPHA;
import static gems.settings.LearningSettings.ATOMS;
import static gems.settings.LearningSettings.BETA;
import static gems.settings.LearningSettings.HOLDOUT;
import static gems.settings.LearningSettings.ITERATIONS;
import static gems.settings.LearningSettings.RELEARN_GRAPH_EVERY;
import static gems.settings.LearningSettings.RELEARN_MANIFOLD;
import static gems.settings.LearningSettings.SPARSITY;

import gems.data.Log;
import gems.data.Partitions;
import gems.data.Scope;
import gems.data.Shared;
import gems.data.Signals;
import gems.model.Model;
import gems.settings.Settings;
import gems.tasks.Approximator;
import gems.tasks.Errors;
import gems.train.Defaults;
import gems.train.Holdout;
import gems.train.RowSplit;
import gems.train.SignalSummary;
import gems.train.Training;
import java.util.HashMap;
import java.util.Map;

/**
 * Chooses α and then β, where not given, by the approximation error of held-out training signals.
 * Each trial is a training run on the others; there are usually six to eight. Zero is a candidate.
 */
final class RegulariserSearch {
  private static final double[] ALPHAS = {0, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10};
  private static final int FIRST_ALPHA = 3;
  private static final double[] BETAS = {0, 0.001, 0.01, 0.1, 1};
  private static final int FIRST_BETA = 1;
  private static final int TRIAL_ITERATIONS = 10;

  private final RowSplit split;
  private final long mostAtoms;
  private final Training.Inputs inputs;
  private final Training.Plan plan;
  private final Log log;
  private final Map<Settings, Double> tried = new HashMap<>();

  private RegulariserSearch(
      RowSplit split, long mostAtoms, Training.Inputs inputs, Training.Plan plan, Log log) {
    this.plan = plan;
    this.split = split;
    this.mostAtoms = mostAtoms;
    this.inputs = inputs;
    this.log = log;
  }

  /** The settings with both weights. */
  static Settings choose(
      Partitions<Signals> training,
      SignalSummary summary,
      Training.Inputs inputs,
      Settings given,
      Training.Plan plan,
      Log log) {
    try (Scope scope = new Scope()) {
      Holdout holdout = RowSplit.forTuning(summary.count(), given);
      RegulariserSearch search =
          new RegulariserSearch(
              RowSplit.of(training, summary.counts(), holdout::holds, scope),
              Defaults.mostAtoms(given, inputs.nodes().size(), summary.count() - holdout.held()),
              inputs,
              plan,
              log);
      Settings smooth =
          given.has(ALPHA)
              ? given
              : given.with(
                  ALPHA,
                  ValleySearch.descend(
                      ALPHAS,
                      FIRST_ALPHA,
                      alpha -> search.error(given.with(ALPHA, alpha).withDefault(BETA, 0.0))));
      if (given.has(BETA)) {
        return smooth;
      }
      double beta =
          ValleySearch.descend(BETAS, FIRST_BETA, value -> search.error(smooth.with(BETA, value)));
      return beta > 0 ? smooth.with(BETA, beta) : smooth.with(BETA, beta).without(RELEARN_MANIFOLD);
    }
  }

  private double error(Settings settings) {
    return tried.computeIfAbsent(settings, this::trial);
  }

  private double trial(Settings settings) {
    Settings brief =
        settings
            .with(HOLDOUT, 0.0)
            .withDefault(ITERATIONS, TRIAL_ITERATIONS)
            .without(RELEARN_GRAPH_EVERY)
            .without(RELEARN_MANIFOLD);
    if (brief.getOr(ATOMS, 1) > mostAtoms) {
      brief =
          brief
              .with(ATOMS, (int) mostAtoms)
              .with(SPARSITY, (int) Math.min(mostAtoms, brief.get(SPARSITY)));
    }
    Model model = Training.run(split.kept(), inputs, brief, plan, Log.SILENT);
    int[] sparsity = {model.sparsity()};
    try (Shared<Approximator> shared = split.taken().share(new Approximator(model))) {
      double error =
          split
              .taken()
              .map((partition, run) -> shared.get().errors(run, sparsity))
              .reduce(Errors::merge)
              .rmse(0);
      log.say(
          "  alpha %s, beta %s: held-out error %.5g",
          settings.get(ALPHA), settings.get(BETA), error);
      return error;
    }
  }
}
