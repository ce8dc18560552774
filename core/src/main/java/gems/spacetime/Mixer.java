package gems.spacetime;

import gems.linalg.Dense;
import gems.linalg.Kernels;
import gems.linalg.SparseColumns;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Sums series with the weights in the columns of a sparse matrix. For one thread. */
final class Mixer {
  private static final Kernels KERNELS = Kernels.best();

  private final SparseColumns matrix;
  private final float[] weights;
  private final float[][] chosen;

  Mixer(SparseColumns matrix) {
    this.matrix = matrix;
    int most = IntStream.range(0, matrix.columns()).map(matrix::entries).max().orElse(0);
    weights = new float[most];
    chosen = new float[most][];
  }

  /** Sets {@code out} to one column's sum of the series. */
  void mix(int column, float[][] series, float[] out) {
    int from = matrix.starts()[column];
    int count = matrix.entries(column);
    for (int e = 0; e < count; e++) {
      weights[e] = matrix.values()[from + e];
      chosen[e] = series[matrix.indices()[from + e]];
    }
    KERNELS.combine(weights, chosen, count, out, 0, out.length);
  }

  /** Adds that sum to {@code out}, {@code delay} columns later; earlier if that is negative. */
  void addDelayed(int column, float[][] series, int delay, float[] spare, float[] out) {
    int length = out.length - Math.abs(delay);
    int from = Math.max(0, -delay);
    int to = Math.max(0, delay);
    int first = matrix.starts()[column];
    if (matrix.entries(column) == 1) {
      Dense.axpy(matrix.values()[first], series[matrix.indices()[first]], from, out, to, length);
    } else if (matrix.entries(column) > 1) {
      mix(column, series, spare);
      Dense.axpy(1, spare, from, out, to, length);
    }
  }

  /** The same matrix with each entry squared. */
  static SparseColumns squared(SparseColumns matrix) {
    float[] squares = Arrays.copyOf(matrix.values(), matrix.values().length);
    for (int e = 0; e < squares.length; e++) {
      squares[e] *= squares[e];
    }
    return new SparseColumns(matrix.rows(), matrix.starts(), matrix.indices(), squares);
  }
}
