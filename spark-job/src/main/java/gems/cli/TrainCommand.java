package gems.cli;

import gems.data.Credentials;
import gems.data.Log;
import gems.graph.Graph;
import gems.io.fs.Location;
import gems.io.input.EdgeList;
import gems.io.input.SignalSource;
import gems.io.store.CheckpointStore;
import gems.io.store.ModelStore;
import gems.io.text.CellText;
import gems.io.text.ReadOptions;
import gems.model.Checkpoints;
import gems.model.Model;
import gems.report.Report;
import gems.settings.Setting;
import gems.settings.Settings;
import gems.spark.SparkTraining;
import gems.tasks.Calibration;
import gems.train.Defaults;
import gems.train.Training;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Learns a model and saves it. */
@CommandLine.Command(
    name = "train",
    description = "Learn a dictionary from signals, and save it as a model.",
    footer = {"", "Example:", "  gems train --signals signals.csv --nodes nodes.csv --model model"})
final class TrainCommand extends Command {
  private static final Setting<Boolean> REPORT =
      Setting.flag("report", true, "Write report.html into the model's folder.");

  @Mixin SignalInput signals = new SignalInput();
  @Mixin GraphInput graph = new GraphInput();

  @Option(
      names = "--model",
      required = true,
      paramLabel = "DIR",
      order = 20,
      description = "Where to save the model.")
  String target;

  @Option(names = "--overwrite", order = 21, description = "Replace a model that is there already.")
  boolean overwrite;

  @Option(
      names = "--checkpoint",
      paramLabel = "DIR",
      order = Help.RARE + 23,
      description = "Save progress here. A run that finds its own checkpoint resumes from it.")
  @Nullable String checkpoint;

  @Option(
      names = "--init-model",
      paramLabel = "DIR",
      order = Help.RARE + 24,
      description = "Start from this model. Nodes may have been added or removed since.")
  @Nullable String initialModel;

  @Option(
      names = "--manifold-edges",
      paramLabel = "FILE",
      order = Help.RARE + 25,
      description = "The graph between signals for --beta, as edges between their labels.")
  @Nullable String manifoldEdges;

  @Override
  List<Setting<?>> declaredSettings() {
    return Stream.concat(Training.SETTINGS.stream(), Stream.of(REPORT, Report.UNITS)).toList();
  }

  @Override
  void execute() throws IOException {
    Settings settings = settings().without(REPORT).without(Report.UNITS);
    ModelStore.checkWritable(target, overwrite, hadoop());
    Model initial = initialModel == null ? null : ModelStore.load(initialModel, hadoop());
    GraphInput.Given given = graph.read(this, signals, settings);
    SignalSource source = given.signals();
    Defaults.check(settings, given.nodes().size());
    Training.Inputs inputs =
        new Training.Inputs(
            given.nodes(),
            given.graph(),
            manifold(source, settings),
            initial,
            this::checkpoints,
            signals.times(this, source, settings));
    Model model = SparkTraining.train(source.signals(), inputs, settings, log());
    ModelStore.save(model, target, overwrite, hadoop());
    summarise(model);
    try {
      report(model, source);
    } catch (Exception e) {
      // Spark throws checked exceptions without declaring them.
      log().line(Credentials.hide("The model is saved, but its report failed: " + e.getMessage()));
    }
    suggest(model);
  }

  /** An earlier model's page goes first, so that it can never stand beside the wrong model. */
  private void report(Model model, SignalSource source) throws IOException {
    Location page = Location.of(target, hadoop()).child("report.html");
    page.fileSystem().delete(page.path(), false);
    if (settings().get(REPORT)) {
      byte[] html =
          Report.html(model, source, true, settings().getOr(Report.UNITS, ""), signals.dateFormat)
              .getBytes(StandardCharsets.UTF_8);
      page.write(stream -> stream.write(html));
      out().println("report: " + page);
    }
  }

  private Checkpoints checkpoints(String fingerprint) {
    return checkpoint == null
        ? Checkpoints.NONE
        : new CheckpointStore(checkpoint, fingerprint, hadoop());
  }

  private @Nullable Graph manifold(SignalSource source, Settings settings) throws IOException {
    if (manifoldEdges == null) {
      return null;
    }
    return EdgeList.read(manifoldEdges, ReadOptions.DEFAULT, hadoop(), log())
        .graph(source.labels(), settings, log());
  }

  private void summarise(Model model) {
    Log result = out()::println;
    result.say("model: %s", Location.of(target, hadoop()));
    result.say(
        "%s on %d nodes: %d atoms, %d per signal, %d stored numbers",
        model.settings().method(),
        model.nodes().size(),
        model.atoms().columns(),
        model.sparsity(),
        model.storedNumbers());
    if (Calibration.storedNumbers(model) > 0) {
      result.say(
          "parts for denoise, inpaint and score: %d stored numbers",
          Calibration.storedNumbers(model));
    }
    String heldOut = model.facts().get(Training.HELD_OUT_ERROR);
    double spread = Double.parseDouble(model.facts().getOrDefault(Training.SPREAD, "0"));
    if (heldOut == null) {
      result.say("no signals were held out, so the error on new ones is not known");
    } else {
      result.say("RMSE on held-out signals: %.5g", Double.parseDouble(heldOut));
    }
    result.say("spread of the signals: %.5g (the error of each node's mean alone)", spread);
    if (heldOut != null && spread > 0) {
      double share = Double.parseDouble(heldOut) / spread;
      result.say(
          "the error is %.3g%% of the spread%s",
          100 * share, share < 1 ? "" : ", so the model is no better than the means");
    }
  }

  private void suggest(Model model) {
    String folder = Credentials.hide(target);
    String flags = "--model " + CellText.forShell(folder) + " --signals NEW.csv";
    Log result = out()::println;
    result.say("next, with new signals:");
    result.say("  gems evaluate %s", flags);
    result.say("  gems encode %s --output codes.csv", flags);
    if (Calibration.covers(model)) {
      result.say("  gems denoise %s --output clean.csv", flags);
    }
  }
}
