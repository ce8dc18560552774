package gems.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import gems.data.LocalPartitions;
import gems.data.Log;
import gems.data.Signals;
import gems.graph.NodeMatch;
import gems.graph.Nodes;
import gems.graph.Synthetic;
import gems.io.store.ModelStore;
import gems.model.Model;
import gems.settings.LearningSettings;
import gems.settings.Settings;
import gems.tasks.Approximator;
import gems.train.Training;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TrainCommandTest {
  private static final Synthetic SET = Synthetic.of(20, 1);

  @TempDir static Path folder;
  private static Path signals;
  private static Path model;
  private static Run trained;

  private static Path write(String name, List<String> ids, Signals values) throws IOException {
    Stream<String> rows =
        Arrays.stream(values.rows())
            .map(
                row ->
                    Arrays.stream(row).mapToObj(Double::toString).collect(Collectors.joining(",")));
    return Files.write(
        folder.resolve(name), Stream.concat(Stream.of(String.join(",", ids)), rows).toList());
  }

  private static Model load(Path path) {
    return ModelStore.load(path.toString(), new Configuration());
  }

  private static List<String> ids() {
    return SET.nodes().ids().stream().map(id -> "n" + id).toList();
  }

  @BeforeAll
  static void train() throws IOException {
    signals = write("signals.csv", ids(), SET.signals(0, 120));
    model = folder.resolve("model");
    trained =
        Run.gems(
                "train",
                "--signals",
                signals,
                "--model",
                model,
                "--iterations",
                3,
                "--sparsity",
                3,
                "--atom-sparsity",
                5,
                "--partitions",
                3)
            .succeeds();
  }

  @Test
  void resultsAndProgressGoToTheirOwnStreams() {
    assertThat(trained.out())
        .contains("RMSE on held-out signals", "40 atoms")
        .doesNotContain("iteration");
    assertThat(trained.err()).contains("iteration 3/3: error", " left", "kernels");
    assertThat(model.resolve("report.html")).content().contains("<svg");
  }

  @Test
  void theResultSetsTheErrorBesideTheSpreadAndSaysWhatComesNext() throws IOException {
    Path two = Files.writeString(folder.resolve("two.csv"), "a,b\n" + "7,100\n13,108\n".repeat(20));
    Path saved = folder.resolve("it's here");
    String out =
        Run.gems(
                "train",
                "--signals",
                two,
                "--model",
                saved,
                "--method=haar",
                "--no-center",
                "--no-calibrate",
                "--no-report")
            .succeeds()
            .out();
    // The nodes depart from their means by 3 and 4.
    assertThat(out)
        .contains("spread of the signals: 3.5355", "it's here\" --signals NEW.csv")
        .doesNotContain("gems denoise");
    double error = Double.parseDouble(out.replaceAll("(?s).*held-out signals: (\\S+).*", "$1"));
    double share = Double.parseDouble(out.replaceAll("(?s).*the error is (\\S+)%.*", "$1"));
    assertThat(share).isPositive().isCloseTo(100 * error / Math.sqrt(12.5), withinPercentage(1));
  }

  @Test
  void sparkGivesTheBitsOfTheLoopInMemory() {
    Settings settings =
        Settings.NONE
            .with(LearningSettings.ITERATIONS, 3)
            .with(LearningSettings.SPARSITY, 3)
            .with(LearningSettings.ATOM_SPARSITY, 5)
            .with(LearningSettings.PARTITIONS, 3);
    Model local =
        Training.run(
            LocalPartitions.split(SET.signals(0, 120), 1),
            Training.Inputs.of(Nodes.named(ids()), null),
            settings,
            Log.SILENT);
    assertThat(load(model).atoms().values()).containsExactly(local.atoms().values());
  }

  @Test
  void evaluateMeasuresTheReconstructionInAnyColumnOrder() throws IOException {
    Signals test = SET.signals(120, 30);
    double[] fitted = new Approximator(load(model)).reconstruct(test, 2, 0).values();
    double expected =
        Math.sqrt(
            IntStream.range(0, fitted.length)
                .mapToDouble(i -> Math.pow(fitted[i] - test.values()[i], 2))
                .average()
                .orElseThrow());
    List<String> reversed = new ArrayList<>(ids());
    Collections.reverse(reversed);
    Path file = write("reversed.csv", reversed, NodeMatch.of(ids(), reversed).rearrange(test));
    JsonNode result =
        new ObjectMapper()
            .readTree(
                Run.gems(
                        "evaluate",
                        "--model",
                        model,
                        "--signals",
                        file,
                        "--sparsity",
                        "1,2",
                        "--json")
                    .succeeds()
                    .out());
    assertThat(result.get("signals").asInt()).isEqualTo(30);
    assertThat(result.at("/errors/1/rmse").asDouble()).isCloseTo(expected, withinPercentage(1e-4));
    assertThat(result.at("/errors/0/rmse").asDouble()).isGreaterThan(expected);
  }

  @Test
  void fewCommonNodesNeedAFlag() throws IOException {
    List<String> renamed = new ArrayList<>(ids());
    IntStream.range(4, 16).forEach(node -> renamed.set(node, "stranger" + node));
    Path file = write("renamed.csv", renamed, SET.signals(120, 5));
    Run.gems("evaluate", "--model", model, "--signals", file).isRefused("n4");
    assertThat(
            Run.gems("evaluate", "--model", model, "--signals", file, "--common-nodes")
                .succeeds()
                .out())
        .contains("5 signals on 8 nodes");
  }

  @Test
  void flagsWinOverABlockAndABlockOverTheTopLevel() throws IOException {
    Path config =
        Files.writeString(
            folder.resolve("job.conf"),
            """
        signals = "%s"
        atoms = 11
        sparsity = 1
        noise-sigma = 2
        train { atoms = 12, iterations = 1, center = false, calibrate = false, report = false, holdout = 0 }
        """
                .formatted(signals));
    Path target = folder.resolve("configured");
    Run.gems("train", "--config", config, "--model", target, "--sparsity", 2, "--calibrate")
        .succeeds();
    assertThat(load(target).settings().values())
        .containsAllEntriesOf(
            Map.of("atoms", "12", "sparsity", "2", "center", "false", "calibrate", "true"));
    assertThat(target.resolve("report.html")).doesNotExist();
    Run.gems(
            "train",
            "--config",
            config,
            "--model",
            target,
            "--overwrite",
            "--center",
            "--no-calibrate")
        .succeeds();
    assertThat(load(target).settings().values())
        .containsAllEntriesOf(Map.of("center", "true", "calibrate", "false"));
  }

  @Test
  void badUsageGetsOneMessageAndLeavesNothing() throws IOException {
    Path target = folder.resolve("never");
    Run.gems("train", "--signals", signals, "--model", model).isRefused("--overwrite");
    Run.gems("train", "--signals", signals, "--model", target, "--atoms", 500, "--no-local")
        .isRefused("500", "120");
    Run.gems("train", "--signals", signals, "--model", target, "--atoms", "many")
        .isRefused("--atoms", "many");
    Run.gems("train", "--signals", signals, "--model", target, "--method", "magic")
        .isRefused("gems-hd", "magic");
    Run.gems("train", "--signals", signals, "--model", target, "--method", "gems-hd", "--alpha", 1)
        .isRefused("--alpha");
    Run.gems(
            "train",
            "--signals",
            signals,
            "--model",
            target,
            "--config",
            Files.writeString(folder.resolve("typo.conf"), "\natom = 3"))
        .isRefused("typo.conf: 2", "'atom'");
    Run.gems("train", "--signals", signals).isRefused("--model");
    Run.gems("evaluate", "--signals", signals, "--model", model, "--sparsity", 41)
        .isRefused("41", "40");
    Run.gems("learn").isRefused("Unknown command");
    assertThat(target).doesNotExist();
  }
}
