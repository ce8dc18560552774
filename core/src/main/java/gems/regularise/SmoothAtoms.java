package gems.regularise;

import gems.graph.Graph;
import gems.learn.update.AtomSolver;
import gems.linalg.Cholesky;
import gems.linalg.SparseVector;
import org.jspecify.annotations.Nullable;

/**
 * DGRDL's dense atoms: d = (I + αL)⁻¹ψ, at the nodes.
 *
 * <p>DGRDL has (‖g‖²I + αL)⁻¹Eg. Here g has unit length, as in GEMS, so that α means the same in
 * both methods and does not depend on the number of signals. A sparse graph is solved by conjugate
 * gradients, and a dense one through one Cholesky factor.
 */
public final class SmoothAtoms implements AtomSolver {
  private static final long serialVersionUID = 1L;

  /** About how many products with L conjugate gradients need. */
  private static final int USUAL_STEPS = 20;

  private final QuadraticPenalty penalty;
  private final @Nullable Cholesky factor;

  /** Takes a graph that is scaled to trace N. */
  public SmoothAtoms(Graph graph, double alpha) {
    penalty = QuadraticPenalty.laplacian(graph, alpha);
    boolean dense = 2L * graph.edges() * USUAL_STEPS > (long) graph.size() * graph.size();
    factor = dense ? penalty.factor(1) : null;
  }

  @Override
  public SparseVector solve(SparseVector target) {
    double[] right = target.toDense(penalty.size());
    return SparseVector.dense(factor != null ? factor.solve(right) : penalty.solve(1, right));
  }
}
