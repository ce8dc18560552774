package gems.cli;

import gems.settings.Settings;
import gems.settings.TimeSettings;
import gems.tasks.Repairer;
import picocli.CommandLine;

/** Writes the signals with their gaps filled. */
@CommandLine.Command(
    name = "inpaint",
    description = "Fill empty cells, and leave the others as they are.",
    footer = {"", "Example:", "  gems inpaint --signals gappy.csv --output filled.csv"})
final class InpaintCommand extends RepairCommand {
  @Override
  Settings forLearning(Settings given) {
    return given.with(TimeSettings.ONLY_FILLS, parts.parts == null);
  }

  @Override
  Repairer.Outcome repair(Repairer.Job job) {
    return job.inpaint();
  }
}
