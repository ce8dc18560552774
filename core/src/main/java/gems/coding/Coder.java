package gems.coding;

import gems.linalg.SparseColumns;
import java.io.Serializable;

/** Sparse coding over fixed atoms of unit length. Safe for use by several threads. */
public final class Coder implements Serializable {
  private static final long serialVersionUID = 1L;

  private final SparseColumns atoms;
  private final Pursuit pursuit;

  /** Costs nothing: tables are built at first use, once per process. */
  public Coder(SparseColumns atoms, Pursuit pursuit) {
    this.atoms = atoms;
    this.pursuit = pursuit;
  }

  /** The atoms, a column each. */
  public SparseColumns atoms() {
    return atoms;
  }

  /** Names the kernels that run in this process, for the log. */
  public static String kernels() {
    return "plain Java";
  }

  /** Codes signals that lie one after another, each with at most {@code sparsity} atoms. */
  public SparseColumns code(float[] signals, int sparsity) {
    return code(signals, sparsity, 0);
  }

  /** The same, but a signal's pursuit stops once its squared residual is at most {@code target}. */
  public SparseColumns code(float[] signals, int sparsity, double target) {
    throw new UnsupportedOperationException(
        pursuit + " " + signals.length + " " + sparsity + " " + target);
  }
}
