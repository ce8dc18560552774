package gems.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import gems.data.Log;
import gems.io.input.EdgeList;
import gems.io.store.ModelStore;
import gems.io.text.ReadOptions;
import gems.model.Model;
import gems.settings.Settings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code encode}, {@code reconstruct} and {@code export} must agree with one another. */
class CodingCommandsTest {
  private static final int SIZE = 6;
  private static final int COUNT = 40;

  @TempDir static Path folder;
  private static Path signals;
  private static Path model;

  @BeforeAll
  static void train() throws IOException {
    Random random = new Random(1);
    StringBuilder text = new StringBuilder("time,a,b,c,d,e,f\n");
    for (int i = 0; i < COUNT; i++) {
      text.append("t")
          .append(i)
          .append(
              random
                  .doubles(SIZE, 100, 200)
                  .mapToObj(value -> "," + value)
                  .collect(Collectors.joining()))
          .append('\n');
    }
    signals = Files.writeString(folder.resolve("signals.csv"), text);
    Path edges =
        Files.writeString(folder.resolve("edges.csv"), "source,target\na,b\nb,c\nc,d\nd,e\ne,f\n");
    model = folder.resolve("model");
    Run.gems(
            "train",
            "--signals",
            signals,
            "--edges",
            edges,
            "--model",
            model,
            "--atoms",
            12,
            "--sparsity",
            2,
            "--atom-sparsity",
            3,
            "--iterations",
            2)
        .succeeds();
  }

  private static List<String[]> rows(Path file) throws IOException {
    return Files.readAllLines(file).stream().skip(1).map(line -> line.split(",")).toList();
  }

  private static double[][] numbers(Path file) throws IOException {
    return rows(file).stream()
        .map(row -> Arrays.stream(row).skip(1).mapToDouble(Double::parseDouble).toArray())
        .toArray(double[][]::new);
  }

  private static Run run(String command, Path input, String output, Object... more) {
    return Run.gems(
        Stream.concat(
                Stream.of(
                    command,
                    "--model",
                    model,
                    "--signals",
                    input,
                    "--output",
                    folder.resolve(output)),
                Stream.of(more))
            .toArray());
  }

  private static double[][] exported(String part) throws IOException {
    Run.gems("export", "--model", model, "--" + part, folder.resolve(part + ".csv")).succeeds();
    return numbers(folder.resolve(part + ".csv"));
  }

  @Test
  void meanPlusDictionaryTimesCodeIsTheReconstruction() throws IOException {
    run("encode", signals, "codes.csv", "--sparsity", 3).succeeds();
    run("reconstruct", signals, "fitted.csv", "--sparsity", 3).succeeds();
    double[][] dictionary = exported("dictionary");
    double[][] mean = exported("mean");
    double[][] rest = numbers(folder.resolve("fitted.csv"));
    List<String[]> codes = rows(folder.resolve("codes.csv"));
    assertThat(codes).hasSizeBetween(2 * COUNT, 3 * COUNT);
    for (String[] code : codes) {
      for (int node = 0; node < SIZE; node++) {
        rest[Integer.parseInt(code[0].substring(1))][node] -=
            Double.parseDouble(code[2]) * dictionary[node][Integer.parseInt(code[1])];
      }
    }
    for (double[] row : rest) {
      assertThat(row)
          .containsExactly(
              Arrays.stream(mean).mapToDouble(cell -> cell[0]).toArray(), within(1e-3));
    }
  }

  @Test
  void basisTimesSparseAtomsIsTheDictionary() throws IOException {
    double[][] basis = exported("basis");
    double[][] atoms = exported("sparse-atoms");
    double[][] dictionary = exported("dictionary");
    for (int node = 0; node < SIZE; node++) {
      double[] weights = basis[node];
      double[] row =
          IntStream.range(0, 12)
              .mapToDouble(
                  atom ->
                      IntStream.range(0, atoms.length)
                          .mapToDouble(j -> weights[j] * atoms[j][atom])
                          .sum())
              .toArray();
      assertThat(dictionary[node]).containsExactly(row, within(1e-5));
    }
  }

  @Test
  void eachAtomIsExactlyZeroOutsideItsExportedHome() throws IOException {
    Path local =
        Path.of(
            System.getProperty("gems.root"), "spark-job/src/test/resources/models/format-2/local");
    Path dictionary = folder.resolve("local.csv");
    Path homes = folder.resolve("homes.csv");
    Path regions = folder.resolve("regions.csv");
    Run.gems(
            "export",
            "--model",
            local,
            "--dictionary",
            dictionary,
            "--homes",
            homes,
            "--regions",
            regions)
        .succeeds();
    List<String> members = Files.readAllLines(regions);
    List<String[]> rows =
        Files.readAllLines(dictionary).stream().skip(1).map(line -> line.split(",")).toList();
    List<String> lines = Files.readAllLines(homes);
    assertThat(lines).hasSize(81).startsWith("atom,region,level,nodes", "0,0,0,40");
    assertThat(lines.get(80)).matches("79,\\d+,2,[1-6]");
    for (String line : lines.subList(1, lines.size())) {
      String[] home = line.split(",");
      double inside = 0;
      for (String[] row : rows) {
        double value = Double.parseDouble(row[1 + Integer.parseInt(home[0])]);
        assertThat(value == 0 || members.contains(home[1] + "," + row[0])).isTrue();
        inside += value * value;
      }
      assertThat(inside).isCloseTo(1, within(1e-5));
      assertThat(members)
          .filteredOn(member -> member.startsWith(home[1] + ","))
          .hasSize(Integer.parseInt(home[3]));
    }
    Run.gems(
            "export",
            "--model",
            local.resolve("../../format-1/learned").normalize(),
            "--homes",
            folder.resolve("none.csv"))
        .isRefused("global");
  }

  @Test
  void meetsAnErrorTargetOrSaysSo() throws IOException {
    assertThat(run("reconstruct", signals, "close.csv", "--max-error", 8).succeeds().err())
        .doesNotContain("stay above");
    double[][] given = numbers(signals);
    double[][] fitted = numbers(folder.resolve("close.csv"));
    double worst =
        IntStream.range(0, COUNT)
            .mapToDouble(
                i ->
                    Math.sqrt(
                        IntStream.range(0, SIZE)
                                .mapToDouble(j -> Math.pow(given[i][j] - fitted[i][j], 2))
                                .sum()
                            / SIZE))
            .max()
            .orElseThrow();
    assertThat(worst).isBetween(4.0, 8.01);
    assertThat(
            run("encode", signals, "few.csv", "--max-error", 0.01, "--sparsity", 1)
                .succeeds()
                .err())
        .contains("of 40 signals stay above");
  }

  @Test
  void theOrderOfColumnsDoesNotMatter() throws IOException {
    Path moved =
        Files.write(
            folder.resolve("moved.csv"),
            Files.readAllLines(signals).stream()
                .map(line -> line.replaceFirst("(,[^,]+)(.*)", "$2$1"))
                .toList());
    run("reconstruct", signals, "one.csv").succeeds();
    run("reconstruct", moved, "other.csv").succeeds();
    assertThat(folder.resolve("other.csv")).hasSameTextualContentAs(folder.resolve("one.csv"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"graph.csv", "graph.mtx", "graph.npy", "graph.parquet"})
  void anExportedGraphReadsBack(String name) {
    String path = folder.resolve(name).toString();
    Run.gems("export", "--model", model, "--graph", path).succeeds();
    org.apache.hadoop.conf.Configuration hadoop = new org.apache.hadoop.conf.Configuration();
    Model trained = ModelStore.load(model.toString(), hadoop);
    assertThat(
            EdgeList.read(path, ReadOptions.DEFAULT, hadoop, Log.SILENT)
                .graph(trained.nodes().ids(), Settings.NONE, Log.SILENT))
        .usingRecursiveComparison()
        .isEqualTo(trained.graph());
  }

  @Test
  void refusesBeforeWriting() {
    run("encode", signals, "no.csv", "--sparsity", 13).isRefused("13", "12");
    run("reconstruct", signals, "no.csv", "--max-error", -1).isRefused("--max-error");
    run("encode", signals, "no.npy").isRefused(".npy cannot hold");
    Run.gems("export", "--model", model).isRefused("--dictionary");
    Run.gems(
            "export",
            "--model",
            model,
            "--dictionary",
            folder.resolve("no.csv"),
            "--graph",
            folder.resolve("no.txt"))
        .isRefused("no.txt");
    assertThat(folder.resolve("no.csv")).doesNotExist();
  }
}
