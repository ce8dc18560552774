package gems.ml;

import org.apache.spark.ml.param.Params;

/**
 * The Params of the stages that fill and denoise. Not for other classes to implement.
 *
 * @param <S> the stage itself, so that setters chain
 */
public interface RepairParams<S> extends Params {
  /**
   * Sets any Param by its name. Numbers may be of any class.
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

  /**
   * Sets the input: a vector for each signal, with NaN for a missing cell.
   *
   * @param column the name of a column of vectors
   * @return this stage
   */
  default S setFeaturesCol(String column) {
    return setParam(DeclaredParams.FEATURES, column);
  }

  /**
   * Names the entries of the input vectors, where the column's attributes do not.
   *
   * @param ids an id for each entry
   * @return this stage
   */
  default S setNodeIds(String[] ids) {
    return setParam(DeclaredParams.NODE_IDS, ids.clone());
  }

  /**
   * Sets the column of the rows' times, so that each row's estimates use the rows around it.
   *
   * @param column the name of a column of dates or timestamps, or empty for none
   * @return this stage
   */
  default S setTimeCol(String column) {
    return setParam("timeCol", column);
  }

  /**
   * Sets the output, which has the input's entries.
   *
   * @param column its name
   * @return this stage
   */
  default S setOutputCol(String column) {
    return setParam(DeclaredParams.OUTPUT, column);
  }

  /**
   * Asks for each estimate's standard error, which is 0 for a cell that was left as it was.
   *
   * @param column its name, or empty for none
   * @return this stage
   */
  default S setErrorsCol(String column) {
    return setParam(DeclaredParams.ERRORS, column);
  }

  /**
   * Limits the estimates. By default, data that are never negative get no negative estimate.
   *
   * @param low the least estimate, which may be infinite
   * @param high the greatest
   * @return this stage
   */
  default S setBounds(double low, double high) {
    return setParam("bounds", low + "," + high);
  }
}
