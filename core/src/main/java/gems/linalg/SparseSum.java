package gems.linalg;

import java.util.Arrays;

/** A workspace that adds up sparse vectors at a cost that follows their entries. For one thread. */
public final class SparseSum {
  private final double[] values;
  private final boolean[] touched;
  private final int[] indices;
  private int count;

  public SparseSum(int size) {
    values = new double[size];
    touched = new boolean[size];
    indices = new int[size];
  }

  public void add(int index, double value) {
    if (!touched[index]) {
      touched[index] = true;
      indices[count++] = index;
    }
    values[index] += value;
  }

  /** Adds {@code factor} times a column of a matrix. */
  public void add(SparseColumns matrix, int column, double factor) {
    for (int e = matrix.starts()[column]; e < matrix.starts()[column + 1]; e++) {
      add(matrix.indices()[e], factor * matrix.values()[e]);
    }
  }

  /** Sets an entry to zero, and returns what it was. */
  public double remove(int index) {
    double value = values[index];
    values[index] = 0;
    return value;
  }

  /** The sum without its zeros. The workspace is empty afterwards. */
  public SparseVector drain() {
    int kept = 0;
    for (int i = 0; i < count; i++) {
      touched[indices[i]] = false;
      if (values[indices[i]] != 0) {
        indices[kept++] = indices[i];
      }
    }
    count = 0;
    int[] support = Arrays.copyOf(indices, kept);
    Arrays.sort(support);
    double[] sum = new double[kept];
    for (int i = 0; i < kept; i++) {
      sum[i] = remove(support[i]);
    }
    return new SparseVector(support, sum);
  }
}
