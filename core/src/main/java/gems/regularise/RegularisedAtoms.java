package gems.regularise;

import gems.basis.Basis;
import gems.graph.Graph;
import gems.learn.update.AtomSolver;
import gems.linalg.SparseVector;
import gems.settings.LearningSettings;
import gems.settings.PaperSettings;
import gems.settings.Settings;

/**
 * The paper's atom problem: minimise ‖ψ − a‖² + α·aᵀΦᵀLΦa over vectors a with at most P entries.
 *
 * <p>Rows on which the target ψ is unknown stay zero, so the problem shrinks to the known rows and
 * a principal submatrix of ΦᵀLΦ, which is held sparse. Every solver ends with least squares on the
 * support that it chose. The answer is proportional to ψ, so the target's scale does not matter.
 */
public final class RegularisedAtoms {
  /** Outside Algorithm 1, ADMM works on this many rows for each entry of the atom. */
  private static final long ADMM_ROWS = 4;

  private RegularisedAtoms() {}

  /**
   * The solver that the settings name. With α = 0 it keeps the P largest entries, which is exact.
   *
   * @param graph scaled to trace N
   */
  public static AtomSolver solver(Settings settings, Graph graph, Basis basis) {
    int sparsity = settings.get(LearningSettings.ATOM_SPARSITY);
    double alpha = settings.get(LearningSettings.ALPHA);
    if (alpha == 0) {
      return target -> target.largest(sparsity);
    }
    QuadraticPenalty penalty = QuadraticPenalty.laplacian(graph, basis.functions(), alpha);
    if (settings.is(PaperSettings.ATOM_SOLVER, "greedy")) {
      return new GreedyAtoms(penalty, sparsity);
    }
    return new AdmmAtoms(
        penalty,
        sparsity,
        settings.is(PaperSettings.ATOM_SOLVER, "admm-soft"),
        settings.get(PaperSettings.ADMM_RHO) * (1 + alpha),
        settings.get(PaperSettings.ADMM_ITERATIONS),
        settings.is(PaperSettings.UPDATE, "exact")
            ? basis.size()
            : (int) Math.min(basis.size(), ADMM_ROWS * sparsity));
  }

  /**
   * The best atom on a support: (I + αM)⁻¹ψ, both restricted to it.
   *
   * @param support ascending places in the target
   * @param penalty on the support alone
   */
  static SparseVector leastSquares(SparseVector target, int[] support, QuadraticPenalty penalty) {
    int[] rows = new int[support.length];
    double[] right = new double[support.length];
    for (int i = 0; i < support.length; i++) {
      rows[i] = target.indices()[support[i]];
      right[i] = target.values()[support[i]];
    }
    return new SparseVector(rows, penalty.solve(1, right));
  }
}
