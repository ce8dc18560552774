package gems.tasks;

import gems.basis.LocalBasis;
import gems.model.Model;
import java.io.Serializable;

/** Estimates of noisy or incomplete signals from the dictionary, each signal by itself. */
public interface SparseEstimates extends Serializable {
  /**
   * Signals one after another.
   *
   * @param single from one pursuit
   * @param bold a mean of pursuits that shrinks little, for signals made of a few strong atoms
   * @param cautious one that shrinks much, for signals that are largely chance
   */
  record Found(float[] single, float[] bold, float[] cautious) {}

  /** The estimates that suit a model's atoms. */
  static SparseEstimates of(Model model) {
    if (!(model.basis() instanceof LocalBasis local)) {
      return new PooledEstimates(model.basis(), model.atoms(), model.sparsity());
    }
    return EstimatesAtNodes.affordable(local.size(), model.sparsity())
        ? new EstimatesAtNodes(local, model.atoms(), model.sparsity())
        : new GrowingEstimates(model.newCoder(), local.size(), model.sparsity());
  }

  /** Estimates signals at the nodes, with NaN in their gaps. */
  Found estimate(float[] signals, double noiseVariance);
}
