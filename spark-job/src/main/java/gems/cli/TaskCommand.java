package gems.cli;

import gems.data.Scope;
import gems.io.ModelStore;
import gems.io.SignalSource;
import gems.io.Tables;
import gems.learn.Model;
import java.io.IOException;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** A command that applies a model to signals and writes one table. */
abstract class TaskCommand extends Command {
  @Option(
      names = "--model",
      required = true,
      paramLabel = "DIR",
      order = 1,
      description = "The model's folder.")
  String modelPath = "";

  @Mixin SignalInput signals = new SignalInput();
  @Mixin Output output = new Output();

  /** The work on Spark. */
  interface Job {
    void run(SignalSource source, Tables target, Scope scope) throws IOException;
  }

  /** Checks the command's own flags against the model, before any signal is read. */
  abstract Job prepare(Model model);

  @Override
  final void execute() throws IOException {
    Model model = ModelStore.load(modelPath, hadoop());
    Job job = prepare(model);
    SignalSource source = signals.open(this, model.nodes().ids());
    Tables target = output.open(this, source);
    try (Scope scope = new Scope()) {
      job.run(source, target, scope);
    }
    log().say("Wrote %s.", output.path);
  }
}
