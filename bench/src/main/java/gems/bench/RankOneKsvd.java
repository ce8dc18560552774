package gems.bench;

import gems.coding.GlobalCoder;
import gems.coding.Pursuit;
import gems.linalg.Dense;
import gems.linalg.SparseColumns;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.stream.IntStream;

/**
 * K-SVD as published, to judge {@code --method ksvd} by: each atom and its coefficients become the
 * leading singular pair of the residual without it, found by power iteration.
 */
final class RankOneKsvd {
  private static final int POWER_STEPS = 10;

  private RankOneKsvd() {}

  /** One iteration. An unused atom becomes the worst represented signal. */
  static SparseColumns iterate(float[] signals, SparseColumns start, int sparsity) {
    int size = start.rows();
    SparseColumns codes = new GlobalCoder(start, Pursuit.ORMP).code(signals, sparsity);
    float[] residuals = signals.clone();
    Dense.axpy(-1, start.times(codes), 0, residuals, 0, residuals.length);
    Iterator<Integer> worst =
        IntStream.range(0, codes.columns())
            .boxed()
            .sorted(
                Comparator.comparingDouble(
                    i -> -Dense.dot(residuals, i * size, residuals, i * size, size)))
            .toList()
            .iterator();
    SparseColumns usage = codes.transposed();
    float[] atoms = new float[size * start.columns()];
    for (int j = 0; j < start.columns(); j++) {
      int[] users = usage.column(j).indices();
      double[] weights = usage.column(j).values();
      float[] atom = start.denseColumns(j, j + 1);
      addOuter(1, atom, users, weights, residuals);
      for (int step = 0; step < POWER_STEPS && users.length > 0; step++) {
        Arrays.fill(atom, 0);
        for (int u = 0; u < users.length; u++) {
          Dense.axpy((float) weights[u], residuals, users[u] * size, atom, 0, size);
        }
        normalise(atom);
        Arrays.setAll(weights, u -> Dense.dot(atom, 0, residuals, users[u] * size, size));
      }
      addOuter(-1, atom, users, weights, residuals);
      if (users.length == 0) {
        System.arraycopy(signals, worst.next() * size, atom, 0, size);
        normalise(atom);
      }
      System.arraycopy(atom, 0, atoms, j * size, size);
    }
    return SparseColumns.dense(size, atoms);
  }

  private static void normalise(float[] atom) {
    float length = (float) Math.sqrt(Dense.dot(atom, 0, atom, 0, atom.length));
    for (int i = 0; i < atom.length && length > 0; i++) {
      atom[i] /= length;
    }
  }

  private static void addOuter(
      int sign, float[] atom, int[] users, double[] weights, float[] residuals) {
    for (int u = 0; u < users.length; u++) {
      Dense.axpy(
          (float) (sign * weights[u]), atom, 0, residuals, users[u] * atom.length, atom.length);
    }
  }
}
