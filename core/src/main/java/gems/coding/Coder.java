package gems.coding;

import gems.data.Block;
import gems.data.Partitions;
import gems.data.Shared;
import gems.linalg.SparseColumns;
import java.io.Serializable;
import java.util.Arrays;

/**
 * Sparse coding over fixed atoms D: for each signal z, greedily, min ‖z − Dx‖² with at most T
 * non-zeros in x. Signals lie one after another, in the orthonormal basis that the model's own
 * names {@code forSignals}. Safe for use by several threads.
 */
public interface Coder extends Serializable {
  /** The atoms in the model's basis, a column each. */
  SparseColumns atoms();

  /** Codes each signal with at most {@code sparsity} atoms. */
  default SparseColumns code(float[] signals, int sparsity) {
    return code(signals, sparsity, 0);
  }

  /** The same, but a signal's pursuit stops once its squared residual is at most {@code target}. */
  SparseColumns code(float[] signals, int sparsity, double target);

  /**
   * Codes each signal i for min ‖z − Dx‖² + sᵢ‖x‖² − 2pᵢᵀx: a pursuit with the Gram matrix DᵀD +
   * sᵢI and the correlations Dᵀz + pᵢ.
   *
   * @param shifts each sᵢ, not negative
   * @param pulls each pᵢ, as a column of K rows
   */
  SparseColumns code(float[] signals, int sparsity, double[] shifts, SparseColumns pulls);

  /** What the codes leave of their signals, in a new array. */
  float[] residuals(float[] signals, SparseColumns codes);

  /** The squared length of each of those. */
  double[] squaredErrors(float[] signals, SparseColumns codes);

  /** Codes every block, and sums the squared residuals. */
  static double squaredError(Partitions<Block> blocks, Shared<Coder> shared, int sparsity) {
    return blocks
        .map(
            (partition, block) -> {
              Coder coder = shared.get();
              SparseColumns codes = coder.code(block.values(), sparsity);
              return Arrays.stream(coder.squaredErrors(block.values(), codes))
                  .reduce(0, Double::sum);
            })
        .reduce(Double::sum);
  }

  /** How many signals of a size there are, which must be a whole number. */
  static int count(float[] signals, int size) {
    if (signals.length % size != 0) {
      throw new IllegalArgumentException(
          signals.length + " numbers are not whole signals of " + size + ".");
    }
    return signals.length / size;
  }
}
