package gems.ml;

import gems.model.Model;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLReader;

/** Fills each missing cell, as {@code gems inpaint} does, and leaves the others as they are. */
public final class GemsInpainterModel extends RepairModel<GemsInpainterModel> {
  private static final long serialVersionUID = 1L;

  GemsInpainterModel(String uid, Model model) {
    super(uid, model, DeclaredParams.INPAINTER);
  }

  /** {@return a reader of models that any stage saved or that {@code gems train} wrote} */
  public static MLReader<GemsInpainterModel> read() {
    return Persistence.modelReader(GemsInpainterModel.class, GemsInpainterModel::new);
  }

  /**
   * Reads a model that any stage saved or that {@code gems train} wrote.
   *
   * @param path the folder, as a Hadoop path or URI
   * @return the model
   * @throws IllegalArgumentException if the folder holds no model that this version can read
   */
  public static GemsInpainterModel load(String path) {
    return read().load(path);
  }

  @Override
  public GemsInpainterModel copy(ParamMap extra) {
    return copyValues(new GemsInpainterModel(uid(), learned()), extra).setParent(parent());
  }
}
