package gems.ml;

import gems.settings.LearningSettings;
import gems.settings.Settings;
import gems.settings.TaskSettings;
import gems.train.Training;
import java.util.Arrays;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.StructType;

/**
 * Learns a dictionary from a column of vectors, each a signal on the nodes of a graph.
 *
 * <p>Every setting of {@code gems train} is a Param, named in camel case. The common ones have
 * setters; {@link #setParam} and {@code getParam} reach all. The graph comes from edges, from
 * coordinates, or else from the signals. The same rows in the same order give the command line's
 * model, however the DataFrame is partitioned.
 */
public final class Gems extends Estimator<GemsModel> implements GemsParams<Gems>, MLWritable {
  private static final long serialVersionUID = 1L;

  /** The stage's id. */
  private final String uid;

  /** Its Params, sorted by name. */
  private final Param<?>[] declared;

  /** An estimator with every default. */
  public Gems() {
    this(Identifiable.randomUID("gems"));
  }

  /**
   * The same with a given id, as Spark's copying and loading need.
   *
   * @param uid the stage's id
   */
  public Gems(String uid) {
    this.uid = uid;
    declared = DeclaredParams.ofEstimator(this, DeclaredParams.CODING);
    DeclaredParams.setDefaults(this, DeclaredParams.withLearning(DeclaredParams.CODING));
  }

  /** {@return a reader of saved estimators} */
  public static MLReader<Gems> read() {
    return Persistence.reader(Gems.class, Gems::new);
  }

  /**
   * Reads a saved estimator.
   *
   * @param path the folder, as a Hadoop path or URI
   * @return the estimator
   * @throws IllegalArgumentException if the folder holds no estimator that this version can read
   */
  public static Gems load(String path) {
    return read().load(path);
  }

  /** {@return the Param for the atoms in the dictionary, K} */
  public IntParam atoms() {
    return DeclaredParams.find(this, "atoms");
  }

  /** {@return the Param for the basis functions per atom, P} */
  public IntParam atomSparsity() {
    return DeclaredParams.find(this, "atomSparsity");
  }

  /** {@return the Param for the passes of coding and atom update} */
  public IntParam iterations() {
    return DeclaredParams.find(this, "iterations");
  }

  /** {@return the Param for the weight of the atoms' smoothness on the graph} */
  public DoubleParam alpha() {
    return DeclaredParams.find(this, "alpha");
  }

  /** {@return the Param for the weight of the codes' smoothness between similar signals} */
  public DoubleParam beta() {
    return DeclaredParams.find(this, "beta");
  }

  /** {@return the Param for whether each atom is kept within one region of the graph} */
  public BooleanParam local() {
    return DeclaredParams.find(this, "local");
  }

  /**
   * Sets {@link #atoms}.
   *
   * @param atoms the size of the dictionary
   * @return this estimator
   * @throws IllegalArgumentException if it is below 1
   */
  public Gems setAtoms(int atoms) {
    return setParam("atoms", atoms);
  }

  /**
   * Sets {@link #atomSparsity}.
   *
   * @param functions the most basis functions in an atom
   * @return this estimator
   * @throws IllegalArgumentException if it is below 1
   */
  public Gems setAtomSparsity(int functions) {
    return setParam("atomSparsity", functions);
  }

  /**
   * Sets {@link #iterations}.
   *
   * @param iterations the number of passes
   * @return this estimator
   * @throws IllegalArgumentException if it is negative
   */
  public Gems setIterations(int iterations) {
    return setParam("iterations", iterations);
  }

  /**
   * Sets {@link #alpha}.
   *
   * @param alpha the weight, or 0 for none
   * @return this estimator
   * @throws IllegalArgumentException if it is negative or above 10¹²
   */
  public Gems setAlpha(double alpha) {
    return setParam("alpha", alpha);
  }

  /**
   * Sets {@link #beta}.
   *
   * @param beta the weight, or 0 for none
   * @return this estimator
   * @throws IllegalArgumentException if it is negative or above 10¹²
   */
  public Gems setBeta(double beta) {
    return setParam("beta", beta);
  }

  /**
   * Sets {@link #local}.
   *
   * @param local false for atoms that span the graph
   * @return this estimator
   */
  public Gems setLocal(boolean local) {
    return setParam("local", local);
  }

  /**
   * Sets the seed, which decides every random choice.
   *
   * @param seed any number
   * @return this estimator
   */
  public Gems setSeed(long seed) {
    return setParam("seed", seed);
  }

  /**
   * Gives the graph: rows of source, target and perhaps weight, by position in the vectors.
   *
   * @param edges a row for each edge; copied here, and checked by {@link #fit(Dataset)}
   * @return this estimator
   */
  public Gems setEdges(double[][] edges) {
    return setParam(DeclaredParams.EDGES, copyOf(edges));
  }

  /**
   * Places the nodes: rows of x and y, or of latitude and longitude if {@code geographic}.
   *
   * @param coordinates a row for each entry of the vectors; copied here, and checked by {@link
   *     #fit(Dataset)}
   * @param geographic whether they are degrees on the globe
   * @return this estimator
   */
  public Gems setCoordinates(double[][] coordinates, boolean geographic) {
    return setParam(DeclaredParams.COORDINATES, copyOf(coordinates))
        .setParam("geographic", geographic);
  }

  @Override
  public GemsModel fit(Dataset<?> frame) {
    transformSchema(frame.schema());
    GemsModel model = new GemsModel(uid, Fitting.learn(this, frame)).setParent(this);
    DeclaredParams.copy(this, model, DeclaredParams.OF_USE);
    return model;
  }

  @Override
  public StructType transformSchema(StructType schema) {
    Settings given = DeclaredParams.read(this, Training.SETTINGS);
    return OutputColumns.of(
            this,
            schema,
            given.getOr(LearningSettings.ATOMS, -1),
            given.get(TaskSettings.CALIBRATE))
        .appendedTo(schema);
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
  public Gems copy(ParamMap extra) {
    return copyValues(new Gems(uid), extra);
  }

  @Override
  public MLWriter write() {
    return Persistence.writer(this, null);
  }

  private static double[][] copyOf(double[][] rows) {
    return Arrays.stream(rows).map(double[]::clone).toArray(double[][]::new);
  }
}
