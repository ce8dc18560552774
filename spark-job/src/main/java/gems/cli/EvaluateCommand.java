package gems.cli;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import gems.data.BadInputException;
import gems.data.Log;
import gems.data.Partitions;
import gems.data.Shared;
import gems.data.Signals;
import gems.io.fs.Location;
import gems.io.input.SignalSource;
import gems.model.Model;
import gems.spark.CodingPlan;
import gems.spark.SparkPartitions;
import gems.tasks.Approximator;
import gems.tasks.Errors;
import gems.tasks.TrustedCells;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Prints a model's approximation errors. */
@CommandLine.Command(
    name = "evaluate",
    description = "Measure how well a model approximates signals.",
    footer = {
      "",
      "Example:",
      "  gems evaluate --model model --signals test.csv --sparsity 1,3,7 --json"
    })
final class EvaluateCommand extends Command {
  @Mixin SignalInput signals = new SignalInput();

  @Mixin ModelInput stored = new ModelInput();

  @Option(
      names = "--sparsity",
      split = ",",
      paramLabel = "T",
      order = 21,
      description = "Atoms per signal; several, with commas. Default: the model's.")
  int @Nullable [] sparsities;

  @Option(names = "--json", order = 22, description = "Print JSON in place of a table.")
  boolean json;

  @Option(
      names = "--output",
      paramLabel = "FILE",
      order = 23,
      description = "Also write the JSON to this file.")
  @Nullable String output;

  @Option(
      names = "--common-nodes",
      order = 24,
      description = "Measure on the nodes that the signals share with the model, however few.")
  boolean commonNodes;

  @Override
  void execute() throws IOException {
    Model model = stored.load(this);
    Approximator approximator = new Approximator(model);
    int[] asked =
        sparsities == null
            ? new int[] {model.sparsity()}
            : Arrays.stream(sparsities).map(each -> approximator.sparsity(each, 0)).toArray();
    SignalSource source =
        commonNodes
            ? signals
                .open(this)
                .onCommonNodes(model.nodes().ids(), new TrustedCells(model).precedent())
            : signals.open(this, model);
    Partitions<Signals> parts = new SparkPartitions<>(source.signals());
    CodingPlan.check(spark(), model, Arrays.stream(asked).max().orElseThrow(), parts.count());
    Errors errors;
    try (Shared<Approximator> shared = parts.share(approximator)) {
      errors =
          parts.map((partition, part) -> shared.get().errors(part, asked)).reduce(Errors::merge);
    }
    if (errors.cells() == 0) {
      throw BadInputException.of("%s: there is no value to measure on.", source.name());
    }
    String text = toJson(errors, asked, source.commonNodes());
    if (output != null) {
      Location.of(output, hadoop())
          .write(stream -> stream.write((text + "\n").getBytes(StandardCharsets.UTF_8)));
    }
    if (json) {
      out().println(text);
    } else {
      printTable(errors, asked, source.commonNodes());
    }
  }

  private static String toJson(Errors errors, int[] asked, int nodes) {
    ObjectNode root =
        new ObjectMapper().createObjectNode().put("signals", errors.signals()).put("nodes", nodes);
    ArrayNode rows = root.putArray("errors");
    for (int i = 0; i < asked.length; i++) {
      rows.addObject()
          .put("sparsity", asked[i])
          .put("rmse", errors.rmse(i))
          .put("relativeError", errors.relative(i));
    }
    return root.toString();
  }

  private void printTable(Errors errors, int[] asked, int nodes) {
    Log result = out()::println;
    result.say("%d signals on %d nodes", errors.signals(), nodes);
    result.say("%8s %12s %12s", "sparsity", "RMSE", "relative");
    for (int i = 0; i < asked.length; i++) {
      result.say("%8d %12.5g %12.5g", asked[i], errors.rmse(i), errors.relative(i));
    }
  }
}
