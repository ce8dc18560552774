package gems.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import gems.cli.Run;
import gems.data.BadInputException;
import gems.graph.Synthetic;
import gems.io.store.StoredModels;
import gems.model.Model;
import gems.settings.LearningSettings;
import gems.settings.Setting;
import gems.spark.TestSpark;
import gems.train.Training;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.tuning.CrossValidator;
import org.apache.spark.ml.tuning.CrossValidatorModel;
import org.apache.spark.ml.tuning.ParamGridBuilder;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class GemsTest {
  @TempDir Path folder;

  @Test
  void everySettingIsAParamWithItsDefault() {
    Gems gems = new Gems();
    for (Setting<?> setting : Training.SETTINGS) {
      Param<Object> param = gems.getParam(DeclaredParams.nameOf(setting));
      assertThat(gems.hasDefault(param) ? gems.getOrDefault(param) : null)
          .isEqualTo(
              setting.type().isEnum() ? String.valueOf(setting.fallback()) : setting.fallback());
    }
    assertThat(gems.params())
        .extracting(Param::name)
        .doesNotHaveDuplicates()
        .contains("relearnGraphEvery");
    assertThat((Object) gems.getParam("alpha")).isInstanceOf(DoubleParam.class);
    assertThat(gems.setParam("alpha", 2).getOrDefault(gems.alpha())).isEqualTo(2.0);
    assertThat(gems.explainParams()).doesNotContain("--");
  }

  @Test
  void atomsAreLocalUnlessTurnedOff() {
    double[][] rows = Synthetic.of(20, 1).signals(0, 12).rows();
    Gems estimator = new Gems().setParam("iterations", 1);
    assertThat(estimator.fit(Frames.of(rows)).numAtoms()).isEqualTo(40);
    assertThat(estimator.setLocal(false).fit(Frames.of(rows)).numAtoms()).isEqualTo(12);
  }

  @Test
  void aColumnOfTimesMakesTheLatestRowsTheHeldOutOnes() {
    Gems estimator = new Gems().setParam("iterations", 1).setParam("timeCol", "when");
    Dataset<Row> frame = Frames.of(Arrays.copyOf(Frames.SIGNALS, 30));
    assertThatThrownBy(() -> estimator.fit(frame)).hasMessageContaining("no column 'when'");
    Dataset<Row> timed =
        frame
            .coalesce(1)
            .selectExpr("*", "timestamp_seconds(3600 * monotonically_increasing_id()) as `when`");
    assertThat(estimator.fit(timed).settings()).containsEntry("split", "time");
    assertThat(estimator.setParam("timeCol", "").fit(timed).settings())
        .containsEntry("split", "random");
  }

  @Test
  void refusesBadValuesByTheNameOfTheParam() {
    Gems gems = new Gems();
    assertThatThrownBy(() -> gems.setAtomSparsity(0))
        .hasMessage("atomSparsity must be at least 1, not '0'.");
    assertThatThrownBy(() -> gems.atoms().w(-1)).hasMessageContaining("atoms must be at least 1");
    assertThatThrownBy(() -> gems.setParam("basis", "fourier"))
        .hasMessageContaining("haar, learned");
    assertThatThrownBy(() -> gems.setParam("atomz", 1)).hasMessageContaining("no Param 'atomz'");
  }

  @Test
  void refusesBadInput() {
    double[][] row = {{1, 2, 3}};
    refuses(new Gems().setFeaturesCol("x"), row, "no column 'x'");
    refuses(new Gems().setCodesCol("FEATURES"), row, "already is a column 'FEATURES'");
    refuses(new Gems().setParam("calibrate", false), row, "gives no score");
    refuses(new Gems(), new double[0][], "no rows");
    refuses(new Gems(), new double[][] {row[0], null}, "has a null");
    refuses(new Gems(), new double[][] {row[0], {1, 2}}, "2 entries, but there are 3 nodes");
    refuses(new Gems(), new double[][] {{1, 1 / 0.0, 3}}, "infinite value at entry 1");
    refuses(new Gems().setAtomSparsity(4), row, "atomSparsity 4");
    refuses(new Gems().setNodeIds(new String[] {"a", "b", "a"}), row, "'a' occurs twice");
    refuses(new Gems().setEdges(new double[][] {{0, 3}}), row, "nodes are 0 to 2");
    refuses(new Gems().setEdges(new double[][] {{0, 1.5}}), row, "Row 0 of edges");
    refuses(new Gems().setEdges(row).setParam("edgesPath", "e.csv"), row, "not both");
    refuses(new Gems().setCoordinates(row, false), row, "1 rows, but there are 3 nodes");
    refuses(
        new Gems().setCoordinates(new double[][] {{0, 0}, {120, 0}, {0, 1}}, true),
        row,
        "Row 1 of coordinates");
  }

  @Test
  void givesTheModelOfTheCommandLineAndLoadsThatOne() throws IOException {
    Path signals =
        Frames.csv(
            folder.resolve("signals.csv"),
            String.join(",", Frames.IDS),
            Arrays.stream(Frames.SIGNALS).map(Frames::joined));
    Path nodes =
        Frames.csv(
            folder.resolve("nodes.csv"),
            "id,x,y",
            IntStream.range(0, Frames.SIZE)
                .mapToObj(node -> Frames.IDS[node] + "," + Frames.joined(Frames.PLACES[node])));
    Path model = folder.resolve("model");
    Run.gems(
            "train",
            "--signals",
            signals,
            "--nodes",
            nodes,
            "--model",
            model,
            "--atoms=30",
            "--sparsity=3",
            "--atom-sparsity=6",
            "--iterations=2",
            "--seed=5",
            "--holdout=0",
            "--variations=0",
            "--no-report")
        .succeeds();
    GemsModel loaded = GemsModel.load(model.toString());
    assertThat(loaded.nodes()).isEqualTo(Frames.IDS);
    assertThat(Frames.atoms(loaded)).isEqualTo(Frames.atoms(Frames.model()));

    GemsModel fromFile =
        uncalibrated(Frames.estimator())
            .setParam("nodesPath", nodes)
            .fit(Frames.of(Frames.SIGNALS, Frames.IDS).coalesce(1));
    assertThat(Frames.atoms(fromFile)).isEqualTo(Frames.atoms(loaded));
  }

  @Test
  void takesEdgesAndCoordinatesAsGiven() throws IOException {
    double[][] signals = {{1, 2, 4}, {0, 3, 1}, {5, 1, 1}};
    Gems haar =
        uncalibrated(new Gems())
            .setParam("method", "haar")
            .setParam("holdout", 0)
            .setNodeIds(new String[] {"a", "b", "c"});
    Path edges =
        Frames.csv(
            folder.resolve("edges.csv"), "source,target,weight", Stream.of("c,b,4", "a,c,1"));
    Model listed =
        stored(
            haar.copy(new ParamMap())
                .setEdges(new double[][] {{2, 1, 4}, {0, 2}})
                .fit(Frames.of(signals)));
    Model read =
        stored(
            haar.setParam("edgesPath", edges)
                .setCoordinates(new double[][] {{50, 1}, {51, 2}, {52, 3}}, true)
                .fit(Frames.of(signals)));
    for (Model model : List.of(listed, read)) {
      assertThat(model.graph().neighbours()).containsExactly(2, 2, 0, 1);
      assertThat(model.graph().weights()[1] / model.graph().weights()[0]).isEqualTo(4);
    }
    assertThat(read.nodes().coordinates()).containsExactly(1, 50, 2, 51, 3, 52);
  }

  @Test
  void startsFromAnEarlierModelAndKeepsCheckpoints() throws IOException {
    Frames.model().save(folder + "/earlier");
    GemsModel next =
        uncalibrated(new Gems())
            .setParam("variations", 0)
            .setIterations(1)
            .setParam("holdout", 0)
            .setParam("initModel", folder + "/earlier")
            .setParam("checkpoint", folder + "/checkpoint")
            .fit(Frames.of(Frames.SIGNALS, Frames.IDS));
    assertThat(next.settings()).containsEntry("atoms", "30").containsEntry("atomSparsity", "6");
    assertThat(folder.resolve("checkpoint")).isNotEmptyDirectory();
  }

  @Test
  void crossValidationPrefersTheRicherModelAndSurvivesSaving() throws IOException {
    Gems gems = uncalibrated(Frames.estimator().setIterations(1).setParam("basis", "haar"));
    ParamMap[] grid = new ParamGridBuilder().addGrid(gems.atoms(), new int[] {3, 30}).build();
    new CrossValidator()
        .setEstimator(gems)
        .setEvaluator(new GemsEvaluator())
        .setEstimatorParamMaps(grid)
        .setNumFolds(2)
        .setParallelism(2)
        .fit(Frames.of(Frames.SIGNALS))
        .save(folder + "/tuned");
    CrossValidatorModel tuned = CrossValidatorModel.load(folder + "/tuned");
    assertThat(tuned.avgMetrics()[1]).isPositive().isLessThan(tuned.avgMetrics()[0]);
    assertThat(((GemsModel) tuned.bestModel()).numAtoms()).isEqualTo(30);
  }

  @Test
  void messagesNameTheParams() {
    double[][] rows = {{1, 2, 4}, {0, 3, 1}, {5, 1, 1}};
    refuses(new Gems().setAtomSparsity(9), rows, "atomSparsity 9 is more than the 3 nodes.");
    refuses(new Gems().setParam("tree", "map"), rows, "from coordinates or nodesPath");
    refuses(new Gems().setParam("initModel", folder + "/a--b{tree}"), rows, "/a--b{tree}");
    assertThatThrownBy(() -> new Gems().setParam("atomSparsity", 0))
        .hasMessage("atomSparsity must be at least 1, not '0'.");
    assertThatThrownBy(
            () ->
                Frames.model()
                    .copy(new ParamMap())
                    .setSparsity(99)
                    .transform(Frames.of(Frames.SIGNALS, Frames.IDS)))
        .hasMessageStartingWith("sparsity 99 must be");
  }

  @Test
  void aBadFileOfEdgesGetsAWayOutWithoutFlags() throws IOException {
    Path edges = Frames.csv(folder.resolve("edges.csv"), "p,q,r,s", Stream.of("0,1,2,3"));
    assertThatThrownBy(() -> new Gems().setParam("edgesPath", edges).fit(Frames.of(Frames.SIGNALS)))
        .hasMessageContainingAll("edges.csv", "give its rows as edges")
        .hasMessageNotContaining("--");
  }

  @Test
  void aFitShowsItsProgressAndLeavesASummaryThatIsSaved() throws IOException {
    ByteArrayOutputStream shown = new ByteArrayOutputStream();
    PrintStream err = System.err;
    System.setErr(new PrintStream(shown, true, StandardCharsets.UTF_8));
    try {
      uncalibrated(Frames.estimator())
          .setParam("holdout", 0.25)
          .setParam("showProgress", true)
          .fit(Frames.of(Frames.SIGNALS))
          .save(folder + "/model");
    } finally {
      System.setErr(err);
    }
    GemsTrainingSummary summary = GemsModel.load(folder + "/model").summary();
    assertThat(summary.totalIterations()).isEqualTo(2);
    assertThat(List.of(summary.numInstances(), summary.numHeldOut())).containsExactly(120L, 30L);
    assertThat(summary.heldOutError()).isPositive().isLessThan(summary.spread());
    assertThat(shown.toString(StandardCharsets.UTF_8))
        .contains(
            String.format(Locale.ROOT, "iteration 2/2: error %.5g", summary.objectiveHistory()[1]),
            String.format(Locale.ROOT, "held-out %.5g", summary.heldOutHistory()[1]));
    assertThat(TestSpark.context().getLocalProperty("spark.job.description")).isNull();
  }

  @Test
  void badInputOnAnExecutorNamesTheParams() {
    JavaRDD<Integer> failing =
        TestSpark.context()
            .parallelize(List.of(1))
            .map(any -> LearningSettings.ATOM_SPARSITY.parse("0"));
    assertThatThrownBy(() -> DeclaredParams.SPELLING.call(failing::collect))
        .isInstanceOf(BadInputException.class)
        .hasMessage("atomSparsity must be at least 1, not '0'.");
  }

  private Model stored(GemsModel model) throws IOException {
    model.write().overwrite().save(folder + "/stored");
    return StoredModels.load(folder + "/stored");
  }

  private static Gems uncalibrated(Gems gems) {
    return gems.setParam("calibrate", false).setScoreCol("");
  }

  private static void refuses(Gems gems, double[][] rows, String cause) {
    assertThatThrownBy(() -> gems.fit(Frames.of(rows)))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(cause);
  }
}
