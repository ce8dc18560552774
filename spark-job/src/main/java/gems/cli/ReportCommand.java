package gems.cli;

import gems.data.BadInputException;
import gems.io.fs.Location;
import gems.io.input.SignalSource;
import gems.model.Model;
import gems.report.Report;
import gems.settings.Setting;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code gems report}. */
@picocli.CommandLine.Command(
    name = "report",
    description = "Show what a model learned, as one HTML page that works offline.",
    footer =
        "%nExample:%n  gems report --model model --signals speeds.csv --units mph --output report.html")
final class ReportCommand extends Command {
  @Mixin ModelInput stored = new ModelInput();

  @Option(
      names = "--output",
      required = true,
      paramLabel = "FILE",
      order = 20,
      description = "The page to write, ending in .html.")
  String output;

  @Option(
      names = "--group-by",
      paramLabel = "COLUMN",
      order = 21,
      description =
          "The column of --signals whose values form the groups. Default: the signals' labels.")
  @Nullable String groupBy;

  @Mixin SignalInput signals = new SignalInput();

  @Override
  List<Setting<?>> declaredSettings() {
    return List.of(Report.UNITS.everyday());
  }

  @Override
  void execute() throws IOException {
    Location page = Location.of(output, hadoop());
    if (!output.toLowerCase(Locale.ROOT).matches("(?s).*\\.html?")) {
      throw BadInputException.of("%s: --output must end in .html.", page);
    }
    if (groupBy != null && !signals.given()) {
      throw new BadInputException("--group-by names a column of --signals, which was not given.");
    }
    if (groupBy != null) {
      signals.labelColumn = groupBy;
    }
    Model loaded = stored.load(this);
    SignalSource source = signals.given() ? signals.open(this, loaded) : null;

    String html =
        Report.html(loaded, source, false, settings().getOr(Report.UNITS, ""), signals.dateFormat);
    page.write(stream -> stream.write(html.getBytes(StandardCharsets.UTF_8)));
    out().println("Wrote " + page);
  }
}
