package gems.cli;

import gems.data.Shared;
import gems.model.Model;
import gems.spark.SparkPartitions;
import gems.tasks.Inpainter;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;

/** Writes the signals with their gaps filled. */
@CommandLine.Command(
    name = "inpaint",
    description = "Fill empty cells, and leave the others as they are.",
    footer = {
      "",
      "Example:",
      "  gems inpaint --model model --signals gappy.csv --output filled.csv"
    })
final class InpaintCommand extends TaskCommand {
  @Mixin PartFlags parts = new PartFlags();

  @Override
  Job prepare(Model model) {
    Inpainter inpainter = new Inpainter(model, parts.chosen());
    return (source, target, scope) -> {
      Shared<Inpainter> shared = scope.share(new SparkPartitions<>(source.signals()), inpainter);
      target.writeSignals(
          source, source.blocks().map(block -> block.with(shared.get().inpaint(block.signals()))));
    };
  }
}
