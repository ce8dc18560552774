package gems.cli;

import gems.io.input.SignalSource;
import gems.io.output.TableWriter;
import java.io.IOException;
import picocli.CommandLine.Option;

/** {@code --output}, for a command that writes one table. */
final class Output {
  @Option(
      names = "--output",
      required = true,
      paramLabel = "PATH",
      order = 20,
      description = "Where to write: .csv or .csv.gz (one file), .parquet (a folder) or .npy.")
  String path = "";

  /** Checks the path. Call it before the work starts. */
  TableWriter open(Command command, SignalSource input) throws IOException {
    return TableWriter.at(path, command.hadoop()).apartFrom(input);
  }
}
