package gems.compare;

import gems.data.BadInputException;
import gems.data.Dataset;
import gems.data.Log;
import gems.data.Partitions;
import gems.data.Scope;
import gems.data.Signals;
import gems.learn.Problem;
import gems.model.Model;
import gems.model.Scaling;
import gems.quality.WildCells;
import gems.settings.LearningMethod;
import gems.settings.LearningSettings;
import gems.settings.Setting;
import gems.settings.Settings;
import gems.settings.TimeSettings;
import gems.tasks.Approximator;
import gems.tasks.Calibration;
import gems.tasks.Denoiser;
import gems.time.Timeline;
import gems.train.DataShape;
import gems.train.Defaults;
import gems.train.Partitioning;
import gems.train.RowSplit;
import gems.train.SignalSummary;
import gems.train.Training;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The paper's experiment on any data: every method learns from the same training signals, and is
 * scored on test signals by its error against sparsity and against noise.
 *
 * <p>As in the paper, a dictionary is trained once, and denoises by its T-term fit. Nothing is
 * chosen on the test signals. Signals stay in their partitions, in memory or on executors.
 */
public final class Comparison {
  private static final double[] NONE = new double[0];

  /**
   * The results.
   *
   * @param deviation the training cells' standard deviation about each node's mean, which a noise
   *     level multiplies
   */
  public record Outcome(
      int nodes,
      long trainingSignals,
      long testSignals,
      double deviation,
      int[] sparsities,
      double[] noiseLevels,
      List<MethodResult> standings) {}

  private final Partitions<Signals> training;
  private final Training.Inputs inputs;
  private final Settings given;
  private final Training.Plan plan;
  private final Log log;
  private final SignalSummary survey;
  private final Problem problem;
  private final Settings resolved;
  private final TestSignals test;
  private final boolean gappy;
  private final int[] sparsities;
  private final double[] levels;

  private Comparison(
      Partitions<Signals> training,
      Partitions<Signals> later,
      Training.Inputs inputs,
      Settings given,
      Training.Plan plan,
      Log log,
      Scope scope) {
    this.training = training;
    this.plan = plan;
    this.inputs = inputs;
    this.given = given;
    this.log = log;
    int size = inputs.nodes().size();
    survey = SignalSummary.of(training, size);
    int[] unseen = survey.emptyNodes();
    Partitions<Signals> testing = later.map((partition, part) -> part.without(unseen));
    SignalSummary tested = SignalSummary.of(testing, size);
    long cells = tested.count() * size - tested.missing();
    if (survey.count() < 2 || cells == 0) {
      throw BadInputException.of(
          "A comparison needs 2 training signals and a test signal with values, and has %d and %d.",
          survey.count(), cells == 0 ? 0 : tested.count());
    }
    Scaling scaling = survey.scaling(true);
    Defaults.checkAtoms(given, size, survey.count());
    problem =
        new Problem(
            arranged(training, survey, scaling, given, scope),
            null,
            inputs.nodes(),
            scaling,
            inputs.given(),
            null);
    resolved =
        Defaults.resolve(given, DataShape.of(problem))
            .with(LearningSettings.METHOD, LearningMethod.GEMS);
    test =
        new TestSignals(
            arranged(testing, tested, scaling, given, scope),
            scaling,
            cells,
            given.get(LearningSettings.SEED));
    gappy = survey.missing() + tested.missing() > 0;
    sparsities = CompareSettings.sparsities(given, resolved.get(LearningSettings.SPARSITY));
    levels = CompareSettings.noiseLevels(given);
  }

  /** Compares on signals that {@link CompareSettings#TEST_SHARE} splits. */
  public static Outcome run(
      Partitions<Signals> all, Training.Inputs inputs, Settings given, Log log) {
    return run(all, null, inputs, given, log);
  }

  /** Compares on a given split, or on a share of the signals if {@code test} is null. */
  public static Outcome run(
      Partitions<Signals> signals,
      @Nullable Partitions<Signals> test,
      Training.Inputs inputs,
      Settings given,
      Log log) {
    return run(signals, test, inputs, given, Training.Plan.AS_GIVEN, log);
  }

  /** The same, under a plan, which may refuse a method that would not fit the memory. */
  public static Outcome run(
      Partitions<Signals> signals,
      @Nullable Partitions<Signals> test,
      Training.Inputs inputs,
      Settings given,
      Training.Plan plan,
      Log log) {
    try (Scope scope = new Scope()) {
      boolean inTime =
          given.is(TimeSettings.TIME, "rows")
              || (inputs.times() != null && given.is(TimeSettings.TIME, "auto"));
      // Every method is judged on single rows, so time only decides the split.
      Settings settings = given.without(TimeSettings.TIME).without(TimeSettings.PERIOD);
      if (inTime && given.is(LearningSettings.SPLIT, "auto")) {
        settings = settings.with(LearningSettings.SPLIT, "time");
      }
      RowSplit split =
          test == null
              ? split(tame(signals), inputs, settings, given.is(TimeSettings.TIME, "auto"), scope)
              : new RowSplit(scope.cache(tame(signals)), tame(test));
      return new Comparison(
              split.kept(), split.taken(), inputs.withTimes(null), settings, plan, log, scope)
          .outcome();
    }
  }

  /** No method learns from a wild cell, or is judged on one. */
  private static Partitions<Signals> tame(Partitions<Signals> signals) {
    return signals.map((partition, part) -> WildCells.in(part).blanked());
  }

  private static RowSplit split(
      Partitions<Signals> all,
      Training.Inputs inputs,
      Settings given,
      boolean byLabels,
      Scope scope) {
    SignalSummary survey = SignalSummary.of(all, inputs.nodes().size());
    double share = given.get(CompareSettings.TEST_SHARE) + 1e-15; // So that no product rounds down.
    Timeline times =
        byLabels && inputs.times() != null ? inputs.times() : Timeline.ofRows(survey.count());
    BitSet latest = times.last((long) (survey.count() * share));
    RowSplit.Rule rule =
        given.is(LearningSettings.SPLIT, "time")
            ? row -> latest.get((int) row)
            : row -> (long) ((row + 1) * share) > (long) (row * share);
    return RowSplit.of(all, survey.counts(), rule, scope);
  }

  private static Dataset arranged(
      Partitions<Signals> raw, SignalSummary survey, Scaling scaling, Settings given, Scope scope) {
    return Partitioning.arrange(
        raw,
        survey,
        scaling,
        Partitioning.partitions(given, scaling.mean().length, survey.count()),
        scope);
  }

  private Outcome outcome() {
    List<Contender> contenders = CompareSettings.contenders(given);
    List<MethodResult> standings = new ArrayList<>();
    for (Contender contender : contenders) {
      log.say("%s (%d of %d)", contender.title(), standings.size() + 1, contenders.size());
      try {
        standings.add(
            switch (contender) {
              case PCA, WIENER, TIKHONOV -> linear(contender);
              case DENOISE ->
                  denoiser(standings.isEmpty() ? dictionary(Contender.DEFAULT) : standings.get(0));
              default -> dictionary(contender);
            });
      } catch (Exception failure) { // Spark wraps an executor's refusal in a checked exception.
        Optional<Throwable> refusal =
            Stream.<Throwable>iterate(failure, Objects::nonNull, Throwable::getCause)
                .filter(BadInputException.class::isInstance)
                .findFirst();
        if (refusal.isEmpty()) {
          throw failure;
        }
        String reason = String.valueOf(refusal.get().getMessage());
        log.say("  left out: %s", reason);
        standings.add(MethodResult.refused(contender, reason));
      }
    }
    return new Outcome(
        inputs.nodes().size(),
        survey.count(),
        test.signals().count(),
        problem.scaling().scale(),
        sparsities,
        levels,
        standings);
  }

  private MethodResult linear(Contender contender) {
    return gappy
        ? MethodResult.refused(contender, "It needs signals without missing cells.")
        : new LinearComparison(problem, resolved, test).run(contender, sparsities, levels);
  }

  private MethodResult dictionary(Contender contender) {
    Settings settings = contender.settings(given, resolved.get(LearningSettings.SPARSITY));
    if (contender != Contender.DEFAULT && resolved.isLocal()) {
      settings = withinReach(settings);
    }
    long start = System.nanoTime();
    if (contender.regularised()) {
      settings = RegulariserSearch.choose(training, survey, inputs, settings, plan, log);
    }
    long searched = System.nanoTime();
    Model model = Training.run(training, inputs, settings, plan, Log.SILENT);
    double seconds = (System.nanoTime() - searched) / 1e9;
    Approximator approximator = new Approximator(model);
    Scaling scaling = problem.scaling();
    List<Estimator> fits =
        IntStream.concat(
                Arrays.stream(sparsities),
                Arrays.stream(levels).mapToInt(level -> model.sparsity()))
            .map(terms -> Math.min(terms, model.atoms().columns()))
            .<Estimator>mapToObj(
                terms ->
                    signals ->
                        scaling.apply(approximator.reconstruct(scaling.undo(signals), terms, 0)))
            .toList();
    double[] errors =
        test.errors(
            fits,
            DoubleStream.concat(Arrays.stream(new double[sparsities.length]), Arrays.stream(levels))
                .toArray());
    return new MethodResult(
        contender,
        Arrays.copyOf(errors, sparsities.length),
        Arrays.copyOfRange(errors, sparsities.length, errors.length),
        model.storedNumbers(),
        seconds,
        contender.regularised() ? (searched - start) / 1e9 : 0,
        describe(model),
        model);
  }

  /** Local atoms may be more than the signals, in all and for each signal. A rival's may not. */
  private Settings withinReach(Settings rival) {
    if (!rival.method().startsFromSignals()) {
      return rival;
    }
    long most =
        rival.has(LearningSettings.ATOMS)
            ? Defaults.mostAtoms(rival, problem.fit().size(), survey.count())
            : survey.count();
    Settings cut = rival;
    for (Setting<Integer> each : List.of(LearningSettings.ATOMS, LearningSettings.SPARSITY)) {
      cut = rival.getOr(each, 0) > most ? cut.with(each, (int) most) : cut;
    }
    return cut;
  }

  /** The default model again, as {@code gems denoise} uses it when told the noise level. */
  private MethodResult denoiser(MethodResult trained) {
    Model model = trained.model();
    if (model == null) {
      return MethodResult.refused(Contender.DENOISE, trained.note());
    }
    Denoiser denoiser = new Denoiser(model);
    Scaling scaling = problem.scaling();
    List<Estimator> estimators =
        Arrays.stream(levels)
            .<Estimator>mapToObj(
                level ->
                    signals ->
                        scaling.apply(
                            denoiser.denoise(scaling.undo(signals), level * scaling.scale())))
            .toList();

    return new MethodResult(
        Contender.DENOISE,
        NONE,
        test.errors(estimators, levels),
        model.storedNumbers() + Calibration.storedNumbers(model),
        trained.seconds(),
        0,
        "the default model with its parts for denoising, told the noise level",
        model);
  }

  private static String describe(Model model) {
    Settings used = model.settings();
    List<String> words =
        new ArrayList<>(List.of("K " + model.atoms().columns(), "T " + model.sparsity()));
    if (!used.method().isDense()) {
      words.add("P " + used.get(LearningSettings.ATOM_SPARSITY));
      words.add(used.get(LearningSettings.BASIS) + " basis");
      words.add(used.isLocal() ? "local atoms" : "global atoms");
    }
    if (used.method().isRegularised()) {
      words.add("alpha " + used.get(LearningSettings.ALPHA));
      words.add("beta " + used.get(LearningSettings.BETA));
    }
    words.add(used.get(LearningSettings.CENTER) ? "centred" : "not centred");
    words.add(model.history().size() + " iterations");
    return String.join(", ", words);
  }
}
