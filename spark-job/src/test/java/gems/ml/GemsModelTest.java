package gems.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import gems.api.GraphDictionary;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.streaming.StreamingQuery;
import org.apache.spark.sql.streaming.Trigger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

class GemsModelTest {
  private static final double FLOAT_ROUNDING = 1e-5;

  @TempDir Path folder;

  private final GemsModel model = Frames.model();
  private final double[][] signals = Frames.SET.signals(500, 6).rows();

  @Test
  void reconstructsAsTheMeanPlusTheCodedAtoms() {
    Dataset<Row> frame = Frames.of(signals);
    Dataset<Row> result = model.transform(frame);
    assertThat(result.schema()).isEqualTo(model.transformSchema(frame.schema()));
    for (Row row : result.collectAsList()) {
      Vector code = row.getAs("codes");
      assertThat(code.numNonzeros()).isEqualTo(3);
      double[] sum = model.mean().toArray();
      for (int atom = 0; atom < model.numAtoms(); atom++) {
        double[] values = model.atom(atom).toArray();
        for (int node = 0; node < sum.length; node++) {
          sum[node] += code.apply(atom) * values[node];
        }
      }
      assertThat(row.<Vector>getAs("reconstruction").toArray())
          .containsExactly(sum, within(FLOAT_ROUNDING));
    }
  }

  @Test
  void obeysItsOwnSparsityAndErrorTarget() {
    Dataset<Row> frame = Frames.of(signals);
    assertThat(Frames.vectors(Frames.model().setSparsity(5).transform(frame), "codes"))
        .allMatch(code -> code.numNonzeros() == 5);
    assertThat(Frames.vectors(model.setMaxError(1e-9).transform(frame), "codes"))
        .allMatch(code -> code.numNonzeros() > 3);
    assertThat(Frames.vectors(model.setMaxError(1e3).transform(frame), "codes"))
        .allMatch(code -> code.numNonzeros() < 3);
  }

  @Test
  void matchesNodesByIdAndAnswersInTheOrderOfTheInput() {
    String[] ids =
        IntStream.range(0, Frames.SIZE)
            .mapToObj(i -> Frames.IDS[(i + 1) % Frames.SIZE])
            .toArray(String[]::new);
    Row plain = model.transform(Frames.of(signals)).first();
    Row turned = model.transform(Frames.of(new double[][] {rotated(signals[0])}, ids)).first();
    assertThat(turned.<Vector>getAs("codes")).isEqualTo(plain.getAs("codes"));
    assertThat(turned.<Vector>getAs("reconstruction").toArray())
        .isEqualTo(rotated(plain.<Vector>getAs("reconstruction").toArray()));

    IntStream.rangeClosed(0, Frames.SIZE / 2).forEach(i -> ids[i] = "other" + i);
    assertThatThrownBy(() -> model.transform(Frames.of(signals, ids)))
        .hasMessageContainingAll("': 'other0'", "Only in the model: 'n.1'", "The Param nodeIds");
  }

  @Test
  void takesAnAbsentNodeAsMissingAndPassesANewOneThrough() {
    String[] ids = Frames.IDS.clone();
    ids[0] = "new";
    ids[1] = "N.1";
    double[] signal = signals[0].clone();
    signal[0] = Double.NaN;
    Dataset<Row> withGap = model.transform(Frames.of(new double[][] {signal.clone()}));
    signal[0] = 1234.5;
    Dataset<Row> frame = Frames.of(new double[][] {signal}, ids);
    Dataset<Row> changed = model.transform(frame);
    assertThat(changed.schema()).isEqualTo(model.transformSchema(frame.schema()));

    Row expected = withGap.first();
    Row found = changed.first();
    double[] fitted = expected.<Vector>getAs("reconstruction").toArray();
    fitted[0] = 1234.5;
    assertThat(found.<Vector>getAs("reconstruction").toArray()).isEqualTo(fitted);
    assertThat(found.<Double>getAs("score")).isEqualTo(expected.getAs("score"));
    assertThat(new GemsEvaluator().evaluate(changed))
        .isEqualTo(new GemsEvaluator().evaluate(withGap));
  }

  @Test
  void learnsPastAWildCellHoweverFewRowsAPartitionHas() {
    double[][] rows = Frames.SET.signals(0, 40).rows();
    rows[7][3] = 1e5;
    Dataset<Row> frame = Frames.of(rows).repartition(20);
    assertThat(
            Frames.estimator()
                .setParam("calibrate", false)
                .setScoreCol("")
                .fit(frame)
                .mean()
                .apply(3))
        .isBetween(-10.0, 10.0);
  }

  @Test
  void passesNullsFillsGapsAndScoresAFaultHighest() {
    signals[0] = null;
    signals[1][4] = Double.NaN;
    signals[2][4] += 50;
    List<Row> rows = model.transform(Frames.of(signals)).collectAsList();
    assertThat(List.of(1, 2, 3)).allMatch(rows.get(0)::isNullAt);
    assertThat(rows.get(1).<Vector>getAs("reconstruction").apply(4)).isFinite();
    assertThat(
            Collections.max(
                rows.subList(1, 6), Comparator.comparing(row -> row.<Double>getAs("score"))))
        .isSameAs(rows.get(2));
  }

  @Test
  void takesColumnNamesAsTextAndLeavesOutUnwantedColumns() {
    Dataset<Row> frame = Frames.of(signals).withColumnRenamed("features", "a.`b`");
    Dataset<Row> result =
        model
            .setFeaturesCol("a.`b`")
            .setCodesCol("c.d")
            .setReconstructionCol("")
            .setScoreCol("")
            .transform(frame);
    assertThat(result.columns()).containsExactly("a.`b`", "c.d");
    assertThat(Frames.vectors(result, "c.d")).allMatch(code -> code.size() == 30);
  }

  @Test
  void evaluatorSkipsMissingCells() {
    Dataset<Row> frame =
        Frames.of(new double[][] {{3, Double.NaN, 4}})
            .crossJoin(
                Frames.of(new double[][] {{2, 9, 4}})
                    .withColumnRenamed("features", "reconstruction"));
    assertThat(new GemsEvaluator().evaluate(frame)).isEqualTo(Math.sqrt(0.5));
    assertThat(new GemsEvaluator().setMetricName("relative").evaluate(frame)).isEqualTo(0.2);
  }

  @Test
  void transformsAStreamAsItDoesABatch() throws Exception {
    Dataset<Row> batch = Frames.of(signals).coalesce(1);
    batch.write().parquet(folder + "/in");
    Dataset<Row> stream =
        Frames.spark().readStream().schema(batch.schema()).parquet(folder + "/in");
    StreamingQuery query =
        model
            .transform(stream)
            .writeStream()
            .format("memory")
            .queryName("scored")
            .option("checkpointLocation", folder + "/offsets")
            .trigger(Trigger.AvailableNow())
            .start();
    query.awaitTermination();
    assertThat(Frames.spark().table("scored").collectAsList())
        .isEqualTo(model.transform(batch).collectAsList());
    assertThatThrownBy(() -> new Gems().fit(stream)).hasMessageContaining("stream");
  }

  @Test
  void aBatchGivesWhatEachRowDoesAlone() throws IOException {
    double[][] rows = Frames.SET.signals(500, 300).rows();
    rows[3][4] = Double.NaN;
    rows[5][4] = 1e4;
    rows[257] = null;
    Dataset<Row> frame = Frames.of(rows).coalesce(1);
    Dataset<Row> result = model.transform(frame);
    List<Row> together = result.collectAsList();
    GraphDictionary alone = library();
    for (int i : new int[] {0, 3, 4, 5, 255, 256, 258, 299}) {
      double[][] one = {rows[i]};
      Row row = together.get(i);
      assertThat(row.<Vector>getAs("features").toArray()).containsExactly(rows[i]);
      assertThat(row.<Vector>getAs("codes").toSparse().indices())
          .isEqualTo(alone.encode(one).get(0).atoms());
      assertThat(row.<Vector>getAs("reconstruction").toArray())
          .containsExactly(alone.decode(alone.encode(one))[0], within(FLOAT_ROUNDING));
      assertThat(row.<Double>getAs("score"))
          .isCloseTo(alone.score(one).get(0).score(), within(1e-3));
    }
    assertThat(plan(result.select("codes")))
        .contains("ReadAhead", "AS codes")
        .doesNotContain("AS score", "AS reconstruction");
    assertThat(plan(result.select("features"))).doesNotContain("ReadAhead");
  }

  @Test
  void aQueryReachesTheScanThroughTheStage() {
    Frames.of(signals)
        .coalesce(1)
        .selectExpr("*", "monotonically_increasing_id() as id", "'x' as other")
        .selectExpr("*", "id % 2 as day")
        .write()
        .partitionBy("day")
        .parquet(folder + "/in");
    Dataset<Row> result = model.transform(Frames.spark().read().parquet(folder + "/in"));
    List<Double> scores =
        model.transform(Frames.of(signals)).select("score").as(Encoders.DOUBLE()).collectAsList();
    double least = Math.min(scores.get(3), scores.get(5));
    Dataset<Row> query =
        result
            .where("score > " + (scores.get(3) + scores.get(5)) / 2)
            .where("day = 1 and id > 1")
            .select("id", "_metadata.file_path", "codes");
    assertThat(plan(query))
        .contains("ReadAhead", "GreaterThan(id,1)")
        .containsPattern("PartitionFilters: \\[[^]]*day")
        .doesNotContain("other");
    assertThat(query.collectAsList())
        .singleElement()
        .matches(row -> row.getLong(0) == (scores.get(3) > least ? 3 : 5))
        .matches(row -> row.getString(1).contains("/day=1/"));
  }

  @Test
  void stagesThatSparkFoldsTogetherAreStillReadInBatches() {
    GemsModel second =
        Frames.model()
            .setSparsity(2)
            .setFeaturesCol("reconstruction")
            .setCodesCol("again")
            .setReconstructionCol("")
            .setScoreCol("");
    Dataset<Row> first = model.transform(Frames.of(signals).coalesce(1));
    Dataset<Row> folded = second.transform(first).select("again");
    assertThat(plan(folded).split("ReadAhead")).hasSize(3);
    Dataset<Row> apart = Frames.spark().createDataFrame(first.collectAsList(), first.schema());
    assertThat(Frames.vectors(folded, "again"))
        .isEqualTo(Frames.vectors(second.transform(apart), "again"));

    Dataset<Row> scored = first.select("score").repartition(3);
    assertThat(scored.join(scored.alias("same"), "score").count()).isEqualTo(6);
    assertThat(folded.queryExecution().sparkPlan().toJSON()).contains("ReadAhead");
  }

  @Test
  @Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void adaptiveExecutionFindsACacheBeneathTheStage() {
    Dataset<Row> cached = Frames.of(signals).repartition(2).selectExpr("*", "rand(1) as u").cache();
    Dataset<Row> query =
        model.transform(cached).where("u < 2 and score >= 0").select("codes").repartition(3);
    assertThat(plan(query)).contains("ReadAhead", "InMemoryTableScan");
    assertThat(query.collectAsList()).hasSize(6);
    cached.unpersist();
  }

  private static String plan(Dataset<Row> query) {
    return query.queryExecution().sparkPlan().toString();
  }

  @Test
  void aBatchKeepsItsColumnsAndFilesAndFailsOnlyForRowsThatAreUsed() {
    Frames.of(signals).coalesce(1).selectExpr("*", "1 as day").write().parquet(folder + "/days/1");
    Frames.of(new double[][] {{1, 2}})
        .coalesce(1)
        .selectExpr("*", "2 as day")
        .write()
        .parquet(folder + "/days/2");
    Dataset<Row> frame =
        Frames.spark().read().parquet(folder + "/days/*").coalesce(1).alias("given");
    Dataset<Row> result = model.transform(frame);
    assertThat(result.selectExpr("given.day", "input_file_name()").collectAsList())
        .hasSize(7)
        .allMatch(row -> row.getString(1).contains("/days/" + row.getInt(0) + "/"));
    assertThat(Frames.vectors(result.where(frame.col("day").equalTo(1)), "codes")).hasSize(6);
    assertThatThrownBy(() -> Frames.vectors(result, "codes"))
        .hasStackTraceContaining("2 entries, but there are 24 nodes");
  }

  private GraphDictionary library() throws IOException {
    model.save(folder + "/model");
    return GraphDictionary.load(folder.resolve("model"));
  }

  private static double[] rotated(double[] values) {
    return IntStream.range(0, values.length)
        .mapToDouble(i -> values[(i + 1) % values.length])
        .toArray();
  }
}
