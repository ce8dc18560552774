package gems.ml;

import gems.model.Model;
import gems.settings.Setting;
import java.util.List;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.StructType;

/**
 * What {@link GemsInpainter} and {@link GemsDenoiser} share. They learn as {@link Gems} does, and
 * {@code setParam} reaches all its Params of learning, such as {@code edges} and {@code atoms}.
 *
 * @param <S> the estimator itself
 * @param <M> its model
 */
public abstract sealed class RepairEstimator<S, M extends RepairModel<M>> extends Estimator<M>
    implements RepairParams<S>, MLWritable permits GemsInpainter, GemsDenoiser {
  private static final long serialVersionUID = 1L;

  /** The stage's id. */
  private final String uid;

  /** Its Params, sorted by name. */
  private final Param<?>[] declared;

  RepairEstimator(String uid, List<Setting<?>> ofModel) {
    this.uid = uid;
    declared = DeclaredParams.ofEstimator(this, ofModel);
    DeclaredParams.setDefaults(this, DeclaredParams.withLearning(ofModel));
  }

  abstract M modelOf(Model learned);

  @Override
  public M fit(Dataset<?> frame) {
    transformSchema(frame.schema());
    M model = modelOf(Fitting.learn(this, frame)).setParent(this);
    DeclaredParams.copy(this, model, List.of());
    return model;
  }

  @Override
  public StructType transformSchema(StructType schema) {
    return RepairModel.withOutputs(this, schema);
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
    return Persistence.writer(this, null);
  }
}
