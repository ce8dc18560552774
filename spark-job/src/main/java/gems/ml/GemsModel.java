package gems.ml;

import gems.data.Log;
import gems.graph.NodeMatch;
import gems.ml.BatchCoder.Output;
import gems.model.Model;
import gems.model.NodeExtents;
import gems.spark.SerialisedValue;
import gems.tasks.Calibration;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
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

  GemsModel(Model model) {
    this(Identifiable.randomUID("gems"), model);
  }

  /** {@return a reader of models that a stage saved or that {@code gems train} wrote} */
  public static MLReader<GemsModel> read() {
    return Persistence.modelReader(GemsModel.class, GemsModel::new);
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
    return Vectors.dense(model.atom(index));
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

  /** {@return true: unlike MLlib's models, this one keeps its summary when it is saved} */
  public boolean hasSummary() {
    return true;
  }

  /** {@return how the learning went} */
  public GemsTrainingSummary summary() {
    return new GemsTrainingSummary(model);
  }

  /** {@return a stage that fills gaps with this model, with its input and its estimator's times} */
  public GemsInpainterModel inpainter() {
    return withInput(new GemsInpainterModel(Identifiable.randomUID("gemsInpainter"), model));
  }

  /**
   * {@return a stage that removes noise with this model, with its input and its estimator's times}
   */
  public GemsDenoiserModel denoiser() {
    return withInput(new GemsDenoiserModel(Identifiable.randomUID("gemsDenoiser"), model));
  }

  @Override
  public Dataset<Row> transform(Dataset<?> frame) {
    SparkContext context = ClassicSession.contextOf(frame);
    OutputColumns outputs = outputs(frame.schema());
    return DeclaredParams.SPELLING.call(() -> transform(frame.toDF(), outputs, context));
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

  private <S extends Params> S withInput(S stage) {
    if (hasParent()) {
      DeclaredParams.copy(parent(), stage, List.of());
    }
    DeclaredParams.copy(this, stage, List.of());
    return stage;
  }

  private Dataset<Row> transform(Dataset<Row> frame, OutputColumns outputs, SparkContext context) {
    Log log = new StageLog(this, context);
    VectorColumn input = outputs.input();
    ColumnNodes nodes = ColumnNodes.of(this, input, model, log);
    BatchCoder coder =
        new BatchCoder(
            model,
            nodes,
            DeclaredParams.given(this, sparsity().name()),
            DeclaredParams.value(this, DeclaredParams.MAX_ERROR));
    Broadcast<SerialisedValue<BatchCoder>> shared =
        JavaSparkContext.fromSparkContext(context).broadcast(new SerialisedValue<>(coder));
    StructField score = outputs.score();
    boolean inTime = !score.name().isEmpty() && ScoresInTime.areAskedOf(this);
    Dataset<Row> result = frame;
    if (inTime) {
      SequenceTask task = new SequenceTask(this, model, nodes, log);
      if (frame.isStreaming()) {
        task.checkStream();
        inTime = false;
      } else {
        result =
            task.append(
                frame, frame.schema().add(uid, score.dataType()), new ScoresInTime(model, nodes));
      }
    }
    ReadAheadStrategy.install(frame.sparkSession());
    result = append(result, input, outputs.codes(), shared, Output.CODES);
    result = append(result, input, outputs.reconstruction(), shared, Output.RECONSTRUCTION);
    return inTime
        ? result.withColumn(score.name(), VectorColumn.named(uid)).drop(uid)
        : append(result, input, score, shared, Output.SCORE);
  }

  private static Dataset<Row> append(
      Dataset<Row> frame,
      VectorColumn input,
      StructField field,
      Broadcast<SerialisedValue<BatchCoder>> coder,
      Output output) {
    return input.append(
        frame,
        field,
        StageCalls.FUNCTION,
        signal -> signal == null ? null : ReadAhead.apply(coder.value().value(), output, signal));
  }
}
