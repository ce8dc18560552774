package gems.cli;

import gems.data.Log;
import gems.data.Partitions;
import gems.data.Shared;
import gems.data.Signals;
import gems.model.Model;
import gems.spark.SparkPartitions;
import gems.tasks.Denoiser;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Writes the best estimate of the clean signals. */
@CommandLine.Command(
    name = "denoise",
    description = "Remove noise from signals, and fill their empty cells.",
    footer = {
      "",
      "Example:",
      "  gems denoise --model model --signals noisy.csv --output clean.csv --noise-sigma 1.5"
    })
final class DenoiseCommand extends TaskCommand {
  @Option(
      names = "--noise-sigma",
      paramLabel = "X",
      order = 30,
      description =
          "The noise's standard deviation, in the signals' units. Default: estimated from all of them.")
  @Nullable Double sigma;

  @Mixin PartFlags parts = new PartFlags();

  @Override
  Job prepare(Model model) {
    Denoiser denoiser = new Denoiser(model, parts.chosen());
    OptionalDouble given = sigma == null ? OptionalDouble.empty() : OptionalDouble.of(sigma);
    // Refuses a bad level, or a model that cannot estimate one, before Spark starts.
    denoiser.noise(Denoiser.Evidence.NONE, given);
    return (source, target, scope) -> {
      Partitions<Signals> signals = new SparkPartitions<>(source.signals());
      Shared<Denoiser> shared = scope.share(signals, denoiser);
      Denoiser.Noise noise = denoiser.noise(signals, given);
      target.writeSignals(
          source,
          source.blocks().map(block -> block.with(shared.get().denoise(block.signals(), noise))));
      Log result = out()::println;
      result.say(
          "noise sigma: %.5g (%s)", noise.sigma(), given.isPresent() ? "given" : "estimated");
      if (noise.added() < noise.sigma()) {
        log()
            .say(
                "These signals are noisier than the training signals by only %.3g, so the rest was taken to be in both.",
                noise.added());
      }
    };
  }
}
