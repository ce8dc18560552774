package gems.cli;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import gems.data.Quoted;
import gems.graph.Graph;
import gems.io.input.ColumnUse;
import gems.io.input.SignalSource;
import gems.io.text.CellText;
import gems.quality.BlockFindings.Cell;
import gems.quality.Coverage;
import gems.quality.Findings;
import gems.time.Clock;
import gems.time.Timeline;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.YearMonth;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What {@code inspect} prints. Each part is added once, to both the text and the JSON. */
final class Inspection {
  private static final int LISTED = 5;
  private static final int MOST_IN_JSON = 1000;

  private final ObjectMapper mapper = new ObjectMapper();
  private final ObjectNode root = mapper.createObjectNode();
  private final List<String> lines = new ArrayList<>();
  private final List<String> ids;
  private final Coverage coverage;

  Inspection(SignalSource source, Coverage coverage) {
    this.coverage = coverage;
    ids = source.nodeIds();
    ColumnUse use = source.columnUse();
    String layout = use.layout().name().toLowerCase(Locale.ROOT);
    root.put("input", source.name()).put("files", source.tables().size()).put("layout", layout);
    put(root, "labelColumns", use.labelColumns());
    put(root, "nodeColumns", use.nodeColumns());
    put(root, "valueColumns", use.valueColumns());
    root.put("signals", coverage.rows()).put("nodes", ids.size());
    put(root, "nodeIds", ids);
    row(
        "input",
        source.name()
            + (source.tables().size() > 1 ? ", " + source.tables().size() + " files" : ""));
    row(
        "layout",
        layout
            + switch (use.layout()) {
              case WIDE -> ": a row is a signal";
              case LONG -> ": a row is one value";
              case COLUMNS -> ": a row is a node";
            }
            + columns("labels", use.labelColumns())
            + columns("ids", use.nodeColumns())
            + columns("values", use.valueColumns()));
    row("signals", Long.toString(coverage.rows()));
    row("nodes", ids.size() + ": " + Quoted.list(ids));
    double lowest = Arrays.stream(coverage.lowest()).min().orElseThrow();
    double highest = Arrays.stream(coverage.highest()).max().orElseThrow();
    if (lowest <= highest) {
      root.put("lowest", lowest).put("highest", highest);
      row("values", CellText.of(lowest) + " to " + CellText.of(highest));
    }
  }

  private static String columns(String role, List<String> names) {
    return names.isEmpty() ? "" : "; " + role + " in " + Quoted.list(names);
  }

  void addTimes(@Nullable Timeline line) {
    if (line == null) {
      root.putNull("time");
      row("period", "none: each row is treated by itself");
      return;
    }
    long[] times = line.times();
    Clock clock = line.clock();
    long[] steps =
        IntStream.range(1, times.length).mapToLong(i -> times[i] - times[i - 1]).toArray();
    long absent =
        Arrays.stream(steps)
            .map(step -> Math.max(0, Math.round((double) step / clock.step()) - 1))
            .sum();
    long repeated = Arrays.stream(steps).filter(step -> step <= 0).count();
    boolean sorted = IntStream.range(0, times.length).allMatch(i -> line.rows()[i] == i);
    String first = time(clock, times[0]);
    String last = time(clock, times[times.length - 1]);
    root.putObject("time")
        .put("first", first)
        .put("last", last)
        .put("step", clock.describe(clock.step()))
        .put("absentSteps", absent)
        .put("repeatedTimes", repeated)
        .put("sorted", sorted);
    row("period", first + " to " + last + (sorted ? "" : ", not in order"));
    row(
        "step",
        clock.describe(clock.step())
            + (absent == 0 ? "" : "; steps without a row: " + absent)
            + (repeated == 0 ? "" : "; repeated times: " + repeated));
  }

  private static String time(Clock clock, long time) {
    return clock.unit() == Clock.Unit.MONTHS
        ? YearMonth.of(1970, 1).plusMonths(time).toString()
        : LocalDateTime.ofInstant(Instant.ofEpochMilli(time), ZoneOffset.UTC).toString();
  }

  void addGaps() {
    long[] missing = coverage.missing();
    double share = coverage.missingCells() / Math.max(1.0, (double) coverage.rows() * ids.size());
    long longest = Arrays.stream(coverage.longest()).max().orElse(0);
    ArrayNode worst =
        root.putObject("gaps")
            .put("cells", coverage.missingCells())
            .put("share", share)
            .put("emptySignals", coverage.emptyRows())
            .put("longest", longest)
            .putArray("most");
    List<Integer> nodes =
        IntStream.range(0, ids.size())
            .filter(node -> missing[node] > 0)
            .boxed()
            .sorted(Comparator.comparingLong(node -> -missing[node]))
            .limit(LISTED)
            .toList();
    nodes.forEach(node -> worst.addObject().put("node", ids.get(node)).put("cells", missing[node]));
    rows(
        "gaps",
        nodes.isEmpty()
            ? List.of()
            : List.of(
                String.format(
                    Locale.ROOT,
                    "missing cells: %d (%.3g%%); empty signals: %d; longest gap: %d",
                    coverage.missingCells(),
                    100 * share,
                    coverage.emptyRows(),
                    longest),
                nodes.stream()
                    .map(node -> Quoted.text(ids.get(node)) + " (" + missing[node] + ")")
                    .collect(Collectors.joining(", ", "most at ", ""))),
        0);
  }

  void addFindings(Findings found) {
    ArrayNode codes = root.putArray("suspectedCodes");
    found.codes().forEach(code -> put(codes.addObject(), code.first()).put("count", code.count()));
    rows("codes", found.codes().stream().map(found::describe).toList(), 0);
    ArrayNode wild = root.put("wildCount", found.wildCount()).putArray("wildCells");
    found.wild().forEach(cell -> put(wild.addObject(), cell));
    rows("wild cells", found.wild().stream().map(found::describe).toList(), found.wildCount());
    ArrayNode stuck = root.putArray("stuckNodes");
    found.stuck().stream()
        .limit(MOST_IN_JSON)
        .forEach(
            run ->
                stuck
                    .addObject()
                    .put("node", ids.get(run.node()))
                    .put("value", run.value())
                    .put("row", run.from())
                    .put("length", run.length()));
    rows(
        "stuck",
        found.stuck().stream().limit(LISTED).map(found::describe).toList(),
        found.stuck().size());
    nodes("constant", "constantNodes", coverage.constantNodes());
    nodes(
        "empty",
        "emptyNodes",
        IntStream.range(0, ids.size()).filter(node -> coverage.missing()[node] == coverage.rows()));
  }

  private ObjectNode put(ObjectNode target, Cell cell) {
    return target
        .put("value", cell.value())
        .put("node", ids.get(cell.node()))
        .put("label", cell.label())
        .put("row", cell.row());
  }

  private void put(ObjectNode target, String key, List<String> texts) {
    texts.stream().limit(MOST_IN_JSON).forEach(target.putArray(key)::add);
  }

  private void nodes(String title, String key, IntStream nodes) {
    List<String> names = nodes.mapToObj(ids::get).toList();
    put(root, key, names);
    row(title, names.isEmpty() ? "none" : Quoted.list(names));
  }

  void addGraph(@Nullable Graph graph, String origin) {
    if (graph == null) {
      root.putNull("graph");
      row("graph", "none given, so train finds one from the signals");
      return;
    }
    int[] component = graph.components();
    int[] sizes = new int[Arrays.stream(component).max().orElse(-1) + 1];
    Arrays.stream(component).forEach(each -> sizes[each]++);
    List<Integer> largest =
        Arrays.stream(sizes).boxed().sorted(Comparator.reverseOrder()).limit(MOST_IN_JSON).toList();
    List<String> alone =
        IntStream.range(0, ids.size())
            .filter(n -> sizes[component[n]] == 1)
            .mapToObj(ids::get)
            .toList();
    ObjectNode part =
        root.putObject("graph").put("edges", graph.edges()).put("components", sizes.length);
    largest.forEach(part.putArray("componentSizes")::add);
    put(part, "isolatedNodes", alone);
    row("graph", graph.edges() + " edges, from " + origin);
    row(
        "components",
        sizes.length
            + (sizes.length == 1
                ? ""
                : largest.stream()
                    .limit(LISTED)
                    .map(String::valueOf)
                    .collect(
                        Collectors.joining(
                            ", ", ", of ", sizes.length > LISTED ? " and fewer nodes" : " nodes")))
            + (alone.isEmpty() ? "" : "; without edges: " + Quoted.list(alone)));
  }

  /** Takes what was said on standard error, and the command to go on with. */
  void addAdvice(List<String> said, String command) {
    put(root, "warnings", said.stream().filter(line -> line.startsWith("Warning")).toList());
    put(root, "notes", said.stream().filter(line -> !line.startsWith("Warning")).toList());
    root.put("command", command);
    lines.add("next:\n  " + command);
  }

  private void row(String title, String text) {
    lines.add(String.format(Locale.ROOT, "%-12s%s", title, text));
  }

  private void rows(String title, List<String> texts, long count) {
    row(title, texts.isEmpty() ? "none" : texts.get(0));
    texts.stream().skip(1).forEach(text -> row("", text));
    if (count > texts.size()) {
      row("", "and " + (count - texts.size()) + " more");
    }
  }

  String text() {
    return String.join("\n", lines);
  }

  String json() {
    return root.toString();
  }
}
