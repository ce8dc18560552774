package gems.report;

import gems.data.BadInputException;
import gems.model.Model;
import gems.settings.LearningSettings;
import gems.tasks.Calibration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The parts of a report that show the model at work on signals. */
final class SignalSections {
  private static final int UNUSUAL_DRAWN = 4;

  private final Model model;
  private final Page page;
  private final Maps maps;
  private final CodedSample reading;
  private final AtomUsage usage;
  private final int[] sparsities;

  SignalSections(Model model, Page page, Maps maps, CodedSample reading) {
    this.model = model;
    this.page = page;
    this.maps = maps;
    this.reading = reading;
    usage = new AtomUsage(reading.codes());
    sparsities = CodedSample.sparsities(model);
  }

  List<String> tiles() {
    double explained = 1 - reading.fit().squared()[0] / reading.fit().energy();
    return List.of(
        Page.tile(Markup.number(reading.fit().rmse(0), 3), maps.withUnits("RMSE on these signals")),
        Page.tile(
            Markup.number(100 * explained, 3) + "%",
            model.settings().get(LearningSettings.CENTER)
                ? "of their variance explained"
                : "of their energy explained"));
  }

  String curve(String name) {
    return Page.figure(
        new LineChart(
            "Error against sparsity",
            Axis.linear("atoms per signal"),
            Axis.linear(maps.withUnits("RMSE")),
            List.of(
                new LineChart.Line(
                    Markup.number(reading.errors().signals(), 9) + " of " + name,
                    0,
                    Arrays.stream(sparsities).asDoubleStream().toArray(),
                    IntStream.range(0, sparsities.length)
                        .mapToDouble(reading.errors()::rmse)
                        .toArray()))));
  }

  void atoms() {
    List<Integer> used = usage.mostUsed();
    List<Integer> top = used.subList(0, Math.min(ModelSections.ATOMS_DRAWN, used.size()));
    Map<Integer, Integer> fields = maps.atomFields(top);
    page.section("atoms", "Atoms", "The most used atoms");
    page.paragraph(
        "What each atom typically adds to %s: red is more, and blue is less. These signals use %,d of the %,d atoms.",
        model.settings().get(LearningSettings.CENTER) ? "the nodes’ means" : "a signal",
        used.size(),
        model.atoms().columns());
    page.grid(
        "four",
        top.stream()
            .map(
                atom ->
                    maps.signed(
                        "Atom " + atom,
                        "used by " + Markup.number(100 * usage.share(atom), 2) + "% of the signals",
                        Objects.requireNonNull(fields.get(atom)),
                        usage.typicalCoefficient(atom),
                        maps.units()))
            .toList());
  }

  /** Adds the section, and returns the data from which the script fills it. */
  List<Object> groups(String labelName, @Nullable String dateFormat) {
    List<Grouping> groupings = List.of();
    String whyNone =
        "The signals’ labels form no groups. Label them with times, or run gems report with --group-by, or with --date-format for an unusual spelling of dates.";
    try {
      groupings = Grouping.of(reading.codes(), labelName, dateFormat);
    } catch (BadInputException unclearDates) {
      if (dateFormat != null) {
        throw unclearDates;
      }
      whyNone = "There are no groups by time: " + unclearDates.getMessage();
    }
    page.section("groups", "Groups", "Which atoms serve which signals");
    if (groupings.isEmpty()) {
      page.paragraph("%s", whyNone);
    } else {
      page.paragraph(
          "The atoms that a group uses more often than the signals as a whole. Click a column, or choose two groups, to see their atoms on the graph.");
      page.add("<div id='groups'></div>");
    }
    return GroupAnalysis.of(groupings, usage, maps);
  }

  void reconstruction() {
    CodedSample.Example example = reading.typical();
    int signal = maps.field(example.values());
    page.section("reconstruction", "Reconstruction", "A signal and its reconstruction");
    page.paragraph(
        "A strong signal whose error is near the median.%s",
        Arrays.stream(example.values()).anyMatch(Double::isNaN) ? " Rings are missing cells." : "");
    page.grid(
        "three",
        List.of(
            maps.level("Signal", example.label(), signal, signal),
            maps.level(
                "Reconstruction",
                "from at most " + model.sparsity() + " atoms",
                maps.field(example.fitted()),
                signal),
            maps.marked(
                "Signal minus reconstruction",
                "RMSE " + Markup.number(example.error(), 3),
                example.residual(),
                new int[0])));
  }

  /** Lists the signals, with their rows if every partition was read. */
  void unusual(boolean rowsKnown) {
    List<List<String>> rows =
        new ArrayList<>(
            List.of(
                List.of(
                    "Signal",
                    "Row, from 0",
                    "Score",
                    maps.withUnits("RMSE"),
                    "Nodes most responsible")));
    for (CodedSample.Example each : reading.unusual()) {
      rows.add(
          List.of(
              each.label(),
              rowsKnown ? Long.toString(each.row()) : "–",
              Markup.number(each.score(), 3),
              Markup.number(each.error(), 3),
              Arrays.stream(each.blamed())
                  .mapToObj(model.nodes().ids()::get)
                  .collect(Collectors.joining(", "))));
    }
    page.section("unusual", "Unusual signals", "The most unusual signals");
    page.paragraph(
        "%s The maps show each signal minus its reconstruction, with rings around the nodes most responsible.",
        Calibration.covers(model)
            ? "Scored as by gems score: at 2, one normal signal in a hundred is as unusual, and at 3 one in a thousand."
            : "This model was not calibrated, so a signal’s score is the RMSE of its reconstruction.");
    page.grid(
        "four",
        reading.unusual().stream()
            .limit(UNUSUAL_DRAWN)
            .map(
                each ->
                    maps.marked(
                        each.label(),
                        "score " + Markup.number(each.score(), 3),
                        each.residual(),
                        each.blamed()))
            .toList());
    page.table(rows);
  }
}
