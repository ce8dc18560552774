package gems.ml;

import gems.model.Model;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLReader;

/** Removes noise and fills missing cells, as {@code gems denoise} does. */
public final class GemsDenoiserModel extends RepairModel<GemsDenoiserModel> {
  private static final long serialVersionUID = 1L;

  GemsDenoiserModel(String uid, Model model) {
    super(uid, model, DeclaredParams.DENOISER);
  }

  /** {@return a reader of models that any stage saved or that {@code gems train} wrote} */
  public static MLReader<GemsDenoiserModel> read() {
    return Persistence.modelReader(GemsDenoiserModel.class, GemsDenoiserModel::new);
  }

  /**
   * Reads a model that any stage saved or that {@code gems train} wrote.
   *
   * @param path the folder, as a Hadoop path or URI
   * @return the model
   * @throws IllegalArgumentException if the folder holds no model that this version can read
   */
  public static GemsDenoiserModel load(String path) {
    return read().load(path);
  }

  /**
   * Gives the level of the noise. By default it is estimated from all the rows of each batch.
   *
   * @param sigma the noise's standard deviation, in the signals' units
   * @return this stage
   * @throws IllegalArgumentException if it is negative or not finite
   */
  public GemsDenoiserModel setNoiseSigma(double sigma) {
    return setParam("noiseSigma", sigma);
  }

  @Override
  public GemsDenoiserModel copy(ParamMap extra) {
    return copyValues(new GemsDenoiserModel(uid(), learned()), extra).setParent(parent());
  }
}
