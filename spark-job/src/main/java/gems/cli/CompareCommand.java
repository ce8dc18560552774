package gems.cli;

import gems.compare.CompareSettings;
import gems.compare.Comparison;
import gems.compare.MethodResult;
import gems.data.BadInputException;
import gems.data.Signals;
import gems.io.fs.Location;
import gems.io.output.TableWriter;
import gems.report.ComparisonReport;
import gems.report.Report;
import gems.settings.Setting;
import gems.settings.Settings;
import gems.spark.SparkComparison;
import gems.train.Defaults;
import gems.train.Training;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code gems compare}. */
@picocli.CommandLine.Command(
    name = "compare",
    description =
        "Compare all methods on your data: error against sparsity and noise, size and time.",
    footer =
        "%nExample:%n  gems compare --signals signals.csv --nodes nodes.csv --methods default,ksvd,pca --output comparison")
final class CompareCommand extends Command {
  @Mixin SignalInput signals = new SignalInput();
  @Mixin GraphInput graph = new GraphInput();

  @Option(
      names = "--test",
      paramLabel = "PATH",
      order = 13,
      description = "Signals to test on. Default: a share of --signals.")
  @Nullable String test;

  @Option(
      names = "--output",
      required = true,
      paramLabel = "DIR",
      order = 20,
      description =
          "The folder for errors.csv, methods.csv, sparsity.svg, noise.svg and comparison.html.")
  String output;

  @Override
  List<Setting<?>> declaredSettings() {
    return Stream.<List<Setting<?>>>of(
            CompareSettings.ALL, List.of(Report.UNITS), Training.SETTINGS)
        .flatMap(List::stream)
        .toList();
  }

  @Override
  void execute() throws IOException {
    Settings given = settings();
    Settings settings = given.without(Report.UNITS);
    CompareSettings.check(settings);
    if (test != null && settings.has(CompareSettings.TEST_SHARE)) {
      throw new BadInputException("Give --test or --test-share, not both.");
    }
    Location folder = Location.of(output, hadoop());
    GraphInput.Given data = graph.read(this, signals, settings);
    TableWriter errors = TableWriter.at(folder.child("errors.csv")).apartFrom(data.signals());
    TableWriter methods = TableWriter.at(folder.child("methods.csv")).apartFrom(data.signals());
    Defaults.check(settings, data.nodes().size());

    Comparison.Outcome outcome = compare(data, settings);
    ComparisonReport report = new ComparisonReport(outcome, given.getOr(Report.UNITS, ""));
    if (outcome.standings().stream().noneMatch(MethodResult::ran)) {
      throw BadInputException.of("No method could run. %s", outcome.standings().get(0).note());
    }
    out().print(report.text());
    out().flush();
    errors.write(ComparisonReport.ERROR_COLUMNS, report.errorRows().iterator());
    methods.write(ComparisonReport.METHOD_COLUMNS, report.methodRows().iterator());
    write(folder.child("sparsity.svg"), report.sparsityChart().svg());
    write(folder.child("noise.svg"), report.noiseChart().svg());
    write(folder.child("comparison.html"), report.html());
    log().say("wrote %s", folder.child("comparison.html"));
  }

  private Comparison.Outcome compare(GraphInput.Given data, Settings settings) {
    JavaRDD<Signals> tested = null;
    if (test != null) {
      signals.path = test; // Read with the same flags as the training signals.
      tested = signals.open(this, data.nodes().ids()).signals();
    }
    return SparkComparison.run(
        data.signals().signals(),
        tested,
        Training.Inputs.of(data.nodes(), data.graph())
            .withTimes(signals.times(this, data.signals(), settings)),
        settings,
        log());
  }

  private static void write(Location file, String text) throws IOException {
    file.write(stream -> stream.write(text.getBytes(StandardCharsets.UTF_8)));
  }
}
