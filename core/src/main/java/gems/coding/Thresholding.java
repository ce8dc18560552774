package gems.coding;

import gems.linalg.Largest;
import gems.linalg.SparseColumns;
import gems.linalg.SparseVector;
import java.util.Arrays;

/** Pursuit over the identity, where both kinds keep the largest entries. O(N) a signal. */
final class Thresholding {
  private Thresholding() {}

  static boolean isIdentity(SparseColumns atoms) {
    if (atoms.columns() != atoms.rows()) {
      return false;
    }
    for (int j = 0; j < atoms.columns(); j++) {
      if (atoms.starts()[j + 1] != j + 1 || atoms.indices()[j] != j || atoms.values()[j] != 1) {
        return false;
      }
    }
    return true;
  }

  /** The fewest entries, at most {@code sparsity}, whose energy is {@code enough}. */
  static SparseVector code(float[] signals, int from, int size, int sparsity, double enough) {
    int[] positions = Largest.positions(signals, from, size, sparsity);
    double[] values = new double[positions.length];
    Arrays.setAll(values, i -> signals[from + positions[i]]);
    SparseVector code = new SparseVector(positions, values);
    if (code.dot(code) <= enough) {
      return code;
    }
    double[] squares = Arrays.stream(values).map(value -> value * value).sorted().toArray();
    int count = 0;
    for (double sum = 0; sum < enough && count < squares.length; ) {
      sum += squares[squares.length - ++count];
    }
    return code.largest(count);
  }
}
