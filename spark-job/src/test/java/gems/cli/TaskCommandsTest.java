package gems.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TaskCommandsTest {
  private static final int SIZE = 12;

  @TempDir static Path folder;
  private static Path model;

  /** A wave whose phase the row decides. */
  private static double clean(int row, int node) {
    return 100 + 10 * Math.sin(0.7 * row + 0.4 * node);
  }

  /** Writes some rows. All but the training rows have the nodes in reverse order. */
  private static Path write(
      String name, int from, int to, BiFunction<Integer, Integer, Object> cell) throws IOException {
    List<Integer> nodes =
        IntStream.range(0, SIZE).mapToObj(i -> from == 0 ? i : SIZE - 1 - i).toList();
    List<String> lines =
        new ArrayList<>(
            List.of(
                "time," + nodes.stream().map(node -> "n" + node).collect(Collectors.joining(","))));
    for (int i = from; i < to; i++) {
      int row = i;
      lines.add(
          "t"
              + row
              + ","
              + nodes.stream()
                  .map(node -> String.valueOf(cell.apply(row, node)))
                  .collect(Collectors.joining(",")));
    }
    return Files.write(folder.resolve(name), lines);
  }

  private static List<Map<String, String>> read(Path file) throws IOException {
    List<String[]> lines =
        Files.readAllLines(file).stream().map(line -> line.split(",", -1)).toList();
    return lines.stream()
        .skip(1)
        .map(
            cells ->
                IntStream.range(0, cells.length)
                    .boxed()
                    .collect(Collectors.toMap(i -> lines.get(0)[i], i -> cells[i])))
        .toList();
  }

  private static double error(Path file) throws IOException {
    return Math.sqrt(
        read(file).stream()
            .flatMapToDouble(
                row ->
                    IntStream.range(0, SIZE)
                        .mapToDouble(
                            node ->
                                Math.pow(
                                    Double.parseDouble(row.get("n" + node))
                                        - clean(
                                            Integer.parseInt(row.get("time").substring(1)), node),
                                    2)))
            .average()
            .orElseThrow());
  }

  @BeforeAll
  static void trainWithGapsAndTuning() throws IOException {
    Random random = new Random(1);
    Path signals =
        write(
            "train.csv",
            0,
            300,
            (row, node) ->
                random.nextInt(10) == 0 ? "NA" : clean(row, node) + 0.1 * random.nextGaussian());
    model = folder.resolve("model");
    Run run =
        Run.gems(
                "train",
                "--signals",
                signals,
                "--model",
                model,
                "--iterations",
                2,
                "--tune",
                "--tune-trials",
                3)
            .succeeds();
    assertThat(run.err()).contains("tuning chose --rank");
  }

  @Test
  void denoiseEstimatesTheLevelOrTakesIt() throws IOException {
    Random random = new Random(2);
    Path noisy =
        write("noisy.csv", 300, 500, (row, node) -> clean(row, node) + 3 * random.nextGaussian());
    Path output = folder.resolve("denoised.csv");
    String printed =
        Run.gems("denoise", "--model", model, "--signals", noisy, "--output", output)
            .succeeds()
            .out();
    assertThat(Double.parseDouble(printed.split(" ")[2])).isCloseTo(3, withinPercentage(10));
    // Projecting on the true plane would leave 3·√(2/12).
    assertThat(error(output)).isLessThan(3 * Math.sqrt(2.0 / SIZE));
    Run.gems(
            "denoise",
            "--model",
            model,
            "--signals",
            noisy,
            "--output",
            output,
            "--noise-sigma",
            3,
            "--parts",
            "gaussian,markov")
        .succeeds();
    assertThat(error(output)).isCloseTo(3 * Math.sqrt(2.0 / SIZE), withinPercentage(10));
  }

  @Test
  void inpaintFillsGapsAndKeepsTheRestExactly() throws IOException {
    Path gappy =
        write(
            "gappy.csv",
            300,
            340,
            (row, node) -> node == 5 || (row + node) % 4 == 0 ? "" : clean(row, node));
    Path output = folder.resolve("filled.csv");
    Run.gems("inpaint", "--model", model, "--signals", gappy, "--output", output).succeeds();
    assertThat(error(output)).isLessThan(0.1);
    List<Map<String, String>> before = read(gappy);
    List<Map<String, String>> after = read(output);
    for (int row = 0; row < before.size(); row++) {
      Map<String, String> known = new HashMap<>(before.get(row));
      known.values().removeIf(String::isEmpty);
      assertThat(after.get(row)).containsAllEntriesOf(known);
    }
  }

  @Test
  void scoreNamesTheSignalAndTheNode() throws IOException {
    Random random = new Random(3);
    Path signals =
        write(
            "faulty.csv",
            300,
            340,
            (row, node) ->
                row == 301
                    ? ""
                    : clean(row, node)
                        + 0.1 * random.nextGaussian()
                        + (row == 320 && node == 4 ? 3 : 0));
    Path output = folder.resolve("scores.csv");
    Run run =
        Run.gems(
                "score",
                "--model",
                model,
                "--signals",
                signals,
                "--output",
                output,
                "--top-nodes",
                2)
            .succeeds();
    assertThat(run.out().lines().toList().get(1)).endsWith("t320  at n4");
    assertThat(Files.readAllLines(output))
        .hasSize(41)
        .startsWith("signal,score,node1,deviation1,node2,deviation2")
        .contains("t301,,,,,");
    Map<String, String> worst = read(output).get(20);
    assertThat(Double.parseDouble(worst.get("score"))).isGreaterThan(3);
    assertThat(Double.parseDouble(worst.get("deviation1"))).isCloseTo(3, within(0.5));
  }

  @Test
  void badFlagsAreRefusedAndLeaveNothing() {
    Path signals = folder.resolve("train.csv");
    Path output = folder.resolve("never.csv");
    for (String sigma : List.of("-1", "NaN", "Infinity")) {
      Run.gems(
              "denoise",
              "--model",
              model,
              "--signals",
              signals,
              "--output",
              output,
              "--noise-sigma",
              sigma)
          .isRefused("--noise-sigma");
    }
    Run.gems("score", "--model", model, "--signals", signals, "--output", output, "--top-nodes", -1)
        .isRefused("--top-nodes");
    Run.gems(
            "inpaint",
            "--model",
            model,
            "--signals",
            signals,
            "--output",
            output,
            "--parts",
            "magic")
        .isRefused("--parts", "magic");
    assertThat(output).doesNotExist();
  }
}
