package gems.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import gems.compare.Comparison;
import gems.data.LocalPartitions;
import gems.data.Log;
import gems.data.Signals;
import gems.graph.Nodes;
import gems.graph.Synthetic;
import gems.settings.Settings;
import gems.train.Training;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CompareCommandTest {
  private static final Synthetic DATA = Synthetic.of(12, 1);

  @TempDir Path folder;

  private Path csv(String name, Signals signals) throws IOException {
    Stream<String> rows =
        Stream.of(signals.rows()).map(row -> Arrays.toString(row).replaceAll("[\\[\\] ]", ""));
    return Files.write(
        folder.resolve(name),
        Stream.concat(Stream.of(String.join(",", DATA.nodes().ids())), rows).toList());
  }

  @Test
  void sparkGivesTheErrorsOfTheComparisonInMemory() throws IOException {
    Signals signals = DATA.signals(0, 60);
    Path output = folder.resolve("out");
    Run run =
        Run.gems(
                "compare",
                "--signals",
                csv("s.csv", signals),
                "--output",
                output,
                "--methods",
                "tikhonov,ksvd,pca,wiener",
                "--iterations",
                1,
                "--sparsities",
                "2",
                "--noise",
                "0.5",
                "--units",
                "mph")
            .succeeds();
    Settings settings =
        new Settings(
            Map.of(
                "methods",
                "ksvd,pca,wiener,tikhonov",
                "iterations",
                "1",
                "sparsities",
                "2",
                "noise",
                "0.5"));
    double[] expected =
        Comparison.run(
                LocalPartitions.split(signals, 1),
                Training.Inputs.of(Nodes.named(DATA.nodes().ids()), null),
                settings,
                Log.SILENT)
            .standings()
            .stream()
            .flatMapToDouble(
                each ->
                    DoubleStream.concat(
                        Arrays.stream(each.approximation()), Arrays.stream(each.denoising())))
            .toArray();
    List<String> lines = Files.readAllLines(output.resolve("errors.csv"));
    assertThat(lines.get(0)).isEqualTo("method,task,sparsity,noise_level,noise_sigma,rmse");
    assertThat(lines.get(1)).startsWith("ksvd,approximation,2,,,");
    assertThat(
            lines.stream()
                .skip(1)
                .mapToDouble(line -> Double.parseDouble(line.replaceAll(".*,", "")))
                .toArray())
        .hasSize(6)
        .containsExactly(expected, within(1e-6));
    assertThat(run.out()).contains("48 training and 12 test signals", "in mph", "Size and time");
    assertThat(output.resolve("noise.svg")).content().contains("Wiener filter");
    assertThat(output.resolve("sparsity.svg"))
        .content()
        .contains("K-SVD")
        .doesNotContain("Wiener filter");
    assertThat(output.resolve("comparison.html")).content().contains("<svg", "Graph Tikhonov");
  }

  @Test
  void aMethodThatCannotRunIsListedWithItsReason() throws IOException {
    Signals gappy = DATA.signals(40, 7);
    gappy.values()[5] = Double.NaN;
    Path output = folder.resolve("out");
    Run run =
        Run.gems(
                "compare",
                "--signals",
                csv("s.csv", DATA.signals(0, 40)),
                "--test",
                csv("t.csv", gappy),
                "--output",
                output,
                "--methods",
                "haar,wiener")
            .succeeds();
    assertThat(run.out())
        .contains(
            "40 training and 7 test signals", "skipped: It needs signals without missing cells")
        .doesNotContain("NaN");
    assertThat(output.resolve("methods.csv")).content().contains("haar,ok,", "wiener,skipped,");
  }

  @Test
  void badSettingsAreRefusedAndNothingIsWritten() throws IOException {
    Path signals = csv("s.csv", DATA.signals(0, 4));
    Path output = folder.resolve("out");
    Run.gems("compare", "--signals", signals, "--output", output, "--methods", "pca,svd")
        .isRefused("'svd'", "tikhonov");
    Run.gems("compare", "--signals", signals, "--output", output, "--noise", "0.1,,x")
        .isRefused("--noise");
    Run.gems("compare", "--signals", signals, "--output", output, "--atom-sparsity", 13)
        .isRefused("13", "12");
    Run.gems("compare", "--signals", signals, "--output", output).isRefused("a test signal");
    assertThat(output.resolve("errors.csv")).doesNotExist();
  }
}
