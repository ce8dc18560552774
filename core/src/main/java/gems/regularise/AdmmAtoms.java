package gems.regularise;

import gems.learn.update.AtomSolver;
import gems.linalg.Largest;
import gems.linalg.SparseVector;
import java.util.stream.IntStream;

/**
 * The paper's ADMM solver for {@link RegularisedAtoms}: a = ((1 + ρ)I + αM)⁻¹(ψ + ρ(b − u)), then b
 * = a + u thresholded, then u += a − b. The inverse is never formed: a few steps of conjugate
 * gradients from the last a stand in for it.
 *
 * <p>The paper gives no start, and no level for the soft threshold. Here b starts as the
 * thresholded minimiser without the limit on entries, and the soft threshold shrinks by the largest
 * magnitude that it drops, which is the least ℓ₁ weight that leaves P entries. The hard form need
 * not converge, so the support of its best step is kept.
 *
 * @param penalty αM
 * @param rows only so many of the target's largest entries take part
 */
record AdmmAtoms(
    QuadraticPenalty penalty, int sparsity, boolean soft, double rho, int iterations, int rows)
    implements AtomSolver {
  private static final double TOLERANCE = 1e-4;

  @Override
  public SparseVector solve(SparseVector whole) {
    SparseVector target = whole.largest(rows);
    QuadraticPenalty known = penalty.restricted(target.indices());
    double[] wanted = target.normalised().values();
    if (wanted.length == 0) {
      return SparseVector.ZERO;
    }
    double[] smooth = new double[wanted.length];
    double[] dual = new double[wanted.length];
    double[] right = new double[wanted.length];
    known.improve(1, wanted, smooth, TOLERANCE);
    double[] sparse = threshold(smooth, dual);
    double[] best = sparse;
    double least = objective(known, wanted, sparse);
    for (int step = 0; step < iterations; step++) {
      for (int i = 0; i < right.length; i++) {
        right[i] = wanted[i] + rho * (sparse[i] - dual[i]);
      }
      known.improve(1 + rho, right, smooth, TOLERANCE);
      double[] before = sparse;
      sparse = threshold(smooth, dual);
      double unsettled = 0;
      for (int i = 0; i < dual.length; i++) {
        dual[i] += smooth[i] - sparse[i];
        unsettled += Math.abs(smooth[i] - sparse[i]) + Math.abs(sparse[i] - before[i]);
      }
      double value = objective(known, wanted, sparse);
      if (soft || value < least) {
        least = value;
        best = sparse;
      }
      if (unsettled < TOLERANCE) {
        break;
      }
    }
    double[] chosen = best;
    int[] support = IntStream.range(0, chosen.length).filter(i -> chosen[i] != 0).toArray();
    return RegularisedAtoms.leastSquares(target, support, known.restricted(support));
  }

  private double[] threshold(double[] smooth, double[] dual) {
    float[] sum = new float[smooth.length];
    for (int i = 0; i < sum.length; i++) {
      sum[i] = (float) (smooth[i] + dual[i]);
    }
    int[] kept = Largest.positions(sum, 0, sum.length, sparsity);
    double[] sparse = new double[sum.length];
    for (int i : kept) {
      sparse[i] = sum[i];
      sum[i] = 0;
    }
    if (soft) {
      float dropped = 0;
      for (float value : sum) {
        dropped = Math.max(dropped, Math.abs(value));
      }
      // Just short of the level, so that an entry that ties with a dropped one stays in the
      // support.
      double level = Math.max(0, Math.nextDown((double) dropped));
      for (int i : kept) {
        sparse[i] -= Math.copySign(level, sparse[i]);
      }
    }
    return sparse;
  }

  private static double objective(QuadraticPenalty penalty, double[] wanted, double[] atom) {
    double sum = penalty.of(atom);
    for (int i = 0; i < atom.length; i++) {
      sum += (wanted[i] - atom[i]) * (wanted[i] - atom[i]);
    }
    return sum;
  }
}
