package gems.cli;

import gems.data.Credentials;
import gems.graph.Graph;
import gems.graph.Graphs;
import gems.io.input.SignalSource;
import gems.io.text.CellText;
import gems.quality.Coverage;
import gems.quality.Findings;
import gems.settings.GraphSettings;
import gems.settings.Setting;
import gems.settings.Settings;
import gems.settings.TimeSettings;
import gems.spark.SparkPartitions;
import gems.time.Timeline;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Shows how an input is read and what is odd in it. */
@CommandLine.Command(
    name = "inspect",
    description = "Show how signals are read, and what is odd in them.",
    footer = {"", "Example:", "  gems inspect --signals signals.csv --nodes nodes.csv"})
final class InspectCommand extends Command {
  @Mixin SignalInput signals = new SignalInput();
  @Mixin GraphInput graph = new GraphInput();

  @Option(names = "--json", order = 22, description = "Print JSON in place of text.")
  boolean json;

  @Override
  List<Setting<?>> declaredSettings() {
    return Stream.concat(GraphSettings.ALL.stream(), Stream.of(TimeSettings.TIME)).toList();
  }

  @Override
  void execute() {
    List<String> lines = console.record();
    Settings settings = settings();
    GraphInput.Given given = graph.read(this, signals, settings);
    SignalSource source = given.signals();
    Coverage coverage =
        new SparkPartitions<>(source.signals())
            .map((partition, part) -> Coverage.of(part))
            .reduce(Coverage::merge);
    Findings findings = source.findings().orElseThrow();
    Timeline times = signals.times(this, source, settings);
    Graph edges =
        given.graph() == null && given.nodes().placed()
            ? Graphs.fromCoordinates(given.nodes(), settings)
            : given.graph();
    Inspection report = new Inspection(source, coverage);
    report.addTimes(times);
    report.addGaps();
    report.addFindings(findings);
    report.addGraph(edges, given.graph() != null ? "--edges" : "the nodes' places");
    report.addAdvice(List.copyOf(lines), trainCommand(findings, given.seemsDistances()));
    out().println(json ? report.json() : report.text());
  }

  /** The flags that were typed, and those that the warnings ask for. */
  private String trainCommand(Findings findings, boolean distances) {
    List<String> words = new ArrayList<>(List.of("gems", "train"));
    words.addAll(spec.commandLine().getParseResult().originalArgs());
    words.removeIf(word -> word.matches("--json(=.*)?"));
    if (!findings.codes().isEmpty()) {
      words.addAll(List.of("--missing", String.join(",", findings.codeTexts())));
    }
    if (distances) {
      words.addAll(List.of("--edge-weights", "distance"));
    }
    words.addAll(List.of("--model", "model"));
    return Credentials.hide(
        words.stream().map(CellText::forShell).collect(Collectors.joining(" ")));
  }
}
