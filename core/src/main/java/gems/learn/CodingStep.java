package gems.learn;

import gems.coding.Coder;
import gems.data.Block;
import gems.data.Partitions;
import gems.data.Scope;
import gems.data.Shared;
import gems.linalg.SparseColumns;

/** The first half of an iteration: codes for every training signal. */
public interface CodingStep {
  /**
   * Codes blocks of coefficients, lazily where it can.
   *
   * @param scope owns whatever the result needs, until the iteration ends
   */
  Partitions<SparseColumns> code(Partitions<Block> blocks, Shared<Coder> coder, Scope scope);

  /** Each signal by itself, with at most {@code sparsity} atoms. */
  static CodingStep independent(int sparsity) {
    return (blocks, coder, scope) ->
        blocks.map((partition, block) -> coder.get().code(block.values(), sparsity));
  }
}
