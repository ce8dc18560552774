package gems.cli;

import gems.io.store.ModelStore;
import gems.model.Model;
import java.io.IOException;
import picocli.CommandLine.Option;

/** {@code --model}, for the commands that read one. */
final class ModelInput {
  @Option(
      names = "--model",
      required = true,
      paramLabel = "DIR",
      order = 1,
      description = "The model's folder.")
  String path = "";

  Model load(Command command) throws IOException {
    return ModelStore.load(path, command.hadoop());
  }
}
