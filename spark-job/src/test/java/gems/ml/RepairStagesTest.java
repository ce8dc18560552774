package gems.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import gems.api.GraphDictionary;
import gems.api.Sequence;
import gems.cli.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.streaming.Trigger;
import org.apache.spark.sql.types.DataTypes;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Hourly waves on eight nodes. The later ones come shuffled, with gaps and two empty rows. */
class RepairStagesTest {
  private static final String[] IDS = {"a", "b", "c", "d", "e", "f", "g", "h"};
  private static final LocalDateTime START = LocalDateTime.of(2024, 1, 1, 0, 0);
  private static final int LEARNED = 150;
  private static final double ROUNDING = 1e-3;
  private static final double[][] TRUTH = waves();
  private static final List<Integer> LATER = later();

  @TempDir static Path folder;
  private static GemsInpainterModel inpainter;
  private static String stored;

  @BeforeAll
  static void fitSaveAndLoadAPipeline() throws IOException {
    Frames.spark();
    GemsInpainter estimator =
        new GemsInpainter()
            .setTimeCol("when")
            .setErrorsCol("error")
            .setParam("iterations", 1)
            .setParam("showProgress", false);
    new Pipeline().setStages(new PipelineStage[] {estimator}).save(folder + "/pipeline");
    Pipeline.load(folder + "/pipeline")
        .fit(frame(IntStream.range(0, LEARNED).boxed().toList(), IDS))
        .save(folder + "/fitted");
    inpainter = (GemsInpainterModel) PipelineModel.load(folder + "/fitted").stages()[0];
    stored = folder + "/model";
    inpainter.save(stored);
  }

  private static double[][] waves() {
    Random random = new Random(1);
    double[][] rows = new double[LEARNED + 48][IDS.length];
    double drift = 0;
    for (int hour = 0; hour < rows.length; hour++) {
      drift = 0.97 * drift + random.nextGaussian();
      for (int node = 0; node < IDS.length; node++) {
        rows[hour][node] =
            50 + drift + 8 * Math.sin(Math.PI * (hour + node) / 12) + 0.2 * random.nextGaussian();
      }
    }
    return rows;
  }

  private static List<Integer> later() {
    List<Integer> hours = new ArrayList<>(IntStream.range(LEARNED, TRUTH.length).boxed().toList());
    Collections.shuffle(hours, new Random(2));
    return hours;
  }

  private static double[] given(int hour) {
    return IntStream.range(0, IDS.length)
        .mapToDouble(
            node ->
                hour == 160 || hour == 170 || (hour + node) % 11 == 0
                    ? Double.NaN
                    : TRUTH[hour][node])
        .toArray();
  }

  /** Hour 170 is a null, and not a vector of gaps. */
  private static Dataset<Row> frame(List<Integer> hours, String... ids) {
    return Frames.spark()
        .createDataFrame(
            hours.stream()
                .map(
                    hour ->
                        RowFactory.create(
                            hour == 170 ? null : Vectors.dense(given(hour)),
                            hour,
                            START.plusHours(hour)))
                .toList(),
            Frames.of(new double[0][], ids)
                .schema()
                .add("hour", DataTypes.IntegerType)
                .add("when", DataTypes.TimestampNTZType));
  }

  private static Sequence inTheLibrary() {
    return GraphDictionary.load(Path.of(stored))
        .sequence(
            LATER.stream().map(RepairStagesTest::given).toArray(double[][]::new),
            LATER.stream().map(START::plusHours).toList());
  }

  private static double[] cells(Dataset<Row> frame, String column) {
    return flat(
        Frames.vectors(frame, column).stream().map(Vector::toArray).toArray(double[][]::new));
  }

  private static double[] flat(double[][] rows) {
    return Arrays.stream(rows).flatMapToDouble(Arrays::stream).toArray();
  }

  @Test
  void fillsInTimeAsTheCommandDoesAndKeepsTheRows() throws IOException {
    Dataset<Row> frame = frame(LATER, IDS);
    Dataset<Row> result = inpainter.transform(frame);
    assertThat(result.schema()).isEqualTo(inpainter.transformSchema(frame.schema()));
    assertThat(result.select(frame.col("hour"), frame.col("when")).collectAsList())
        .isEqualTo(frame.select("hour", "when").collectAsList());
    assertThat(cells(result.where("hour = 170"), "filled"))
        .containsExactly(TRUTH[170], within(2.0));

    Path signals =
        Frames.csv(
            folder.resolve("later.csv"),
            "time," + String.join(",", IDS),
            LATER.stream().map(hour -> START.plusHours(hour) + "," + Frames.joined(given(hour))));
    Path filled = folder.resolve("filled.csv");
    Path errors = folder.resolve("errors.csv");
    Run.gems(
            "inpaint",
            "--model",
            stored,
            "--signals",
            signals,
            "--output",
            filled,
            "--errors",
            errors)
        .succeeds();
    assertThat(cells(result, "filled")).containsExactly(numbers(filled), within(ROUNDING));
    assertThat(cells(result, "error")).containsExactly(numbers(errors), within(ROUNDING));
  }

  private static double[] numbers(Path file) throws IOException {
    return Files.readAllLines(file).stream()
        .skip(1)
        .flatMap(line -> Arrays.stream(line.split(",")).skip(1))
        .mapToDouble(Double::parseDouble)
        .toArray();
  }

  @Test
  void denoisesWithinBoundsAndScoresAsTheLibraryDoes() {
    Dataset<Row> frame = frame(LATER, IDS);
    GemsDenoiserModel denoiser =
        GemsDenoiserModel.load(stored).setTimeCol("when").setNoiseSigma(0.5).setBounds(45, 1 / 0.0);
    assertThat(cells(denoiser.transform(frame), "denoised"))
        .containsExactly(
            flat(inTheLibrary().within(45, 1 / 0.0).denoise(0.5).values()), within(ROUNDING))
        .contains(45.0);

    GemsModel scorer = inpainter.dictionary().setTimeCol("when");
    Dataset<Row> scored = scorer.transform(frame);
    assertThat(scored.schema()).isEqualTo(scorer.transformSchema(frame.schema()));
    assertThat(scored.select("score").collectAsList())
        .extracting(row -> row.getDouble(0))
        .isEqualTo(
            inTheLibrary().score().stream().map(GraphDictionary.Unusualness::score).toList());
  }

  @Test
  void passesANewNodeThroughAndTakesAnEmptyBatch() {
    String[] ids = IDS.clone();
    ids[3] = "new";
    Row row = inpainter.transform(frame(LATER, ids)).where("hour = 154").first();
    assertThat(row.<Vector>getAs("filled").apply(3)).isEqualTo(TRUTH[154][3]);
    assertThat(row.<Vector>getAs("filled").apply(0)).isCloseTo(TRUTH[154][0], within(1.5));
    assertThat(row.<Vector>getAs("error").toSparse().indices()).containsExactly(0);
    assertThat(inpainter.transform(frame(List.of(), IDS)).select("filled").count()).isZero();
  }

  @Test
  void fillsAStreamRowByRowAndRefusesWhatNeedsMore() throws Exception {
    Dataset<Row> batch = frame(LATER, IDS).coalesce(1);
    batch.write().parquet(folder + "/in");
    Dataset<Row> stream =
        Frames.spark().readStream().schema(batch.schema()).parquet(folder + "/in");
    assertThatThrownBy(() -> inpainter.transform(stream)).hasMessageContaining("foreachBatch");
    assertThatThrownBy(() -> inpainter.dictionary().denoiser().transform(stream))
        .hasMessageContaining("Set noiseSigma");
    GemsInpainterModel byRow = GemsInpainterModel.load(stored).setParam("time", "none");
    byRow
        .transform(stream)
        .writeStream()
        .format("memory")
        .queryName("repaired")
        .option("checkpointLocation", folder + "/offsets")
        .trigger(Trigger.AvailableNow())
        .start()
        .awaitTermination();
    for (String column : List.of("filled", "error")) {
      assertThat(cells(Frames.spark().table("repaired"), column))
          .containsExactly(cells(byRow.transform(batch), column), within(ROUNDING));
    }
  }

  @Test
  void refusesBadParamsByTheirNames() {
    Dataset<Row> frame = frame(LATER, IDS);
    assertThatThrownBy(() -> new GemsDenoiser().setNoiseSigma(-1))
        .hasMessageStartingWith("noiseSigma must");
    assertThatThrownBy(() -> new GemsInpainter().setBounds(2, 1).fit(frame))
        .hasMessageStartingWith("bounds must");
    assertThatThrownBy(() -> new GemsInpainter().setOutputCol("hour").fit(frame))
        .hasMessageEndingWith("Set outputCol to another name.");
    assertThatThrownBy(() -> new GemsInpainter().setTimeCol("hour").fit(frame))
        .hasMessageContaining("the timeCol, holds int");
  }
}
