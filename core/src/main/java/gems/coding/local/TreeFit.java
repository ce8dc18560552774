package gems.coding.local;

import gems.linalg.SparseVector;
import java.util.Arrays;

/**
 * Least squares on a support of local atoms, in doubles.
 *
 * <p>An atom meets only those on its path: the atoms of the regions that hold its home, and those
 * before it in that home. Eliminating from the leaves up keeps every row to its path, so the cost
 * is the sum of the squared lengths of the paths.
 */
final class TreeFit {
  /** Covers the rounding of the Gram matrix, which is in floats. */
  private static final double RIDGE = 3e-7;

  /** An atom with a smaller squared length outside the span of the finer ones is left out. */
  private static final double LEAST_PIVOT = 1e-5;

  private TreeFit() {}

  /** Fits the scratch's signal with some atoms, ascending. */
  static SparseVector solve(Scratch scratch, int[] atoms) {
    LocalGram gram = scratch.gram;
    int count = atoms.length;
    GramRow[] products = new GramRow[count];
    int[] regions = new int[count];
    int[] previous = new int[count];
    double[][] rows = new double[count][];
    double[] x = new double[count];
    for (int i = 0; i < count; i++) {
      products[i] = gram.row(atoms[i], gram.regions.levels(), scratch.panel);
      regions[i] = products[i].home().region;
      previous[i] = previous(gram, regions, i);
      double[] row = new double[previous[i] < 0 ? 1 : rows[previous[i]].length + 1];
      for (int j = i, place = row.length - 1; j >= 0; j = previous[j], place--) {
        row[place] = product(products[i], products[j]);
      }
      row[row.length - 1] += scratch.shift + RIDGE;
      rows[i] = row;
      x[i] = scratch.correlations[scratch.from + atoms[i]];
    }
    for (int i = count - 1; i >= 0; i--) {
      double[] row = rows[i];
      double pivot = row[row.length - 1];
      for (int j = previous[i]; j >= 0 && pivot > LEAST_PIVOT; j = previous[j]) {
        double factor = row[rows[j].length - 1] / pivot;
        subtract(factor, row, rows[j]);
        x[j] -= factor * x[i];
      }
    }
    int kept = 0;
    int[] indices = new int[count];
    double[] values = new double[count];
    for (int i = 0; i < count; i++) {
      double[] row = rows[i];
      double pivot = row[row.length - 1];
      for (int j = previous[i], place = row.length - 2; j >= 0; j = previous[j], place--) {
        x[i] -= row[place] * x[j];
      }
      x[i] = pivot > LEAST_PIVOT ? x[i] / pivot : 0;
      if (x[i] != 0) {
        indices[kept] = atoms[i];
        values[kept++] = x[i];
      }
    }
    return new SparseVector(Arrays.copyOf(indices, kept), Arrays.copyOf(values, kept));
  }

  private static float product(GramRow finer, GramRow coarser) {
    return finer.top() <= coarser.home().level
        ? finer.product(coarser.home().level, coarser.atom())
        : coarser.product(finer.home().level, finer.atom());
  }

  private static void subtract(double factor, double[] row, double[] shorter) {
    for (int k = 0; k < shorter.length; k++) {
      shorter[k] -= factor * row[k];
    }
  }

  /** The atom before atom i on its path; −1 if there is none. */
  private static int previous(LocalGram gram, int[] regions, int i) {
    if (i > 0 && regions[i - 1] == regions[i]) {
      return i - 1;
    }
    for (int above = gram.regions.parent(regions[i]);
        above >= 0;
        above = gram.regions.parent(above)) {
      int found = Arrays.binarySearch(regions, 0, i, above);
      if (found >= 0) {
        while (regions[found + 1] == above) {
          found++;
        }
        return found;
      }
    }
    return -1;
  }
}
