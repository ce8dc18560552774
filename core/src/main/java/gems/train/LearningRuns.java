package gems.train;

import gems.data.Background;
import gems.data.Dataset;
import gems.data.Log;
import gems.data.NamedArrays;
import gems.data.Scope;
import gems.graph.Graph;
import gems.learn.HeldOut;
import gems.learn.Learner;
import gems.learn.Problem;
import gems.learn.Stopping;
import gems.model.Checkpoints;
import gems.model.Iteration;
import gems.model.Model;
import gems.settings.LearningSettings;
import gems.settings.Settings;
import gems.tasks.Calibration;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The runs of the learning loop that make one model, each from its checkpoint if it has one.
 *
 * <p>Where signals are scarce and a run is cheap, the one with signals held out is only a pilot,
 * and the model is then learned again from all of them with what the pilot found.
 */
record LearningRuns(@Nullable WarmStart warm, Checkpoints checkpoints, Log log) {
  private static final int MOST_SIGNALS_TO_REFIT = 10_000;
  private static final int MOST_CELLS_TO_REFIT = 1 << 25;

  /** The finished model, and the one that did not see the held-out signals, if there were any. */
  record Trained(Model pilot, Model last) {}

  static boolean refits(Dataset all) {
    return refits(all.count(), all.size());
  }

  static boolean refits(long count, int size) {
    return count < MOST_SIGNALS_TO_REFIT && count * size <= MOST_CELLS_TO_REFIT;
  }

  /** Filling in time takes only the spans of the atoms, which two iterations nearly settle. */
  Trained briefly(Problem split, Settings settings) {
    Settings brief = forPilot(settings, split).withDefault(LearningSettings.ITERATIONS, 2);
    Model only = learn("pilot", split, brief, null);
    return new Trained(only, only);
  }

  /**
   * Learning sees the signals with their gaps filled; calibration sees them as they came.
   *
   * @param split {@code withGaps} after {@code fill}
   */
  Trained train(
      Problem whole,
      Problem withGaps,
      Problem split,
      UnaryOperator<Problem> fill,
      Settings settings,
      Scope scope) {
    Dataset all = whole.fit();
    HeldOut heldOut = split.heldOut();
    if (heldOut == null) {
      Model only = learn("final", split, settings, null);
      return new Trained(only, Calibration.complete(only, NamedArrays.EMPTY, all));
    }
    boolean refit = refits(all);
    log.say(
        "%s %d signals held out",
        refit ? "pilot run, with" : "learning with", heldOut.filled().count());
    Model pilot = learn("pilot", split, refit ? forPilot(settings, split) : settings, null);
    double error = heldOut.error(pilot, pilot.sparsity());
    try (Background<NamedArrays> measured =
        new Background<>(() -> Calibration.measure(pilot, withGaps.fit(), heldOut.observed()))) {
      Model last = pilot;
      if (refit) {
        log.say("final run, on all signals");
        last = refit(fill.apply(whole), settings, pilot);
      }
      Dataset centred = Centring.about(last.scaling().mean(), whole, scope).fit();
      return new Trained(
          pilot,
          Calibration.complete(last, measured.get(), centred)
              .withFact(Training.HELD_OUT_ERROR, error));
    }
  }

  /** The pilot has fewer signals, and so may have to do with fewer atoms. */
  private Settings forPilot(Settings settings, Problem split) {
    long most =
        Math.max(
            settings.get(LearningSettings.SPARSITY),
            Defaults.mostAtoms(settings, split.fit().size(), split.fit().count()));
    return warm == null
            && settings.method().startsFromSignals()
            && most < settings.get(LearningSettings.ATOMS)
        ? settings.with(LearningSettings.ATOMS, (int) most)
        : settings;
  }

  /** Learns from all signals, on the pilot's last graph and for as long as did it good. */
  private Model refit(Problem whole, Settings settings, Model pilot) {
    Settings stopped =
        settings.withDefault(LearningSettings.ITERATIONS, Stopping.bestIteration(pilot.history()));
    boolean graphsSettled = settings.get(LearningSettings.RELEARN_GUARD);
    NamedArrays first = graphsSettled ? pilot.parts().part(Model.GIVEN_GRAPH) : NamedArrays.EMPTY;
    Model model =
        learn("final", whole, stopped, first.isEmpty() ? null : pilot.graph())
            .withPart(Model.GIVEN_GRAPH, first);
    List<Iteration> history =
        model.history().stream()
            .map(
                own -> {
                  Iteration trial = pilot.history().get(own.number() - 1);
                  return new Iteration(
                      own.number(),
                      own.error(),
                      trial.heldOutError(),
                      graphsSettled ? trial.event() : own.event());
                })
            .toList();
    return model.withSettings(stopped).withHistory(history);
  }

  private Model learn(String stage, Problem problem, Settings settings, @Nullable Graph graph) {
    Methods methods = new Methods(problem, settings, log);
    Optional<Model> saved = checkpoints.latest(stage);
    saved.ifPresent(
        model ->
            log.say("resuming from the checkpoint after iteration %d", model.history().size()));
    Model start = saved.orElseGet(() -> start(methods, settings, graph));
    return new Learner(problem, methods, log).run(start, model -> checkpoints.save(stage, model));
  }

  private Model start(Methods methods, Settings settings, @Nullable Graph graph) {
    if (warm == null) {
      return methods.start(graph != null ? graph : methods.graph());
    }
    Model earlier = warm.earlier();
    if (warm.keepsGraph(graph) && WarmStartSettings.keepsAtoms(settings, earlier)) {
      return methods
          .start(earlier.graph(), earlier.basis())
          .withAtoms(earlier.atoms())
          .withPart(Model.GIVEN_GRAPH, earlier.parts().part(Model.GIVEN_GRAPH));
    }
    Model start = methods.start(graph != null ? graph : methods.graph());
    return settings.method().startsFromSignals()
        ? start.withAtoms(
            warm.atoms(
                start.graph(),
                start.basis(),
                settings.get(LearningSettings.ATOMS),
                settings.get(LearningSettings.ATOM_SPARSITY)))
        : start;
  }
}
