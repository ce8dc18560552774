package gems.ml;

import gems.data.BadInputException;
import gems.data.Log;
import gems.graph.NodeChanges;
import gems.graph.NodeMatch;
import gems.linalg.SparseColumns;
import gems.model.Model;
import gems.model.NodeExtents;
import gems.spark.SerialisedValue;
import gems.tasks.Calibration;
import java.io.Serializable;
import java.util.BitSet;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * A learned dictionary as a pipeline stage, for batches and streams. It adds each signal's sparse
 * code, its approximation (the mean plus the coded atoms) and its anomaly score. Each is an
 * expression of its own, so Spark computes only those that a query uses. A null signal gives nulls.
 *
 * <p>It is saved as the command line saves a model, and either reads the other's.
 */
public final class GemsModel extends org.apache.spark.ml.Model<GemsModel>
    implements GemsParams<GemsModel>, MLWritable {
  private static final long serialVersionUID = 1L;

  /** The stage's id. */
  private final String uid;

  /** What was learned. */
  private final Model model;

  /** Its Params, sorted by name. */
  private final Param<?>[] declared;

  GemsModel(String uid, Model model) {
    this.uid = uid;
    this.model = model;
    declared = DeclaredParams.of(uid, DeclaredParams.MODEL, DeclaredParams.nodeIds(this));
    DeclaredParams.setDefaults(this, DeclaredParams.MODEL);
  }

  /** {@return a reader of models that a stage saved or that {@code gems train} wrote} */
  public static MLReader<GemsModel> read() {
    return Persistence.modelReader();
  }

  /**
   * Reads a model that a stage saved or that {@code gems train} wrote.
   *
   * @param path the folder, as a Hadoop path or URI
   * @return the model
   * @throws IllegalArgumentException if the folder holds no model that this version can read
   */
  public static GemsModel load(String path) {
    return read().load(path);
  }

  /** {@return the node ids, in the order of {@link #mean} and {@link #atom}} */
  public String[] nodes() {
    return model.nodes().ids().toArray(String[]::new);
  }

  /** {@return the size of the dictionary, and so of each code} */
  public int numAtoms() {
    return model.atoms().columns();
  }

  /** {@return what is subtracted from each signal before it is coded} */
  public Vector mean() {
    return Vectors.dense(model.scaling().mean().clone());
  }

  /**
   * A column of the dictionary: a value for each node, of unit length.
   *
   * @param index the atom, counted from 0
   * @return its values, in the order of {@link #nodes}
   * @throws IllegalArgumentException if there is no such atom
   */
  public Vector atom(int index) {
    if (index < 0 || index >= numAtoms()) {
      throw BadInputException.of(
          "There is no atom %d: the atoms are 0 to %d.", index, numAtoms() - 1);
    }
    SparseColumns code =
        new SparseColumns(numAtoms(), new int[] {0, 1}, new int[] {index}, new float[] {1});
    float[] values = model.basis().combine(model.atoms(), code);
    return Vectors.dense(
        IntStream.range(0, values.length).mapToDouble(node -> values[node]).toArray());
  }

  /** {@return every setting that the model was trained with, by the name of its Param} */
  public Map<String, String> settings() {
    Map<String, String> named = new TreeMap<>();
    model
        .settings()
        .values()
        .forEach((flag, value) -> named.put(DeclaredParams.camelCase(flag), value));
    return named;
  }

  @Override
  public Dataset<Row> transform(Dataset<?> frame) {
    OutputColumns outputs = outputs(frame.schema());
    Broadcast<SerialisedValue<RowCoder>> coder =
        JavaSparkContext.fromSparkContext(frame.sparkSession().sparkContext())
            .broadcast(
                new SerialisedValue<>(
                    DeclaredParams.SPELLING.call(() -> coderFor(outputs.input()))));
    Column input = outputs.input().column();
    Dataset<Row> result = frame.toDF();
    result = add(result, outputs.codes(), input, signal -> coder.value().value().code(signal));
    result =
        add(
            result,
            outputs.reconstruction(),
            input,
            signal -> coder.value().value().reconstruct(signal));
    return add(result, outputs.score(), input, signal -> coder.value().value().score(signal));
  }

  @Override
  public StructType transformSchema(StructType schema) {
    return outputs(schema).appendedTo(schema);
  }

  @Override
  public String uid() {
    return uid;
  }

  @Override
  public Param<?>[] params() {
    return declared.clone();
  }

  @Override
  public GemsModel copy(ParamMap extra) {
    return copyValues(new GemsModel(uid, model), extra).setParent(parent());
  }

  @Override
  public MLWriter write() {
    return Persistence.writer(this, model);
  }

  @Override
  public String toString() {
    return "GemsModel: uid=" + uid + ", nodes=" + model.nodes().size() + ", atoms=" + numAtoms();
  }

  private OutputColumns outputs(StructType schema) {
    OutputColumns outputs = OutputColumns.of(this, schema, numAtoms(), Calibration.covers(model));
    // A pipeline checks its schemas before the stage that names the entries has run, so nothing is
    // refused here.
    NodeMatch match =
        NodeMatch.between(
            outputs.input().ids(givenIds()).orElse(model.nodes().ids()), model.nodes().ids());
    BitSet copied = new BitSet();
    match.inverse().lacking().forEach(copied::set);
    IntStream.of(NodeExtents.of(model).unseen())
        .map(node -> match.places()[node])
        .filter(entry -> entry >= 0)
        .forEach(copied::set);
    return outputs.passingThrough(copied);
  }

  private String @Nullable [] givenIds() {
    return DeclaredParams.given(this, DeclaredParams.NODE_IDS);
  }

  private RowCoder coderFor(VectorColumn input) {
    NodeChanges changes = input.comparedTo(model.nodes().ids(), givenIds());
    Log log = Log.in(DeclaredParams.SPELLING, log()::warn);
    changes.warn("missing", log);
    changes.warnOfUnseen(NodeExtents.of(model).unseen(), log);
    double maxError = DeclaredParams.read(this, DeclaredParams.MODEL).get(DeclaredParams.MAX_ERROR);
    return new RowCoder(
        model,
        changes.match(),
        input.field().name(),
        DeclaredParams.given(this, sparsity().name()),
        maxError);
  }

  private interface RowFunction extends Function<Vector, Object>, Serializable {}

  private static Dataset<Row> add(
      Dataset<Row> frame, StructField field, Column input, RowFunction function) {
    if (field.name().isEmpty()) {
      return frame;
    }
    UDF1<Vector, @Nullable Object> orNull =
        signal ->
            signal == null ? null : DeclaredParams.SPELLING.call(() -> function.apply(signal));
    return frame.select(
        functions.col("*"),
        functions
            .udf(orNull, field.dataType())
            .apply(new Column[] {input})
            .as(field.name(), field.metadata()));
  }
}
