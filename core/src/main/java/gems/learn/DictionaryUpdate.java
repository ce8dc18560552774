package gems.learn;

import gems.coding.Coder;
import gems.data.Block;
import gems.data.Dataset;
import gems.data.Partitions;
import gems.data.Scope;
import gems.data.Shared;
import gems.linalg.SparseColumns;

/** The second half of an iteration: new atoms for fixed codes. It keeps no state between calls. */
public interface DictionaryUpdate {
  /**
   * New atoms, and the error of the old ones.
   *
   * @param squaredError the sum over all coded signals, before the update
   * @param signals how many were coded
   */
  record Outcome(SparseColumns atoms, double squaredError, long signals) {}

  /** The atoms to start from. */
  SparseColumns initial(Dataset coefficients);

  /**
   * Updates the coder's atoms.
   *
   * @param codes not cached yet
   * @param scope owns whatever the update caches or shares
   */
  Outcome update(
      Partitions<Block> blocks, Partitions<SparseColumns> codes, Shared<Coder> coder, Scope scope);
}
