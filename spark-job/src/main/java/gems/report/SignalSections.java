package gems.report;

import gems.data.BadInputException;
import gems.io.text.Times;
import gems.linalg.SparseVector;
import gems.model.Model;
import gems.settings.LearningSettings;
import gems.tasks.Calibration;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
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

  /** Adds the atoms and the groups, and returns the data from which the script fills the groups. */
  List<Object> atomsAndGroups(String labelName, @Nullable String dateFormat) {
    List<CodedSample.Code> codes = reading.codes();
    List<String> labels = codes.stream().map(CodedSample.Code::label).toList();
    List<LocalDateTime> times = List.of();
    List<Grouping> groupings = List.of();
    String whyNone =
        "The signals’ labels form no groups. Label them with times, or run gems report with --group-by, or with --date-format for an unusual spelling of dates.";
    try {
      times =
          Times.detect(labels, dateFormat)
              .map(reader -> labels.stream().map(reader::parse).toList())
              .orElse(List.of());
      groupings = Grouping.of(codes, times, labelName);
    } catch (BadInputException unclearDates) {
      if (dateFormat != null) {
        throw unclearDates;
      }
      whyNone = "There are no groups by time: " + unclearDates.getMessage();
    }
    Grouping cycle = UsageCharts.clearest(groupings, usage);
    new AtomSections(model, page, maps).inUse(codes, usage, new UsageCharts(codes, times, cycle));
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
    takeApart(example);
  }

  /** The example less the nodes' means, as the sum of what each scale adds and a remainder. */
  private void takeApart(CodedSample.Example example) {
    List<Scale> scales =
        Scale.of(model).stream().filter(each -> each.partOf(example.code()).entries() > 0).toList();
    if (scales.isEmpty()) {
      return;
    }
    List<SparseVector> codes = scales.stream().map(each -> each.partOf(example.code())).toList();
    List<double[]> parts = maps.decode(codes);
    double[] left = new double[maps.shown().length];
    Arrays.setAll(left, i -> example.values()[i] - model.scaling().mean()[maps.shown()[i]]);
    boolean centred = model.settings().get(LearningSettings.CENTER);
    List<String> figures = new ArrayList<>();
    figures.add(
        maps.signed(
            centred ? "Signal minus the nodes’ means" : "Signal",
            "root mean square " + rootMeanSquare(left),
            left,
            maps.units()));
    for (int i = 0; i < scales.size(); i++) {
      double[] part = parts.get(i);
      Arrays.setAll(left, node -> left[node] - part[node]);
      figures.add(
          maps.signed(
              (i == 0 ? "≈ " : "+ ") + scales.get(i).name(),
              Markup.counted(codes.get(i).entries(), "atom")
                  + "; RMSE so far "
                  + rootMeanSquare(left),
              part,
              maps.units()));
    }
    page.subheading("The same signal, scale by scale", "each map has its own range of colours");
    page.grid(figures.size() % 3 == 0 ? "three" : "four", figures);
  }

  private static String rootMeanSquare(double[] values) {
    return Markup.number(
        Math.sqrt(
            Arrays.stream(values)
                .filter(Double::isFinite)
                .map(v -> v * v)
                .average()
                .orElse(Double.NaN)),
        3);
  }

  /** Draws some nodes over time, if there are any. */
  void overTime(List<NodeCourses.Course> courses) {
    if (courses.isEmpty()) {
      return;
    }
    page.section("time", "Over time", "Nodes over time");
    page.paragraph(
        "From the input’s last rows. Gaps are filled as by gems inpaint. Below each node is the score of the whole signal, as by gems score, and above 2 it is an alarm.");
    page.grid(
        "one",
        courses.stream()
            .map(
                course ->
                    new CourseChart(course, maps.withUnits("value"))
                        .figure(model.nodes().ids().get(course.node())))
            .toList());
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
            ? "Each is scored by itself, as by gems score --time none: at 2, one normal signal in a hundred is as unusual, and at 3 one in a thousand."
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
