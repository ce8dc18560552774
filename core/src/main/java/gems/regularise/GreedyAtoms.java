package gems.regularise;

import gems.learn.update.AtomSolver;
import gems.linalg.SparseVector;
import java.util.Arrays;

/**
 * The paper's OMP-like solver for {@link RegularisedAtoms}. It adds the entry j with the largest
 * (ψⱼ − α·aᵀMⱼ)² / (1 + α·Mⱼⱼ), P times over, and reads only the P rows of M that it picks.
 *
 * <p>The paper says that entry j of the residual is null. Only that of a is.
 *
 * @param penalty αM
 */
record GreedyAtoms(QuadraticPenalty penalty, int sparsity) implements AtomSolver {
  @Override
  public SparseVector solve(SparseVector target) {
    int size = target.entries();
    QuadraticPenalty.Part part = penalty.part(target.indices());
    double[] diagonal = new double[size];
    double[] reach = new double[size];
    for (int i = 0; i < size; i++) {
      diagonal[i] = penalty.diagonal()[target.indices()[i]];
      reach[i] = 1 / (1 + diagonal[i]);
    }
    double[] slope = target.values().clone();
    SparseVector[] rows = new SparseVector[size];
    int[] support = new int[Math.min(sparsity, size)];
    int found = 0;
    while (found < support.length) {
      int best = largestGain(slope, reach);
      if (best < 0) {
        break;
      }
      support[found++] = best;
      double value = slope[best] * reach[best];
      reach[best] = 0;
      rows[best] = part.row(best);
      rows[best].addTo(slope, -value);
    }
    support = Arrays.copyOf(support, found);
    Arrays.sort(support);
    // Only the rows of the support are filled in, and no others are read.
    return RegularisedAtoms.leastSquares(
        target, support, new QuadraticPenalty(diagonal, rows).restricted(support));
  }

  private static int largestGain(double[] slope, double[] reach) {
    int best = -1;
    double most = 0;
    for (int i = 0; i < slope.length; i++) {
      double gain = slope[i] * slope[i] * reach[i];
      if (gain > most) {
        most = gain;
        best = i;
      }
    }
    return best;
  }
}
