package gems.cli;

import gems.io.input.SignalSource;
import gems.io.output.TableWriter;
import gems.model.Model;
import java.io.IOException;

@picocli.CommandLine.Command(
    name = "reconstruct",
    description = "Write each signal's approximation by a few atoms.",
    footer =
        "%nExample:%n  gems reconstruct --model model --signals signals.csv --output fitted.csv --sparsity 3")
final class ReconstructCommand extends ApproximatingCommand {
  @Override
  void write(Model model, Request request, SignalSource source, TableWriter target)
      throws IOException {
    target.writeSignals(
        source, source.blocks().map(block -> block.with(request.reconstruct(block.signals()))));
  }
}
