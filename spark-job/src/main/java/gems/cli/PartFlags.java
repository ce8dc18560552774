package gems.cli;

import gems.tasks.Part;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** {@code --parts}: which parts of a model an estimate may draw on. */
final class PartFlags {
  @Option(
      names = "--parts",
      split = ",",
      paramLabel = "PART",
      order = Help.RARE,
      description =
          "Treat each row by itself, with only these of: dictionary, gaussian, exemplars, markov.")
  @Nullable List<Part> parts;

  Set<Part> chosen() {
    return parts == null ? Part.ALL : Set.copyOf(parts);
  }
}
