package gems.tasks;

import gems.basis.LocalBasis;
import gems.linalg.SparseColumns;
import org.jspecify.annotations.Nullable;

/** {@link PooledEstimates} of local atoms, which are written out at the nodes at first use. */
final class EstimatesAtNodes implements SparseEstimates {
  private static final long serialVersionUID = 1L;

  /** A pool costs O(N·T²) a signal, and the atoms at the nodes a few hundred numbers a node. */
  private static final int MOST_NODES = 16_384;

  private static final int MOST_SPARSITY = 64;

  private final LocalBasis basis;
  private final SparseColumns atoms;
  private final int sparsity;
  private transient @Nullable SparseEstimates pooled;

  EstimatesAtNodes(LocalBasis basis, SparseColumns atoms, int sparsity) {
    this.basis = basis;
    this.atoms = atoms;
    this.sparsity = sparsity;
  }

  static boolean affordable(int size, int sparsity) {
    return size <= MOST_NODES && sparsity <= MOST_SPARSITY;
  }

  @Override
  public Found estimate(float[] signals, double noiseVariance) {
    return pooled().estimate(signals, noiseVariance);
  }

  private synchronized SparseEstimates pooled() {
    if (pooled == null) {
      pooled = new PooledEstimates(basis.forSignals(), basis.atNodes(atoms), sparsity);
    }
    return pooled;
  }
}
