package gems.ml;

import gems.data.Signals;
import gems.graph.Synthetic;
import gems.spark.TestSpark;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.attribute.NumericAttribute;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** A small synthetic set as DataFrames, and one model of it. */
final class Frames {
  static final int SIZE = 24;
  static final Synthetic SET = Synthetic.of(SIZE, 3);
  static final double[][] SIGNALS = SET.signals(0, 120).rows();
  static final String[] IDS =
      IntStream.range(0, SIZE).mapToObj(node -> "n." + node).toArray(String[]::new);
  static final double[][] PLACES = new Signals(2, SET.nodes().coordinates()).rows();

  private static GemsModel fitted;

  private Frames() {}

  static SparkSession spark() {
    TestSpark.context();
    return SparkSession.builder().getOrCreate();
  }

  /** A column "features" whose entries have these names, or none. A null row is a null. */
  static Dataset<Row> of(double[][] rows, String... ids) {
    AttributeGroup group =
        ids.length == 0
            ? new AttributeGroup("features")
            : new AttributeGroup(
                "features",
                Arrays.stream(ids)
                    .map(NumericAttribute.defaultAttr()::withName)
                    .toArray(Attribute[]::new));
    StructField field = group.toStructField();
    return spark()
        .createDataFrame(
            Arrays.stream(rows)
                .map(row -> RowFactory.create(row == null ? null : Vectors.dense(row)))
                .toList(),
            new StructType().add(field.name(), field.dataType(), true, field.metadata()));
  }

  static Gems estimator() {
    return new Gems()
        .setAtoms(30)
        .setSparsity(3)
        .setAtomSparsity(6)
        .setIterations(2)
        .setSeed(5)
        .setParam("showProgress", false)
        .setParam("holdout", 0)
        .setParam("variations", 0);
  }

  /** A copy of the one model, which a test may change. */
  static synchronized GemsModel model() {
    if (fitted == null) {
      fitted = estimator().setCoordinates(PLACES, false).fit(of(SIGNALS, IDS));
    }
    return fitted.copy(new org.apache.spark.ml.param.ParamMap());
  }

  static List<Vector> vectors(Dataset<Row> frame, String column) {
    return frame.select(VectorColumn.named(column)).collectAsList().stream()
        .map(row -> row.<Vector>getAs(0))
        .toList();
  }

  static List<Vector> atoms(GemsModel model) {
    return IntStream.range(0, model.numAtoms()).mapToObj(model::atom).toList();
  }

  static Path csv(Path file, String header, Stream<String> lines) throws IOException {
    return Files.write(file, Stream.concat(Stream.of(header), lines).toList());
  }

  static String joined(double[] row) {
    return Arrays.stream(row).mapToObj(Double::toString).collect(Collectors.joining(","));
  }
}
