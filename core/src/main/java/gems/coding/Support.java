package gems.coding;

import gems.linalg.SparseVector;
import java.util.Arrays;

/**
 * The atoms that a pursuit has picked, with the Cholesky factor L of their Gram matrix and the
 * signal's components along the orthonormal directions that they span. Reused between signals.
 */
final class Support {
  private int[] atoms = new int[0];
  private double[][] factor = new double[0][];
  private double[] components = new double[0];
  private double[] coefficients = new double[0];
  private int size;
  private double explained;

  void clear() {
    size = 0;
    explained = 0;
  }

  int size() {
    return size;
  }

  /** The squared length of the signal's projection on the atoms. */
  double explained() {
    return explained;
  }

  /** The next row of L, for the caller to fill up to its diagonal before {@link #add}. */
  double[] nextRow() {
    if (size == atoms.length) {
      int capacity = 2 * size + 16;
      atoms = Arrays.copyOf(atoms, capacity);
      components = Arrays.copyOf(components, capacity);
      coefficients = new double[capacity];
      factor = Arrays.copyOf(factor, capacity);
      for (int i = size; i < capacity; i++) {
        factor[i] = new double[i + 1];
      }
    }
    return factor[size];
  }

  /** Adds an atom, given one over its diagonal entry of L. */
  void add(int atom, double inversePivot, double component) {
    atoms[size] = atom;
    factor[size][size] = inversePivot;
    components[size++] = component;
    explained += component * component;
  }

  /** The signal's component along a direction. */
  double component(int step) {
    return components[step];
  }

  /** One over a diagonal entry of L. */
  double inversePivot(int step) {
    return factor[step][step];
  }

  /** Writes the last direction as weights: of the earlier directions, and then of the last atom. */
  void lastDirection(float[] weights) {
    int last = size - 1;
    double[] row = factor[last];
    for (int i = 0; i < last; i++) {
      weights[i] = (float) (-row[i] * row[last]);
    }
    weights[last] = (float) row[last];
  }

  /** Finds the least-squares coefficients, and returns Σ (coefficient · its atom's length)². */
  double solve(double[] squaredLengths) {
    System.arraycopy(components, 0, coefficients, 0, size);
    double sum = 0;
    for (int i = size - 1; i >= 0; i--) {
      double[] row = factor[i];
      double known = coefficients[i] * row[i];
      coefficients[i] = known;
      for (int k = 0; k < i; k++) {
        coefficients[k] -= row[k] * known;
      }
      sum += known * known * squaredLengths[atoms[i]];
    }
    return sum;
  }

  /** Sets to zero each coefficient whose term has a squared length of at most {@code least}. */
  void prune(double[] squaredLengths, double least) {
    for (int i = 0; i < size; i++) {
      if (coefficients[i] * coefficients[i] * squaredLengths[atoms[i]] <= least) {
        coefficients[i] = 0;
      }
    }
  }

  /** The solved code, by ascending atom and without zeros. */
  SparseVector code() {
    int count = 0;
    for (int i = 0; i < size; i++) {
      if (coefficients[i] != 0) {
        atoms[count] = atoms[i];
        coefficients[count++] = coefficients[i];
      }
    }
    size = count;
    int[] indices = new int[count];
    double[] values = new double[count];
    for (int i = 0; i < count; i++) {
      // Counting the lower atoms takes no branch, which beats a sort at these lengths.
      int rank = 0;
      for (int k = 0; k < count; k++) {
        rank += (atoms[k] - atoms[i]) >>> 31;
      }
      indices[rank] = atoms[i];
      values[rank] = coefficients[i];
    }
    return new SparseVector(indices, values);
  }
}
