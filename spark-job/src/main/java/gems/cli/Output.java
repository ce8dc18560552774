package gems.cli;

import gems.io.SignalSource;
import gems.io.Tables;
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
  Tables open(Command command, SignalSource input) throws IOException {
    return Tables.at(path, command.hadoop()).apartFrom(input);
  }
}
