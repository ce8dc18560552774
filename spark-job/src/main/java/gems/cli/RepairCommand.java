package gems.cli;

import gems.data.BadInputException;
import gems.data.Partitions;
import gems.data.Scope;
import gems.data.Signals;
import gems.io.input.LabelledSignals;
import gems.io.input.SignalSource;
import gems.io.output.TableWriter;
import gems.io.store.ModelStore;
import gems.model.Model;
import gems.settings.GraphSettings;
import gems.settings.LearningSettings;
import gems.settings.Setting;
import gems.settings.Settings;
import gems.settings.TimeSettings;
import gems.spark.SparkPartitions;
import gems.spark.SparkTraining;
import gems.tasks.Bounds;
import gems.tasks.Repairer;
import gems.tasks.TimeUse;
import gems.time.Timeline;
import gems.train.Training;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** A command that repairs signals, with a stored model or with one that it learns from them. */
abstract class RepairCommand extends Command {
  @Option(
      names = "--model",
      paramLabel = "DIR",
      order = 1,
      description = "The model's folder. Default: learn from the signals.")
  @Nullable String stored;

  @Mixin SignalInput signals = new SignalInput();
  @Mixin GraphInput graph = new GraphInput();
  @Mixin Output output = new Output();

  @Option(
      names = "--errors",
      paramLabel = "PATH",
      order = 21,
      description = "Where to write each cell's standard error.")
  @Nullable String errors;

  @Option(
      names = "--bounds",
      paramLabel = "LOW,HIGH",
      order = 22,
      description =
          "Limits for estimates; either may be empty. Default: not below 0, if the data never are.")
  @Nullable String bounds;

  @Mixin PartFlags parts = new PartFlags();

  /**
   * Refuses the command's own flags, before any signal is read. The model is null if it is to be
   * learned.
   */
  void check(@Nullable Model model) {}

  /** The settings to learn a model with, where none is given. */
  Settings forLearning(Settings given) {
    return given;
  }

  abstract Repairer.Outcome repair(Repairer.Job job);

  /** Says what was found, once the results are written. */
  void conclude(Repairer.Outcome outcome) {}

  @Override
  final List<Setting<?>> declaredSettings() {
    return Stream.<List<Setting<?>>>of(
            TimeSettings.ALL,
            List.of(LearningSettings.SEED.rare(), LearningSettings.PARTITIONS),
            GraphSettings.ALL)
        .flatMap(List::stream)
        .toList();
  }

  @Override
  final void execute() throws IOException {
    Settings settings = settings();
    Bounds limits = bounds == null ? Bounds.USUAL : Bounds.parse(bounds);
    if (parts.parts != null && settings.is(TimeSettings.TIME, "rows")) {
      throw new BadInputException(
          "--parts chooses among the estimates that treat each row by itself. Give it or --time rows, not both.");
    }
    Model model = stored == null ? null : ModelStore.load(stored, hadoop());
    check(model);
    GraphInput.Given given =
        model == null ? graph.read(this, signals, settings) : open(model, settings);
    SignalSource source = given.signals();
    TableWriter target = output.open(this, source);
    TableWriter errorTarget = errorTarget(source);

    try (Scope scope = new Scope()) {
      Partitions<LabelledSignals> blocks = scope.cache(new SparkPartitions<>(source.blocks()));
      Partitions<Signals> values = blocks.map((partition, block) -> block.signals());
      Timeline labelled =
          model == null ? signals.times(this, source, () -> blocks, settings) : null;
      if (model == null) {
        Training.Inputs inputs =
            Training.Inputs.of(given.nodes(), given.graph()).withTimes(labelled);
        model =
            SparkTraining.train(SparkPartitions.rdd(values), inputs, forLearning(settings), log());
      }
      Timeline times =
          parts.parts != null
              ? null
              : TimeUse.of(
                  model,
                  settings,
                  () ->
                      stored == null
                          ? labelled
                          : signals.times(this, source, () -> blocks, settings),
                  () -> values.map((partition, part) -> (long) part.count()).reduce(Long::sum),
                  log());
      Repairer.Request request = new Repairer.Request(times, limits, errors != null);
      Repairer.Outcome outcome =
          repair(new Repairer(model, parts.chosen()).on(values, request, scope, log()));
      Partitions<Repairer.Repaired> repaired =
          errorTarget == null ? outcome.signals() : scope.cache(outcome.signals());
      target.writeSignals(
          source,
          SparkPartitions.rdd(blocks.zip(repaired, (block, done) -> block.with(done.values()))));
      if (errorTarget != null) {
        errorTarget.writeSignals(
            source,
            SparkPartitions.rdd(
                blocks.zip(repaired, (block, done) -> block.withErrors(done.errors()))));
      }
      conclude(outcome);
    }
    log().say("Wrote %s%s.", output.path, errors == null ? "" : " and " + errors);
  }

  /** The signals for a stored model. A shared config file may well name what only learning uses. */
  private GraphInput.Given open(Model model, Settings settings) {
    TimeUse.check(model, settings);
    if (settings.has(TimeSettings.PERIOD)) {
      log().line("Warning: --period is ignored, as the model has its own. Give it to train.");
    }
    return new GraphInput.Given(signals.open(this, model), model.nodes(), null, false);
  }

  private @Nullable TableWriter errorTarget(SignalSource source) throws IOException {
    return errors == null ? null : output.beside(this, source, "--errors", errors).asFloats();
  }
}
