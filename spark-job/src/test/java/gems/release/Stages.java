package gems.release;

import gems.ml.Gems;
import gems.ml.GemsEvaluator;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** The Spark ML stages that the release saved, and what they are asked. */
final class Stages {
  static final int NODES = 16;
  static final double[][] PLACES =
      IntStream.range(0, NODES)
          .mapToObj(node -> new double[] {node % 4 + 0.01 * node, node / 4})
          .toArray(double[][]::new);

  /** What a fitted pipeline adds to the new signals, by column. */
  record Outputs(Map<String, double[]> columns) {}

  private Stages() {}

  static String path(String name) {
    return Release.ROOT.resolve("ml").resolve(name).toString();
  }

  static Pipeline pipeline() {
    String[] ids = IntStream.range(0, NODES).mapToObj(node -> "n" + node).toArray(String[]::new);
    return new Pipeline()
        .setStages(
            new PipelineStage[] {
              new VectorAssembler().setInputCols(ids).setOutputCol("signal"),
              new Gems()
                  .setFeaturesCol("signal")
                  .setCodesCol("code")
                  .setCoordinates(PLACES, false)
                  .setAtoms(24)
                  .setSparsity(3)
                  .setIterations(3)
                  .setSeed(5)
                  .setParam("pursuit", "omp")
                  .setParam("holdout", 0.2)
                  .setParam("gaussianRank", 4)
                  .setParam("exemplars", 24)
            });
  }

  static GemsEvaluator evaluator() {
    return new GemsEvaluator().setFeaturesCol("signal").setMetricName("relative");
  }

  static Dataset<Row> frame(String file) {
    return SparkSession.active()
        .read()
        .option("header", true)
        .option("inferSchema", true)
        .csv(Release.ROOT.resolve(file).toString());
  }

  static Outputs outputs(PipelineModel model, GemsEvaluator evaluator) {
    Dataset<Row> coded = model.transform(frame("new.csv"));
    var rows = coded.collectAsList();
    Map<String, double[]> columns = new TreeMap<>();
    for (String name : new String[] {"code", "reconstruction"}) {
      columns.put(
          name,
          rows.stream()
              .flatMapToDouble(row -> Arrays.stream(row.<Vector>getAs(name).toArray()))
              .toArray());
    }
    columns.put("score", rows.stream().mapToDouble(row -> row.<Double>getAs("score")).toArray());
    columns.put("error", new double[] {evaluator.evaluate(coded)});
    return new Outputs(columns);
  }
}
