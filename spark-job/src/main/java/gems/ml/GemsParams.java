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
  /**
   * Sets any Param by its name, such as {@code relearnGraphEvery}. Numbers may be of any class.
   *
   * @param name the Param's name
   * @param value its value
   * @return this stage
   * @throws IllegalArgumentException if there is no such Param, or it does not allow the value
   */
  @SuppressWarnings("unchecked")
  default S setParam(String name, Object value) {
    DeclaredParams.set(this, name, value);
    return (S) this;
  }

  /** {@return the Param for the input: a vector for each signal, with NaN for a missing cell} */
  default Param<String> featuresCol() {
    return DeclaredParams.find(this, DeclaredParams.FEATURES);
  }

  /** {@return the Param for the output of sparse codes} */
  default Param<String> codesCol() {
    return DeclaredParams.find(this, DeclaredParams.CODES);
  }

  /** {@return the Param for the output of approximations} */
  default Param<String> reconstructionCol() {
    return DeclaredParams.find(this, DeclaredParams.RECONSTRUCTION);
  }

  /** {@return the Param for the output of anomaly scores} */
  default Param<String> scoreCol() {
    return DeclaredParams.find(this, DeclaredParams.SCORE);
  }

  /** {@return the Param for the node of each entry of the input vectors} */
  default StringArrayParam nodeIds() {
    return DeclaredParams.find(this, DeclaredParams.NODE_IDS);
  }

  /**
   * {@return the Param for the atoms per signal} On a model it replaces the number that the model
   * was trained for.
   */
  default IntParam sparsity() {
    return DeclaredParams.find(this, "sparsity");
  }

  /** {@return the Param for the RMSE at which a signal's code is good enough} */
  default DoubleParam maxError() {
    return DeclaredParams.find(this, "maxError");
  }

  /**
   * Sets {@link #featuresCol}.
   *
   * @param column the name of a column of vectors
   * @return this stage
   */
  default S setFeaturesCol(String column) {
    return setParam(DeclaredParams.FEATURES, column);
  }

  /**
   * Sets {@link #codesCol}.
   *
   * @param column its name, or empty for none
   * @return this stage
   */
  default S setCodesCol(String column) {
    return setParam(DeclaredParams.CODES, column);
  }

  /**
   * Sets {@link #reconstructionCol}.
   *
   * @param column its name, or empty for none
   * @return this stage
   */
  default S setReconstructionCol(String column) {
    return setParam(DeclaredParams.RECONSTRUCTION, column);
  }

  /**
   * Sets {@link #scoreCol}.
   *
   * @param column its name, or empty for none
   * @return this stage
   */
  default S setScoreCol(String column) {
    return setParam(DeclaredParams.SCORE, column);
  }

  /**
   * Sets {@link #nodeIds}.
   *
   * @param ids an id for each entry
   * @return this stage
   */
  default S setNodeIds(String[] ids) {
    return setParam(DeclaredParams.NODE_IDS, ids.clone());
  }

  /**
   * Sets the column of the rows' times. With it an estimator learns time, and a model scores each
   * row of a batch by the earlier ones. A model does not take it over from its estimator.
   *
   * @param column the name of a column of dates or timestamps, or empty for none
   * @return this stage
   */
  default S setTimeCol(String column) {
    return setParam("timeCol", column);
  }

  /**
   * Sets {@link #sparsity}.
   *
   * @param atoms the most atoms for a signal
   * @return this stage
   * @throws IllegalArgumentException if it is below 1
   */
  default S setSparsity(int atoms) {
    return setParam("sparsity", atoms);
  }

  /**
   * Sets {@link #maxError}.
   *
   * @param rmse the target in the signals' units, or 0 for none
   * @return this stage
   * @throws IllegalArgumentException if it is negative or not finite
   */
  default S setMaxError(double rmse) {
    return setParam("maxError", rmse);
  }
}
