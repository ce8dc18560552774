package gems.train;

import gems.data.BadInputException;
import gems.data.Block;
import gems.data.Dataset;
import gems.data.Log;
import gems.data.Partitions;
import gems.data.Quoted;
import gems.data.Scope;
import gems.data.Shared;
import gems.data.Signals;
import gems.graph.Graph;
import gems.graph.NodeChanges;
import gems.graph.Nodes;
import gems.learn.HeldOut;
import gems.learn.Problem;
import gems.model.Checkpoints;
import gems.model.Model;
import gems.model.Scaling;
import gems.settings.GraphSettings;
import gems.settings.LearningSettings;
import gems.settings.PaperSettings;
import gems.settings.Setting;
import gems.settings.Settings;
import gems.settings.TaskSettings;
import gems.settings.TimeSettings;
import gems.time.Timeline;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * From raw signals to a finished model, in memory or on executors.
 *
 * <p>Some signals are held out to tune, to stop, to judge graphs and to calibrate. Wild cells are
 * missing throughout.
 */
public final class Training {
  /** Every setting that training takes. */
  public static final List<Setting<?>> SETTINGS =
      Stream.of(
              LearningSettings.ALL,
              TimeSettings.ALL,
              TaskSettings.ALL,
              GraphSettings.ALL,
              PaperSettings.ALL)
          .flatMap(List::stream)
          .toList();

  /** The fact that gives the RMSE on the held-out signals, before any learning from them. */
  public static final String HELD_OUT_ERROR = "heldOutError";

  /** The fact that gives the signals' root-mean-square departure from each node's mean. */
  public static final String SPREAD = "spread";

  /** A problem with signals held out, and its {@link LateNodes}. */
  private record Split(Problem problem, int[] late) {}

  /**
   * What training takes beside signals and settings.
   *
   * @param given the user's graph over the nodes
   * @param manifold the user's graph over the input's rows
   * @param initial a model to start from
   * @param checkpoints opens the run's checkpoints, given a digest of its data and settings
   * @param times those of the signals' labels, if they are times
   */
  public record Inputs(
      Nodes nodes,
      @Nullable Graph given,
      @Nullable Graph manifold,
      @Nullable Model initial,
      Function<String, Checkpoints> checkpoints,
      @Nullable Timeline times) {
    /** For signals without times. */
    public Inputs(
        Nodes nodes,
        @Nullable Graph given,
        @Nullable Graph manifold,
        @Nullable Model initial,
        Function<String, Checkpoints> checkpoints) {
      this(nodes, given, manifold, initial, checkpoints, null);
    }

    /** The same for signals with other times, or none. */
    public Inputs withTimes(@Nullable Timeline other) {
      return new Inputs(nodes, given, manifold, initial, checkpoints, other);
    }

    /** Nodes, and perhaps a graph over them. */
    public static Inputs of(Nodes nodes, @Nullable Graph given) {
      return new Inputs(nodes, given, null, null, digest -> Checkpoints.NONE);
    }
  }

  /** Fits a run to the memory that there is, or refuses it, before any learning. */
  public interface Plan {
    /** Refuses nothing, and keeps the partitions. */
    Plan AS_GIVEN = (resolved, load, fixed) -> resolved.get(LearningSettings.PARTITIONS);

    /**
     * The number of partitions to use.
     *
     * @param fixed whether the number in the settings has to stay
     */
    int fit(Settings resolved, Workload load, boolean fixed);
  }

  private final @Nullable WarmStart warm;
  private final Checkpoints checkpoints;
  private final Log log;

  private Training(@Nullable WarmStart warm, Checkpoints checkpoints, Log log) {
    this.warm = warm;
    this.checkpoints = checkpoints;
    this.log = log;
  }

  /** Trains a model. The signals are read twice, or three times if they have wild cells. */
  public static Model run(Partitions<Signals> raw, Inputs inputs, Settings asked, Log log) {
    return run(raw, inputs, asked, Plan.AS_GIVEN, log);
  }

  /** The same, under a plan. */
  public static Model run(
      Partitions<Signals> raw, Inputs inputs, Settings asked, Plan plan, Log log) {
    int size = inputs.nodes().size();
    WarmStart warm =
        inputs.initial() == null
            ? null
            : new WarmStart(inputs.initial(), inputs.nodes(), inputs.given(), asked);
    Settings given = asked;
    if (warm != null) {
      given = WarmStartSettings.settings(asked, warm.earlier(), size);
      log.say(
          "starting from a model with %d of these nodes; %d added, %d removed",
          warm.sharedNodes(),
          size - warm.sharedNodes(),
          warm.earlier().nodes().size() - warm.sharedNodes());
    }
    Settings digested = given;
    if (warm != null) {
      if (!given.has(LearningSettings.LOCAL) && Defaults.allowsLocal(given, size)) {
        log.say("the atoms stay global, like that model's; {local} would make them local");
      }
      given = given.withDefault(LearningSettings.LOCAL, false);
    }
    Defaults.check(given, size);
    if (warm != null) {
      new NodeChanges(inputs.nodes().ids(), "the signals", warm.earlier().nodes().ids())
          .warnOfCase(log);
    }
    TrainingSignals signals = TrainingSignals.of(raw, size);
    SignalSummary survey = signals.summary();
    long count = survey.count();
    Timeline times = Timeline.chosen(given, inputs.times(), count);
    Timeline.period(given, times);
    Scaling scaling = scaling(survey, given, warm);
    if (warm == null) {
      Defaults.checkAtoms(given, size, count);
    }
    DataShape extent = DataShape.of(inputs.nodes(), inputs.given(), count);
    Settings resolved = Defaults.resolve(given, extent);
    int first = Partitioning.forLearning(resolved, size, count);
    Settings planned = resolved.with(LearningSettings.PARTITIONS, first);

    int partitions =
        plan.fit(
            planned,
            Workload.of(survey, inputs.given(), planned, times != null),
            given.has(LearningSettings.PARTITIONS));
    // Checkpoints know a run by the large partitions, doubled as often as the plan did these.
    int large = Partitioning.partitions(given, size, count) * (partitions / first);
    String digest =
        RunDigest.of(
            signals.givenSummary(), inputs, digested.with(LearningSettings.PARTITIONS, large));
    Training training;
    try {
      training = new Training(warm, inputs.checkpoints().apply(digest), log);
    } catch (BadInputException refusal) {
      // The checkpoint may be this run's after all, from a time when it inherited more.
      Settings older = warm == null ? asked : WarmStartSettings.ofFormat1(asked, warm.earlier());
      if (older.equals(asked)) {
        throw refusal;
      }
      return run(raw, inputs, older, plan, log);
    }
    given = training.withKindOfAtoms(given);
    boolean local = given.getOr(LearningSettings.LOCAL, resolved.isLocal());
    partitions = local == resolved.isLocal() ? partitions : large;
    given = given.with(LearningSettings.PARTITIONS, partitions);

    if (signals.wild() > 0 && training.saved().filter(signals::spoiled).isPresent()) {
      log.say(
          "Warning: the checkpoint learned from the wild cells, so this run does too. Delete it to leave them out.");
      signals = signals.asGiven();
      survey = signals.summary();
      scaling = scaling(survey, given, warm);
    }

    try (Scope scope = new Scope()) {
      Dataset all = Partitioning.arrange(signals.signals(), survey, scaling, partitions, scope);
      Problem whole =
          new Problem(all, null, inputs.nodes(), scaling, inputs.given(), inputs.manifold());
      log.say(
          "%d signals on %d nodes in %d partitions; kernels on the executors: %s",
          count, size, partitions, survey.kernels());
      given = training.withSplit(given, times);
      Holdout holdout = Holdout.of(count, given).along(times);
      Split parts = training.split(whole, holdout, survey, given, scope);
      // Local atoms learn at the nodes, so one cache serves every step, unless gaps change them.
      Problem withGaps =
          local && survey.missing() == 0 ? parts.problem().cached(scope) : parts.problem();
      TimeTraining inTime = TimeTraining.of(whole, times, survey.missing() > 0, given, scope, log);
      UnaryOperator<Problem> fill =
          survey.missing() > 0
              ? GapFilling.of(whole, inTime, given, scope, log)
              : problem -> problem;
      Problem split = fill.apply(withGaps);
      Settings tuned = Tuner.choose(split, given, log);
      Settings chosen = warm == null ? TreeChoice.choose(split, tuned, extent, log) : tuned;
      Settings settings = Defaults.withVariations(Defaults.resolve(chosen, extent), size, count);
      plan.fit(settings, Workload.of(survey, inputs.given(), settings, times != null), true);
      LearningRuns runs = new LearningRuns(warm, training.checkpoints, log);
      LearningRuns.Trained trained =
          inTime != null && settings.get(TimeSettings.ONLY_FILLS)
              ? runs.briefly(split, settings)
              : runs.train(whole, withGaps, split, fill, settings, scope);
      Model model =
          inTime == null ? trained.last() : inTime.complete(trained.pilot(), trained.last());
      return signals
          .recordIn(model, training.unseen(survey, parts.late(), whole))
          .withSettings(
              withAllDefaults(
                  model.settings().with(LearningSettings.SPLIT, given.get(LearningSettings.SPLIT))))
          .withFact("signals", count)
          .withFact("heldOutSignals", count - split.fit().count())
          .withFact(SPREAD, Math.sqrt(survey.spread() / survey.cells()))
          .withFact(Model.LEAST_VALUE, survey.least())
          .withFact("missingCells", survey.missing())
          .withFact("dataDigest", Long.toHexString(signals.givenSummary().digest()));
    }
  }

  private static Scaling scaling(SignalSummary survey, Settings given, @Nullable WarmStart warm) {
    boolean centred = given.get(LearningSettings.CENTER);
    return warm != null && centred ? warm.keepMeans(survey.scaling(true)) : survey.scaling(centred);
  }

  private Optional<Model> saved() {
    return checkpoints.latest("pilot").or(() -> checkpoints.latest("final"));
  }

  /** The nodes that the finished dictionary has seen no value for. */
  private int[] unseen(SignalSummary survey, int[] late, Problem whole) {
    if (late.length == 0 || LearningRuns.refits(whole.fit())) {
      return survey.emptyNodes();
    }
    log.say(
        "Warning: only the held-out signals have values for %s, which the model will pass through and not score. To learn from those too, give {split} random.",
        Quoted.list(Arrays.stream(late).mapToObj(whole.nodes().ids()::get).toList()));
    return IntStream.concat(Arrays.stream(survey.emptyNodes()), Arrays.stream(late))
        .sorted()
        .toArray();
  }

  /** A resumed run keeps its own kind of atoms, which once were never local. */
  private Settings withKindOfAtoms(Settings given) {
    return saved()
        .map(saved -> given.with(LearningSettings.LOCAL, saved.settings().isLocal()))
        .orElse(given);
  }

  /** Settles the split. A resumed run keeps its own, which once was random unless it was given. */
  private Settings withSplit(Settings given, @Nullable Timeline times) {
    if (!given.is(LearningSettings.SPLIT, "auto")) {
      return given;
    }
    boolean byTime =
        times != null
            && checkpoints
                .latest("pilot")
                .map(saved -> saved.settings().is(LearningSettings.SPLIT, "time"))
                .orElse(true);
    return given.with(LearningSettings.SPLIT, byTime ? "time" : "random");
  }

  /**
   * Holds signals out, and centres all of them on the means of the others. Nothing is held out if
   * that would leave either part without a value.
   */
  private Split split(
      Problem whole, Holdout holdout, SignalSummary survey, Settings settings, Scope scope) {
    Problem split = holdout.split(whole, scope);
    HeldOut heldOut = split.heldOut();
    if (heldOut == null) {
      return new Split(whole, new int[0]);
    }
    Partitions<Block> blocks = heldOut.observed().blocks();
    Shared<Scaling> scaling = scope.share(blocks, whole.scaling());
    SignalSummary held =
        SignalSummary.of(
            blocks.map((partition, block) -> scaling.get().undo(block.values())),
            whole.nodes().size());
    int[] late = survey.nodesOnlyIn(held);
    if (held.cells() == Arrays.stream(late).mapToDouble(node -> held.observed()[node]).sum()) {
      log.line("Warning: no signals are held out, as they or the others would have no values.");
      return new Split(whole, new int[0]);
    }
    split = LateNodes.hidden(late, split);
    if (!settings.get(LearningSettings.CENTER)) {
      return new Split(split, late);
    }
    Scaling own = new Scaling(survey.meanWithout(held), whole.scaling().scale());
    // A checkpoint's atoms describe departures from its own means.
    Scaling centre =
        checkpoints
            .latest("pilot")
            .map(Model::scaling)
            .orElse(warm == null ? own : warm.keepMeans(own));
    return new Split(Centring.about(centre.mean(), split, scope), late);
  }

  /** A stored model names every value, so that it means the same when a default changes. */
  private static Settings withAllDefaults(Settings settings) {
    Settings all = settings;
    for (Setting<?> setting : SETTINGS) {
      if (!all.has(setting) && setting.fallback() != null) {
        all = all.withText(setting, String.valueOf(setting.fallback()));
      }
    }
    return all;
  }
}
