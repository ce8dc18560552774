package gems.learn.update;

import gems.linalg.SparseVector;
import java.io.Serializable;

/** Turns the best unconstrained atom into one that the method allows. Safe for several threads. */
public interface AtomSolver extends Serializable {
  /**
   * Solves for one atom, at any length.
   *
   * @param target ΦᵀEg up to a positive factor, on the rows where it is known: all of them, or the
   *     atom's support and the largest entries beside it
   */
  SparseVector solve(SparseVector target);
}
