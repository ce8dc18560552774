package gems.ml;

import gems.model.Model;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;

/** Learns to remove noise from signals, which may be the noisy ones themselves. */
public final class GemsDenoiser extends RepairEstimator<GemsDenoiser, GemsDenoiserModel> {
  private static final long serialVersionUID = 1L;

  /** An estimator with every default. */
  public GemsDenoiser() {
    this(Identifiable.randomUID("gemsDenoiser"));
  }

  /**
   * The same with a given id, as Spark's copying and loading need.
   *
   * @param uid the stage's id
   */
  public GemsDenoiser(String uid) {
    super(uid, DeclaredParams.DENOISER);
  }

  /** {@return a reader of saved estimators} */
  public static MLReader<GemsDenoiser> read() {
    return Persistence.reader(GemsDenoiser.class, GemsDenoiser::new);
  }

  /**
   * Reads a saved estimator.
   *
   * @param path the folder, as a Hadoop path or URI
   * @return the estimator
   * @throws IllegalArgumentException if the folder holds no estimator that this version can read
   */
  public static GemsDenoiser load(String path) {
    return read().load(path);
  }

  /**
   * Gives the level of the noise. By default it is estimated from all the rows of each batch.
   *
   * @param sigma the noise's standard deviation, in the signals' units
   * @return this stage
   * @throws IllegalArgumentException if it is negative or not finite
   */
  public GemsDenoiser setNoiseSigma(double sigma) {
    return setParam("noiseSigma", sigma);
  }

  @Override
  public GemsDenoiser copy(ParamMap extra) {
    return copyValues(new GemsDenoiser(uid()), extra);
  }

  @Override
  GemsDenoiserModel modelOf(Model learned) {
    return new GemsDenoiserModel(uid(), learned);
  }
}
