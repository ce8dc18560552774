package gems.ml;

import gems.data.BadInputException;
import gems.data.Log;
import gems.model.Model;
import gems.settings.Setting;
import gems.spark.SerialisedValue;
import gems.tasks.Bounds;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * What {@link GemsInpainterModel} and {@link GemsDenoiserModel} share. {@code transform} reads a
 * batch at once, and keeps its rows and their order. In a stream each row is treated by itself. A
 * null signal is one whose cells are all missing.
 *
 * @param <M> the model itself
 */
public abstract sealed class RepairModel<M extends RepairModel<M>>
    extends org.apache.spark.ml.Model<M> implements RepairParams<M>, MLWritable
    permits GemsInpainterModel, GemsDenoiserModel {
  private static final long serialVersionUID = 1L;

  /** The stage's id. */
  private final String uid;

  /** What was learned. */
  private final Model model;

  /** Its Params, sorted by name. */
  private final Param<?>[] declared;

  RepairModel(String uid, Model model, List<Setting<?>> settings) {
    this.uid = uid;
    this.model = model;
    declared = DeclaredParams.of(uid, settings, DeclaredParams.nodeIds(this));
    DeclaredParams.setDefaults(this, settings);
  }

  /** {@return the same model as a stage that codes and scores, with its atoms and its summary} */
  public GemsModel dictionary() {
    GemsModel dictionary = new GemsModel(model);
    DeclaredParams.copy(this, dictionary, DeclaredParams.SEQUENCE);
    return dictionary;
  }

  @Override
  public Dataset<Row> transform(Dataset<?> frame) {
    SparkContext context = ClassicSession.contextOf(frame);
    StructType schema = transformSchema(frame.schema());
    return DeclaredParams.SPELLING.call(() -> repair(frame, schema, context));
  }

  @Override
  public StructType transformSchema(StructType schema) {
    return withOutputs(this, schema);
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
  public MLWriter write() {
    return Persistence.writer(this, model);
  }

  @Override
  public String toString() {
    return getClass().getSimpleName() + ": uid=" + uid + ", nodes=" + model.nodes().size();
  }

  Model learned() {
    return model;
  }

  /** Checks the input column and the Params, before any work. */
  static StructType withOutputs(Params stage, StructType schema) {
    VectorColumn input = VectorColumn.features(stage, schema);
    request(stage);
    if (DeclaredParams.column(stage, DeclaredParams.OUTPUT).isEmpty()) {
      throw new BadInputException("outputCol needs a name.");
    }
    UnaryOperator<String> free = OutputColumns.freeNames(stage, schema);
    StructType longer = schema;
    for (String param : List.of(DeclaredParams.OUTPUT, DeclaredParams.ERRORS)) {
      String name = free.apply(param);
      if (!name.isEmpty()) {
        longer = longer.add(name, SQLDataTypes.VectorType(), true, input.field().metadata());
      }
    }
    return longer;
  }

  private static Repair.Request request(Params stage) {
    String sigma = DeclaredParams.nameOf(DeclaredParams.NOISE_SIGMA);
    return new Repair.Request(
        stage.hasParam(sigma),
        stage.hasParam(sigma) ? DeclaredParams.<Double>given(stage, sigma) : null,
        DeclaredParams.SPELLING.call(
            () -> Bounds.parse(DeclaredParams.value(stage, DeclaredParams.BOUNDS))),
        !DeclaredParams.column(stage, DeclaredParams.ERRORS).isEmpty());
  }

  private Dataset<Row> repair(Dataset<?> frame, StructType schema, SparkContext context) {
    Log log = new StageLog(this, context);
    VectorColumn input = VectorColumn.features(this, frame.schema());
    ColumnNodes nodes = ColumnNodes.of(this, input, model, log);
    SequenceTask task = new SequenceTask(this, model, nodes, log);
    Repair.Request request = request(this);
    Repair repair = new Repair(model, nodes, request);
    if (!frame.isStreaming()) {
      return task.append(
          frame, schema, (signals, times, scope) -> repair.of(signals, times, scope, log));
    }
    task.checkStream();
    if (request.denoises() && request.sigma() == null) {
      throw new BadInputException(
          "The noise cannot be estimated from one row of a stream. Set noiseSigma.");
    }
    Broadcast<SerialisedValue<Repair>> shared =
        JavaSparkContext.fromSparkContext(context).broadcast(new SerialisedValue<>(repair));
    // One call gives a row's estimates and their errors.
    StructField[] added = Arrays.copyOfRange(schema.fields(), frame.schema().size(), schema.size());
    Dataset<Row> result =
        input.append(
            frame.toDF(),
            DataTypes.createStructField(uid, new StructType(added), true),
            "gems_repair",
            signal -> RowFactory.create(shared.value().value().of(signal)));
    Stream<Column> cells =
        Arrays.stream(added)
            .map(
                field ->
                    VectorColumn.named(uid)
                        .getField(field.name())
                        .as(field.name(), field.metadata()));
    return result
        .select(Stream.concat(Stream.of(functions.col("*")), cells).toArray(Column[]::new))
        .drop(uid);
  }
}
