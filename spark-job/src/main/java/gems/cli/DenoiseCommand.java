package gems.cli;

import gems.data.Log;
import gems.model.Model;
import gems.tasks.Denoiser;
import gems.tasks.Repairer;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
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
final class DenoiseCommand extends RepairCommand {
  @Option(
      names = "--noise-sigma",
      paramLabel = "X",
      order = 30,
      description =
          "The noise's standard deviation, in the signals' units. Default: estimated from all of them.")
  @Nullable Double sigma;

  private OptionalDouble given() {
    return sigma == null ? OptionalDouble.empty() : OptionalDouble.of(sigma);
  }

  /** Refuses a bad level, or a model that cannot estimate one. */
  @Override
  void check(@Nullable Model model) {
    given().ifPresent(Denoiser.Noise::check);
    if (model != null) {
      new Denoiser(model, parts.chosen()).noise(Denoiser.Evidence.NONE, given());
    }
  }

  @Override
  Repairer.Outcome repair(Repairer.Job job) {
    return job.denoise(given());
  }

  @Override
  void conclude(Repairer.Outcome outcome) {
    Denoiser.Noise noise = outcome.noise();
    Log result = out()::println;
    result.say("noise sigma: %.5g (%s)", noise.sigma(), sigma != null ? "given" : "estimated");
    if (stored != null && noise.added() < noise.sigma()) {
      log()
          .say(
              "These signals are noisier than the training signals by only %.3g, so the rest was taken to be in both.",
              noise.added());
    }
  }
}
