package gems.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.ObjectMapper;
import gems.cli.Run;
import gems.ml.Gems;
import gems.ml.GemsEvaluator;
import gems.release.Release.Call;
import gems.release.Release.Interruption;
import gems.spark.TestSpark;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.param.Param;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** What the release saved still opens, and means the same. */
class StoredFilesTest {
  private static final ObjectMapper JSON = new ObjectMapper();

  /** Later iterations may learn otherwise than the release's did, but not much worse. */
  private static final double MOST_ERROR_AFTER_RESUMING = 1.25;

  @TempDir Path folder;

  @BeforeAll
  static void startSpark() {
    TestSpark.context();
    SparkSession.builder().getOrCreate();
  }

  static Stream<Arguments> tasks() {
    return Release.MODELS.stream()
        .flatMap(model -> Release.TASKS.stream().map(task -> Arguments.of(model, task)));
  }

  static List<Interruption> interruptions() {
    return Release.INTERRUPTIONS;
  }

  @ParameterizedTest
  @MethodSource("tasks")
  void aModelGivesTheSameResults(Call training, Call task) throws IOException {
    Path output = folder.resolve("output.csv");
    gems(task, "--model", Release.model(training), "--output", output);
    List<String> released = Files.readAllLines(Release.result(training, task));
    List<String> today = Files.readAllLines(output);
    assertThat(today).hasSameSizeAs(released).hasSizeGreaterThan(1);
    assertThat(today.get(0)).startsWith(released.get(0));
    String[] names = released.get(0).split(",");
    for (int column = 0; column < names.length; column++) {
      List<String> expected = cells(released, column);
      if (expected.stream().allMatch(cell -> cell.matches("-?[\\d.]+(?i:e-?\\d+)?"))) {
        assertClose(names[column], numbers(cells(today, column)), numbers(expected));
      } else {
        assertThat(cells(today, column)).as(names[column]).isEqualTo(expected);
      }
    }
  }

  @ParameterizedTest
  @MethodSource("interruptions")
  void aCheckpointResumesWithTheSameCommandLine(Interruption run) throws IOException {
    Path checkpoint = folder.resolve("checkpoint");
    Path model = folder.resolve("model");
    Release.copy(run.folder(), checkpoint);
    assertThat(gems(run.call(), "--model", model, "--checkpoint", checkpoint).err())
        .containsPattern("(?i)resuming from the checkpoint after iteration " + run.iteration());
    assertThat(error(gems(Release.EVALUATE, "--model", model).out()))
        .isPositive()
        .isLessThan(
            MOST_ERROR_AFTER_RESUMING * error(Files.readString(Path.of(run.folder() + ".json"))));
  }

  @Test
  void aPipelineModelAndAnEvaluatorGiveTheSameResults() throws IOException {
    Stages.Outputs released =
        JSON.readValue(Path.of(Stages.path("fitted.json")).toFile(), Stages.Outputs.class);
    Stages.Outputs today =
        Stages.outputs(
            PipelineModel.load(Stages.path("fitted")),
            GemsEvaluator.load(Stages.path("evaluator")));
    assertThat(today.columns()).hasSameSizeAs(released.columns());
    today.columns().forEach((name, own) -> assertClose(name, own, released.columns().get(name)));
  }

  @Test
  void anUnfittedPipelineKeepsItsParamsAndFits() {
    Pipeline loaded = Pipeline.load(Stages.path("pipeline"));
    Gems stage = (Gems) loaded.getStages()[1];
    Gems made = (Gems) Stages.pipeline().getStages()[1];
    for (Param<?> param : made.params()) {
      Param<Object> own = stage.getParam(param.name());
      assertThat(stage.isSet(own)).as(param.name()).isEqualTo(made.isSet(param));
      if (made.isSet(param)) {
        assertThat(stage.getOrDefault(own)).as(param.name()).isEqualTo(made.getOrDefault(param));
      }
    }
    assertThat(
            Stages.evaluator()
                .evaluate(
                    loaded.fit(Stages.frame("signals.csv")).transform(Stages.frame("new.csv"))))
        .isBetween(0.01, 0.3);
  }

  private static Run gems(Call call, Object... more) {
    return Run.gems((Object[]) call.words(more)).succeeds();
  }

  private static double error(String evaluation) throws IOException {
    return JSON.readTree(evaluation).at("/errors/0/rmse").asDouble();
  }

  private static List<String> cells(List<String> lines, int column) {
    return lines.stream().skip(1).map(line -> line.split(",", -1)[column]).toList();
  }

  private static double[] numbers(List<String> cells) {
    return cells.stream().mapToDouble(Double::parseDouble).toArray();
  }

  private static void assertClose(String name, double[] actual, double[] expected) {
    double largest = Arrays.stream(expected).map(Math::abs).max().orElseThrow();
    assertThat(actual)
        .as(name)
        .containsExactly(expected, within(Release.SHARE_OF_LARGEST * largest));
  }
}
