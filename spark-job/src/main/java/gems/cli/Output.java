package gems.cli;

import gems.io.fs.Location;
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
      description = "Where to write: .csv, .csv.gz, .parquet (a folder), .npy or table:NAME.")
  String path = "";

  /** Checks the path. Call it before the work starts. */
  TableWriter open(Command command, SignalSource input) throws IOException {
    return TableWriter.at(path, command.hadoop()).apartFrom(input);
  }

  /** Checks the path that another flag gives for a second table. */
  TableWriter beside(Command command, SignalSource input, String flag, String other)
      throws IOException {
    Location place = Location.of(other, command.hadoop());
    if (place.path().equals(Location.of(path, command.hadoop()).path())) {
      throw place.refuse("is also the output. Choose another place for %s.", flag);
    }
    return TableWriter.at(place).apartFrom(input);
  }
}
