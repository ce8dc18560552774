package gems.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Nodes that come and go, and wild cells. The model learns past one, and never sees s4. */
class ChangedInputTest {
  private static final int FIRST = 150;
  private static final int ROWS = 12;
  private static final List<Integer> NODES = IntStream.range(0, 12).boxed().toList();

  @TempDir static Path folder;
  private static Path model;

  private record Result(Run run, List<String> lines) {
    List<String> column(String name) {
      int column = List.of(lines.get(0).split(",")).indexOf(name);
      return lines.stream().skip(1).map(line -> line.split(",", -1)[column]).toList();
    }

    double number(String name, int row) {
      return Double.parseDouble(column(name).get(row));
    }

    List<String> warnings() {
      return run.err().lines().filter(line -> line.startsWith("Warning")).toList();
    }
  }

  private static double value(int row, int node) {
    double noise = 0.1 * new Random(1_000_003L * (row * 100L + node)).nextGaussian();
    double wave = 6 * Math.sin(row * Math.PI / 12 + 0.3 * node);
    return Math.round(100 * (20 + node + wave + noise)) / 100.0;
  }

  private static String time(int row) {
    return LocalDateTime.of(2024, 1, 1, 0, 0).plusHours(row).toString();
  }

  private static List<String> wide(
      int from, int to, List<Integer> nodes, BiFunction<Integer, Integer, Object> cell) {
    return Stream.concat(
            Stream.of(
                "time" + nodes.stream().map(node -> ",s" + node).collect(Collectors.joining())),
            IntStream.range(from, to)
                .mapToObj(
                    row ->
                        time(row)
                            + nodes.stream()
                                .map(node -> "," + cell.apply(row, node))
                                .collect(Collectors.joining())))
        .toList();
  }

  private static List<String> later(
      List<Integer> nodes, BiFunction<Integer, Integer, Object> cell) {
    return wide(FIRST, FIRST + ROWS, nodes, cell);
  }

  private static List<String> later(List<Integer> nodes) {
    return later(nodes, ChangedInputTest::value);
  }

  private static List<Integer> without(int node) {
    return NODES.stream().filter(other -> other != node).toList();
  }

  private static List<String> asLong(List<Integer> nodes) {
    List<String> lines = new ArrayList<>(List.of("time,node,value"));
    IntStream.range(FIRST, FIRST + ROWS)
        .forEach(
            row ->
                nodes.forEach(node -> lines.add(time(row) + ",s" + node + "," + value(row, node))));
    return lines;
  }

  private static Run run(String command, Path input, Object... more) {
    return Run.gems(
        Stream.concat(Stream.of(command, "--model", model, "--signals", input), Stream.of(more))
            .toArray());
  }

  private static Path file(List<String> lines) throws IOException {
    return Files.write(folder.resolve("input.csv"), lines);
  }

  private static Result task(String command, Path input, Object... more) throws IOException {
    Path output = folder.resolve("output.csv");
    Run run =
        run(
            command,
            input,
            Stream.concat(Stream.of("--output", output), Stream.of(more)).toArray());
    return new Result(run.succeeds(), Files.readAllLines(output));
  }

  @BeforeAll
  static void train() throws IOException {
    model = folder.resolve("model");
    Path input =
        file(
            wide(
                0,
                FIRST,
                NODES,
                (row, node) ->
                    node == 4 ? "" : row == 100 && node == 5 ? "99999" : value(row, node)));
    assertThat(run("train", input, "--iterations", 2).succeeds().err())
        .containsOnlyOnce("wild")
        .contains("99999 for 's5'", "'s4'");
  }

  @Test
  void aNodeWithoutRowsIsFilledThoughItHadAWildCellInTraining() throws IOException {
    Result filled = task("inpaint", file(asLong(without(5))));
    assertThat(filled.warnings())
        .filteredOn(line -> line.contains("'s5'"))
        .singleElement()
        .asString()
        .contains("absent");
    for (int row = 0; row < ROWS; row++) {
      assertThat(filled.number("s5", row)).isCloseTo(value(FIRST + row, 5), within(0.6));
    }
  }

  @Test
  void aNodeWithoutRowsIsZeroWhereAbsentRowsAre() throws IOException {
    Result filled = task("inpaint", file(asLong(List.of(0, 1))), "--absent-is-zero");
    assertThat(filled.number("s5", 0)).isZero();
  }

  @ParameterizedTest
  @ValueSource(strings = {"inpaint", "denoise", "reconstruct", "encode", "score"})
  void newAndUnseenNodesChangeNoOtherResult(String command) throws IOException {
    Result plain =
        task(
            command,
            file(later(NODES, (row, node) -> node == 2 || node == 4 ? "" : value(row, node))));
    List<Integer> nodes = new ArrayList<>(without(2));
    nodes.add(3, 40);
    Result changed =
        task(
            command,
            file(later(nodes, (row, node) -> node == 40 && row == FIRST ? "-1" : value(row, node))),
            "--missing",
            "-1");
    assertThat(changed.warnings())
        .satisfiesExactly(
            line -> assertThat(line).contains("absent", "'s2'"),
            line -> assertThat(line).contains("new", "'s40'"),
            line -> assertThat(line).contains("no value to learn from", "'s4'"));
    for (String name : plain.lines().get(0).split(",", -1)) {
      if (!name.equals("s4")) {
        assertThat(changed.column(name)).as(name).isEqualTo(plain.column(name));
      }
    }
    if (plain.lines().get(0).startsWith("time")) {
      assertThat(changed.column("s40").get(0)).isEqualTo("NaN");
      assertThat(changed.number("s40", 1)).isEqualTo(value(FIRST + 1, 40));
      assertThat(changed.number("s4", 1)).isEqualTo(value(FIRST + 1, 4));
    }
  }

  @Test
  void evaluatesAndReportsOnTheNodesThatBothHaveValuesFor() throws IOException {
    String plain = run("evaluate", file(later(without(4)))).succeeds().out();
    Path more = file(later(IntStream.range(0, 14).boxed().toList()));
    assertThat(run("evaluate", more).succeeds().out()).isEqualTo(plain).contains("on 11 nodes");
    assertThat(run("report", more, "--output", folder.resolve("page.html")).succeeds().err())
        .contains("'s12', 's13'");
  }

  @Test
  void idsOfAnotherCaseAreMatchedWithAWarning() throws IOException {
    Result plain = task("score", file(later(NODES)));
    UnaryOperator<String> upper = line -> line.toUpperCase(Locale.ROOT);
    for (List<String> lines : List.of(later(NODES), asLong(NODES))) {
      Result shouted = task("score", file(lines.stream().map(upper).toList()));
      assertThat(shouted.lines()).isEqualTo(plain.lines());
      assertThat(shouted.run().err()).contains("12 nodes are matched", "letter case");
    }
  }

  @Test
  void tooFewIdsAndAnotherWidthWithoutIdsAreRefused() throws IOException {
    run("evaluate", file(later(NODES.subList(0, 5))))
        .isRefused("Only in the model: 's5'", "More than half");
    Path parts = Files.createDirectory(folder.resolve("unnamed"));
    Files.write(parts.resolve("a.csv"), List.of("1.5,2.5,3.5"));
    Files.write(parts.resolve("b.csv"), List.of("1.5,3.5"));
    run("evaluate", parts, "--no-header").isRefused("b.csv", "by position");
    run("evaluate", parts.resolve("a.csv"), "--no-header").isRefused("the model", "by position");
  }

  @Test
  void theFilesOfAFolderMayHaveOtherNodes() throws IOException {
    Path days = Files.createDirectory(folder.resolve("days"));
    Files.write(days.resolve("a.csv"), wide(FIRST, FIRST + 6, without(1), ChangedInputTest::value));
    Files.write(
        days.resolve("b.csv"), wide(FIRST + 6, FIRST + ROWS, without(7), ChangedInputTest::value));
    Result joined = task("inpaint", days);
    assertThat(joined.run().err()).contains("not all files", "'s7', 's1'");
    Path whole =
        file(
            later(NODES, (row, node) -> node == (row < FIRST + 6 ? 1 : 7) ? "" : value(row, node)));
    assertThat(joined.lines()).isEqualTo(task("inpaint", whole).lines());
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "none"})
  void aWildCellIsKeptByInpaintMendedByDenoiseAndSpoilsNoOther(String time) throws IOException {
    List<Result> results = new ArrayList<>();
    Path errors = folder.resolve("errors.csv");
    for (String cell : List.of("", "5000")) {
      Path input =
          file(
              later(
                  without(4),
                  (row, node) ->
                      node == 6 && row % 2 == 1
                          ? ""
                          : node == 7 && row == FIRST + 3 ? cell : value(row, node)));
      results.add(task("denoise", input, "--time", time));
      results.add(task("inpaint", input, "--time", time, "--errors", errors));
    }
    assertThat(results.get(2).lines()).isEqualTo(results.get(0).lines());
    Result filled = results.get(3);
    assertThat(filled.run().err()).containsOnlyOnce("wild").contains("5000 for 's7'");
    assertThat(filled.column("s6")).isEqualTo(results.get(1).column("s6"));
    assertThat(filled.number("s7", 3)).isEqualTo(5000);
    assertThat(new Result(filled.run(), Files.readAllLines(errors)).number("s7", 3)).isZero();
  }

  @Test
  void scoreFindsAWildCell() throws IOException {
    Result scores =
        task(
            "score",
            file(
                later(
                    NODES,
                    (row, node) -> node == 7 && row == FIRST + 3 ? 5000 : value(row, node))));
    assertThat(scores.run().out().lines().skip(1).findFirst().orElseThrow())
        .contains(time(FIRST + 3), "at s7");
    assertThat(scores.number("deviation1", 3)).isCloseTo(5000 - value(FIRST + 3, 7), within(1.0));
  }
}
