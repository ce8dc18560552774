package gems.ml;

import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.param.StringArrayParam;

/**
 * The Params that {@link Gems} and {@link GemsModel} share. Not for other classes to implement.
 *
 * @param <S> the stage itself, so that setters chain
 */
public interface GemsParams<S> extends Params {
  /** Sets any Param by its name, such as {@code relearnGraphEvery}. Numbers may be of any class. */
  @SuppressWarnings("unchecked")
  default S setParam(String name, Object value) {
    DeclaredParams.set(this, name, value);
    return (S) this;
  }

  /** The input: a vector for each signal, with NaN for a missing cell. */
  default Param<String> featuresCol() {
    return DeclaredParams.find(this, DeclaredParams.FEATURES);
  }

  /** The output of sparse codes; empty for none. */
  default Param<String> codesCol() {
    return DeclaredParams.find(this, DeclaredParams.CODES);
  }

  /** The output of approximations; empty for none. */
  default Param<String> reconstructionCol() {
    return DeclaredParams.find(this, DeclaredParams.RECONSTRUCTION);
  }

  /** The output of anomaly scores; empty for none. */
  default Param<String> scoreCol() {
    return DeclaredParams.find(this, DeclaredParams.SCORE);
  }

  /** The node of each entry of the input vectors. */
  default StringArrayParam nodeIds() {
    return DeclaredParams.find(this, DeclaredParams.NODE_IDS);
  }

  /** Atoms per signal. On a model it replaces the number that the model was trained for. */
  default IntParam sparsity() {
    return DeclaredParams.find(this, "sparsity");
  }

  /** The RMSE at which a signal's code is good enough; 0 for no target. */
  default DoubleParam maxError() {
    return DeclaredParams.find(this, "maxError");
  }

  /** Sets {@link #featuresCol}. */
  default S setFeaturesCol(String column) {
    return setParam(DeclaredParams.FEATURES, column);
  }

  /** Sets {@link #codesCol}. */
  default S setCodesCol(String column) {
    return setParam(DeclaredParams.CODES, column);
  }

  /** Sets {@link #reconstructionCol}. */
  default S setReconstructionCol(String column) {
    return setParam(DeclaredParams.RECONSTRUCTION, column);
  }

  /** Sets {@link #scoreCol}. */
  default S setScoreCol(String column) {
    return setParam(DeclaredParams.SCORE, column);
  }

  /** Sets {@link #nodeIds}. */
  default S setNodeIds(String[] ids) {
    return setParam(DeclaredParams.NODE_IDS, ids.clone());
  }

  /** Sets {@link #sparsity}. */
  default S setSparsity(int atoms) {
    return setParam("sparsity", atoms);
  }

  /** Sets {@link #maxError}. */
  default S setMaxError(double rmse) {
    return setParam("maxError", rmse);
  }
}
