package gems.ml;

import gems.model.Model;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;

/** Learns to fill the missing cells of signals, from signals that may have gaps themselves. */
public final class GemsInpainter extends RepairEstimator<GemsInpainter, GemsInpainterModel> {
  private static final long serialVersionUID = 1L;

  /** An estimator with every default. */
  public GemsInpainter() {
    this(Identifiable.randomUID("gemsInpainter"));
  }

  /**
   * The same with a given id, as Spark's copying and loading need.
   *
   * @param uid the stage's id
   */
  public GemsInpainter(String uid) {
    super(uid, DeclaredParams.INPAINTER);
  }

  /** {@return a reader of saved estimators} */
  public static MLReader<GemsInpainter> read() {
    return Persistence.reader(GemsInpainter.class, GemsInpainter::new);
  }

  /**
   * Reads a saved estimator.
   *
   * @param path the folder, as a Hadoop path or URI
   * @return the estimator
   * @throws IllegalArgumentException if the folder holds no estimator that this version can read
   */
  public static GemsInpainter load(String path) {
    return read().load(path);
  }

  @Override
  public GemsInpainter copy(ParamMap extra) {
    return copyValues(new GemsInpainter(uid()), extra);
  }

  @Override
  GemsInpainterModel modelOf(Model learned) {
    return new GemsInpainterModel(uid(), learned);
  }
}
