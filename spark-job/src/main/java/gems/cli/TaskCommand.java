package gems.cli;

import gems.data.Scope;
import gems.io.input.SignalSource;
import gems.io.output.TableWriter;
import gems.model.Model;
import gems.spark.CodingPlan;
import java.io.IOException;
import picocli.CommandLine.Mixin;

/** A command that applies a model to signals and writes one table. */
abstract class TaskCommand extends Command {
  @Mixin ModelInput stored = new ModelInput();

  @Mixin SignalInput signals = new SignalInput();
  @Mixin Output output = new Output();

  /** The work on Spark. */
  interface Job {
    void run(SignalSource source, TableWriter target, Scope scope) throws IOException;
  }

  /** Checks the command's own flags against the model, before any signal is read. */
  abstract Job prepare(Model model);

  /** The atoms that each signal is sure to be coded with. */
  int atomsPerSignal(Model model) {
    return model.sparsity();
  }

  @Override
  final void execute() throws IOException {
    Model model = stored.load(this);
    Job job = prepare(model);
    SignalSource source = signals.open(this, model);
    CodingPlan.check(spark(), model, atomsPerSignal(model), source.signals().getNumPartitions());
    TableWriter target = output.open(this, source);
    try (Scope scope = new Scope()) {
      job.run(source, target, scope);
    }
    log().say("Wrote %s.", output.path);
  }
}
