package gems.ml;

import gems.data.BadInputException;
import gems.spark.SerialisedValue;
import gems.tasks.Errors;
import java.util.BitSet;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.ml.evaluation.Evaluator;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * The error of reconstructions over the cells that are neither missing nor passed through. More
 * atoms per signal always lower it, so compare models at one sparsity.
 */
public final class GemsEvaluator extends Evaluator implements MLWritable {
  private static final long serialVersionUID = 1L;

  /** The stage's id. */
  private final String uid;

  /** Its Params, sorted by name. */
  private final Param<?>[] declared;

  /** An evaluator of the RMSE between the default columns. */
  public GemsEvaluator() {
    this(Identifiable.randomUID("gemsEvaluator"));
  }

  /**
   * The same with a given id, as Spark's copying and loading need.
   *
   * @param uid the stage's id
   */
  public GemsEvaluator(String uid) {
    this.uid = uid;
    declared = DeclaredParams.of(uid, DeclaredParams.EVALUATOR);
    DeclaredParams.setDefaults(this, DeclaredParams.EVALUATOR);
  }

  /** {@return a reader of saved evaluators} */
  public static MLReader<GemsEvaluator> read() {
    return Persistence.reader(GemsEvaluator.class, GemsEvaluator::new);
  }

  /**
   * Reads a saved evaluator.
   *
   * @param path the folder, as a Hadoop path or URI
   * @return the evaluator
   * @throws IllegalArgumentException if the folder holds no evaluator that this version can read
   */
  public static GemsEvaluator load(String path) {
    return read().load(path);
  }

  /**
   * Sets the column of the signals.
   *
   * @param column the name of a column of vectors
   * @return this evaluator
   */
  public GemsEvaluator setFeaturesCol(String column) {
    return with(DeclaredParams.FEATURES, column);
  }

  /**
   * Sets the column of their approximations.
   *
   * @param column the name of a column of vectors
   * @return this evaluator
   */
  public GemsEvaluator setReconstructionCol(String column) {
    return with(DeclaredParams.RECONSTRUCTION, column);
  }

  /**
   * Chooses {@code rmse} or {@code relative}.
   *
   * @param name {@code rmse}, or {@code relative} for the error's length as a share of the signals'
   *     length
   * @return this evaluator
   * @throws IllegalArgumentException if it is neither
   */
  public GemsEvaluator setMetricName(String name) {
    return with(DeclaredParams.nameOf(DeclaredParams.METRIC), name);
  }

  @Override
  public double evaluate(Dataset<?> frame) {
    ClassicSession.contextOf(frame);
    VectorColumn signals = VectorColumn.features(this, frame.schema());
    VectorColumn fitted =
        VectorColumn.in(frame.schema(), DeclaredParams.column(this, DeclaredParams.RECONSTRUCTION));
    String name = fitted.field().name();
    BitSet copied = fitted.passedThrough();
    Errors errors =
        frame
            .select(signals.column(), fitted.column())
            .javaRDD()
            .mapPartitions(
                rows -> List.of(new SerialisedValue<>(measure(rows, name, copied))).iterator())
            .collect()
            .stream()
            .map(SerialisedValue::value)
            .reduce(none(), Errors::merge);
    if (errors.cells() == 0) {
      throw BadInputException.of("Column '%s' has no values to compare.", signals.field().name());
    }
    return DeclaredParams.read(this, DeclaredParams.EVALUATOR).is(DeclaredParams.METRIC, "rmse")
        ? errors.rmse(0)
        : errors.relative(0);
  }

  @Override
  public boolean isLargerBetter() {
    return false;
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
  public GemsEvaluator copy(ParamMap extra) {
    return copyValues(new GemsEvaluator(uid), extra);
  }

  @Override
  public MLWriter write() {
    return Persistence.writer(this, null);
  }

  private GemsEvaluator with(String name, String value) {
    DeclaredParams.set(this, name, value);
    return this;
  }

  private static Errors none() {
    return new Errors(0, 0, 0, new double[1]);
  }

  private static Errors measure(Iterator<Row> rows, String fittedColumn, BitSet copied) {
    Errors sum = none();
    while (rows.hasNext()) {
      Row row = rows.next();
      if (row.isNullAt(0)) {
        continue;
      }
      if (row.isNullAt(1)) {
        throw BadInputException.of("Column '%s' is null for a signal that is not.", fittedColumn);
      }
      double[] signal = row.<Vector>getAs(0).toArray();
      double[] fitted = VectorColumn.values(row.getAs(1), signal.length, fittedColumn);
      long cells = 0;
      double energy = 0;
      double squared = 0;
      for (int i = 0; i < signal.length; i++) {
        if (!Double.isNaN(signal[i]) && !copied.get(i)) {
          cells++;
          energy += signal[i] * signal[i];
          squared += (signal[i] - fitted[i]) * (signal[i] - fitted[i]);
        }
      }
      sum = sum.merge(new Errors(1, cells, energy, new double[] {squared}));
    }
    return sum;
  }
}
