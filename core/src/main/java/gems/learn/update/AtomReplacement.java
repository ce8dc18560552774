package gems.learn.update;

import gems.linalg.SparseVector;
import java.util.Comparator;
import java.util.Iterator;
import java.util.stream.IntStream;

/** Replaces unused and near-duplicate atoms with badly represented signals. */
final class AtomReplacement {
  private static final double DUPLICATE = 0.9999;

  /** How many atoms with the nearest signatures each one is compared with. */
  private static final int WINDOW = 4;

  /** A squared residual this small, per node, is rounding: such a signal needs no new atom. */
  private static final double ROUNDING = 1e-10;

  private AtomReplacement() {}

  /**
   * Changes {@code atoms} in place. With fewer signals than atoms an unused atom proves nothing, so
   * none is replaced: a warm start on a short interval must not forget.
   *
   * @param energies the squared length of each atom's coefficients
   */
  static void replaceIdle(
      SparseVector[] atoms, double[] energies, AtomStatistics statistics, AtomSolver solver) {
    if (statistics.signals() < atoms.length) {
      return;
    }
    double[] worth = energies.clone();
    markDuplicates(atoms, worth, statistics.correlations().rows());
    Iterator<Integer> idle =
        IntStream.range(0, atoms.length).filter(atom -> worth[atom] == 0).iterator();

    for (AtomStatistics.Replacement replacement : statistics.worst()) {
      if (!idle.hasNext() || replacement.energy() <= ROUNDING * statistics.correlations().rows()) {
        return;
      }
      if (replacement.atom().entries() > 0) {
        atoms[idle.next()] = replacement.atom();
      }
    }
  }

  /** Near-duplicates have nearly the same product with any vector, so sorting by one finds them. */
  private static void markDuplicates(SparseVector[] atoms, double[] worth, int rows) {
    double[] signatures = new double[atoms.length];
    for (int atom = 0; atom < atoms.length; atom++) {
      for (int i = 0; i < atoms[atom].entries(); i++) {
        signatures[atom] += atoms[atom].values()[i] * (atoms[atom].indices()[i] * 0x9E3779B1);
      }
    }
    int[] order =
        IntStream.range(0, atoms.length)
            .boxed()
            .sorted(Comparator.comparingDouble(atom -> Math.abs(signatures[atom])))
            .mapToInt(atom -> atom)
            .toArray();
    double[] dense = new double[rows];
    for (int i = 0; i < order.length; i++) {
      int second = order[i];
      atoms[second].addTo(dense, 1);
      for (int k = Math.max(0, i - WINDOW); k < i; k++) {
        int first = order[k];
        if (worth[first] > 0
            && worth[second] > 0
            && Math.abs(atoms[first].dot(dense)) > DUPLICATE) {
          worth[worth[first] < worth[second] ? first : second] = 0;
        }
      }
      atoms[second].addTo(dense, -1);
    }
  }
}
