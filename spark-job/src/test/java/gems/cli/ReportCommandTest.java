package gems.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import gems.basis.IdentityBasis;
import gems.data.LocalPartitions;
import gems.data.Log;
import gems.data.NamedArrays;
import gems.data.Signals;
import gems.graph.Graph;
import gems.graph.GraphBuilder;
import gems.graph.Nodes;
import gems.graph.Synthetic;
import gems.io.store.ModelStore;
import gems.linalg.SparseColumns;
import gems.model.Model;
import gems.model.Scaling;
import gems.settings.LearningMethod;
import gems.settings.LearningSettings;
import gems.settings.Settings;
import gems.settings.TaskSettings;
import gems.train.Training;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Some pages stay in target/pages, where the browser step of CI opens them. */
class ReportCommandTest {
  private static final Path PAGES =
      Path.of(System.getProperty("gems.root", "."), "target", "pages");
  private static final LocalDateTime MONDAY = LocalDateTime.of(2024, 1, 1, 0, 0);
  private static final String MARKUP = "</script><img src=x onerror=alert(1)><!--";

  @TempDir Path folder;

  /** A model whose atom j is node j alone, so that every answer can be worked out by hand. */
  private static Model identity(Nodes nodes, Graph graph) {
    int size = nodes.size();
    Settings settings =
        Settings.NONE
            .with(LearningSettings.METHOD, LearningMethod.KSVD)
            .with(LearningSettings.SPARSITY, 1);
    return new Model(
        settings,
        nodes,
        new Scaling(new double[size], 1),
        graph,
        new IdentityBasis(size),
        SparseColumns.identity(size),
        List.of(),
        Map.of(),
        NamedArrays.EMPTY);
  }

  private Path identityModel(Nodes nodes, Graph graph) {
    return saved(identity(nodes, graph));
  }

  private Path saved(Model model) {
    ModelStore.save(model, folder.resolve("model").toString(), true, new Configuration());
    return folder.resolve("model");
  }

  private Path csv(String header, int rows, IntFunction<String> row) throws IOException {
    return Files.write(
        folder.resolve("signals.csv"),
        Stream.concat(Stream.of(header), IntStream.range(0, rows).mapToObj(row)).toList());
  }

  private static String report(Path page, Object... flags) throws IOException {
    Run.gems(Stream.concat(Stream.of("report", "--output", page), Stream.of(flags)).toArray())
        .succeeds();
    return Files.readString(page);
  }

  private static JsonNode data(String html) throws IOException {
    int from = html.indexOf("application/json'>") + "application/json'>".length();
    return new ObjectMapper().readTree(html.substring(from, html.indexOf("</script>", from)));
  }

  private static double[] values(JsonNode field) {
    ByteBuffer codes = ByteBuffer.wrap(Base64.getDecoder().decode(field.get("codes").asText()));
    double low = field.get("low").asDouble();
    double step = (field.get("high").asDouble() - low) / 65534;
    return IntStream.range(0, codes.limit() / 2)
        .mapToDouble(i -> low + step * codes.getChar(2 * i))
        .toArray();
  }

  @Test
  void findsTheAtomOfTheWeekendAndTheOddSignal() throws IOException {
    Path model = identityModel(Nodes.named(List.of("office", "beach", "port")), Graph.empty(3));
    Path signals =
        csv(
            "time,port,office,beach",
            336,
            hour ->
                MONDAY.plusHours(hour)
                    + (hour == 30 ? ",8,9,7" : hour % 168 < 120 ? ",0,9,0" : ",0,0,-4"));
    String html =
        report(
            folder.resolve("r.html"), "--model", model, "--signals", signals, "--units", "visits");
    JsonNode data = data(html);
    assertThat(data.get("groupings").get(0).get("groups")).hasSize(48);
    JsonNode weekend = data.get("groupings").get(2).get("groups").get(1);
    assertThat(weekend.get("name").asText()).isEqualTo("Weekend");
    assertThat(weekend.get("signals").asInt()).isEqualTo(96);
    assertThat(weekend.get("atoms")).hasSize(1);
    JsonNode atom = weekend.get("atoms").get(0);
    assertThat(atom.get("share").asDouble()).isEqualTo(1);
    assertThat(atom.get("overall").asDouble()).isCloseTo(2 / 7.0, within(1e-6));
    assertThat(atom.get("factor").asDouble()).isCloseTo(-4, within(1e-4));
    assertThat(values(data.get("fields").get(atom.get("field").asInt())))
        .containsExactly(new double[] {0, 1, 0}, within(1e-4));
    // Only row 30 has a residual, of 8 and 7: the RMSE is √(113 / 1008).
    assertThat(html)
        .contains(
            "<b>0.335</b>RMSE on these signals, visits",
            "used by 71% of the signals",
            "all 336 signals");
    assertThat(html.substring(html.indexOf("<td>"))).startsWith("<td>2024-01-02T06:00</td>");
    assertThat(
            report(
                folder.resolve("again.html"),
                "--model",
                model,
                "--signals",
                signals,
                "--units",
                "visits"))
        .isEqualTo(html);
  }

  @Test
  void usersTextStaysTextAndAnyColumnFormsGroups() throws IOException {
    List<String> ids = List.of(MARKUP, "%s", "a&amp;b");
    GraphBuilder pair = new GraphBuilder(3);
    pair.add(0, 1, 1);
    Path model = identityModel(Nodes.named(ids), pair.toGraph());
    Path signals =
        csv(
            "id,kind," + String.join(",", ids),
            12,
            row -> "s" + row + "," + (row % 2 == 0 ? MARKUP + ",5,1,1" : "plain,1,1,6"));
    String html =
        report(
            PAGES.resolve("hostile.html"),
            "--model",
            model,
            "--signals",
            signals,
            "--group-by",
            "kind",
            "--units",
            MARKUP);
    assertThat(html).doesNotContain("<img", "<!--");
    assertThat(data(html).get("ids").get(0).asText()).isEqualTo(MARKUP);
    assertThat(data(html).get("groupings").get(0).get("groups").findValuesAsText("name"))
        .containsExactly(MARKUP, "plain");
  }

  @Test
  void unclearDatesNameTheFlagThatSettlesThem() throws IOException {
    Path model = identityModel(Nodes.named(List.of("a")), Graph.empty(1));
    Path signals = csv("time,a", 24, row -> "0" + (1 + row / 4) + "/01/2024 0" + row % 2 + ":00,0");
    assertThat(report(PAGES.resolve("one-node.html"), "--model", model, "--signals", signals))
        .contains("--date-format day-first");
    assertThat(
            data(report(
                    folder.resolve("r.html"),
                    "--model",
                    model,
                    "--signals",
                    signals,
                    "--date-format",
                    "day-first"))
                .get("groupings"))
        .hasSize(4);
  }

  @Test
  void manySignalsAreSampled() throws IOException {
    Path model = identityModel(Nodes.named(List.of("a", "b")), Graph.empty(2));
    assertThat(
            report(
                folder.resolve("r.html"),
                "--model",
                model,
                "--signals",
                csv("a,b", 9000, row -> row + ",1")))
        .contains("a sample of 8,192 signals");
  }

  @ParameterizedTest
  @ValueSource(strings = {"gems", "gems-hd", "ksvd", "dgrdl", "polynomial", "haar"})
  void everyMethodHasAReportWithAndWithoutSignals(String method) throws IOException {
    Synthetic data = Synthetic.of(16, 1);
    Signals signals = data.signals(0, 40);
    Settings settings =
        Settings.NONE
            .withText(LearningSettings.METHOD, method)
            .with(LearningSettings.ITERATIONS, 1)
            .with(TaskSettings.CALIBRATE, method.equals("gems"));
    Model trained =
        Training.run(
            LocalPartitions.split(signals, 1),
            Training.Inputs.of(data.nodes(), null),
            settings,
            Log.SILENT);
    Path model = saved(trained);
    String alone = report(folder.resolve("r.html"), "--model", model);
    assertThat(alone)
        .contains(trained.settings().isLocal() ? "Atoms by scale" : "Atoms, from local to wide")
        .doesNotContain("Error against sparsity");
    assertThat(alone.contains("Learning curve")).isEqualTo(!method.equals("haar"));
    assertThat(alone.contains("The tree after 7 cuts"))
        .isEqualTo(method.startsWith("gems") || method.equals("haar"));
    Path file =
        csv(
            String.join(",", data.nodes().ids()),
            40,
            row -> Arrays.toString(signals.row(row)).replaceAll("[\\[\\] ]", ""));
    assertThat(report(folder.resolve("r.html"), "--model", model, "--signals", file))
        .contains(
            "Error against sparsity",
            method.equals("gems") ? "as by gems score" : "not calibrated");
  }

  @Test
  void localAtomsAreShownByScaleWithoutCoordinates() throws IOException {
    Signals signals = Synthetic.of(64, 1).signals(0, 60);
    Nodes nodes = Nodes.numbered(64);
    Settings settings =
        Settings.NONE
            .with(LearningSettings.LOCAL, true)
            .with(LearningSettings.ITERATIONS, 1)
            .with(TaskSettings.CALIBRATE, false);
    Path model =
        saved(
            Training.run(
                LocalPartitions.split(signals, 1),
                Training.Inputs.of(nodes, null),
                settings,
                Log.SILENT));
    assertThat(data(report(folder.resolve("r.html"), "--model", model)).findValues("steps"))
        .isNotEmpty();
    Path file =
        csv(
            "id," + String.join(",", nodes.ids()),
            60,
            row ->
                MARKUP + row + "," + Arrays.toString(signals.row(row)).replaceAll("[\\[\\] ]", ""));
    assertThat(report(PAGES.resolve("local.html"), "--model", model, "--signals", file))
        .contains("Atoms by scale", "first signal", "scale by scale")
        .doesNotContain("<img");
  }

  @Test
  void aLargeGraphWithoutCoordinatesGivesASmallPageWithBothGraphs() throws IOException {
    int side = 256;
    GraphBuilder grid = new GraphBuilder(side * side);
    IntStream.range(side, side * side).forEach(node -> grid.add(node, node - side, 1));
    IntStream.range(0, side * side)
        .filter(node -> node % side > 0)
        .forEach(node -> grid.add(node, node - 1, 2));
    Graph graph = grid.toGraph();
    Model model = identity(Nodes.numbered(side * side), graph);
    String html =
        report(
            PAGES.resolve("large.html"),
            "--model",
            saved(model.withPart(Model.GIVEN_GRAPH, graph.toArrays())));
    assertThat(html.length()).isLessThan(6_000_000);
    assertThat(data(html).get("maps").findValuesAsText("title"))
        .contains("The given graph", "The learned graph");
  }

  @Test
  void badInputIsRefusedAndWritesNothing() throws IOException {
    Path model = identityModel(Nodes.named(List.of("a", "b")), Graph.empty(2));
    Path page = folder.resolve("r.html");
    Path signals = csv("time,a,b", 3, row -> "t" + row + ",NA,NA");
    Run.gems("report", "--model", model, "--output", signals).isRefused("signals.csv", ".html");
    Run.gems("report", "--model", model, "--output", page, "--group-by", "kind")
        .isRefused("--signals");
    Run.gems(
            "report",
            "--model",
            model,
            "--output",
            page,
            "--signals",
            signals,
            "--group-by",
            "kind")
        .isRefused("kind");
    Run.gems("report", "--model", model, "--output", page, "--signals", signals)
        .isRefused("no signal with a value");
    assertThat(page).doesNotExist();
  }
}
