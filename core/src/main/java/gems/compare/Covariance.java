package gems.compare;

import gems.data.BadInputException;
import gems.data.Block;
import gems.linalg.Cholesky;
import gems.linalg.Matrix;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The second moments C of centred signals, and the best estimates for Gaussian signals that have
 * them. Both estimates use Cₛ = (1 − s)·C + s·diag(C), since C itself overfits few signals.
 *
 * @param matrix row after row, {@code size * size} numbers
 */
public record Covariance(int size, double[] matrix) implements Serializable {
  /** Beyond this, the N×N matrix and its N³/6 factorisation are not practical. */
  public static final int MAX_NODES = 4096;

  /** Keeps the factorisation defined where a node is constant. The signals have an RMS near 1. */
  private static final double JITTER = 1e-9;

  /** From signals without gaps, in M·N²/2 multiply-adds. */
  public static Covariance of(Block signals) {
    checkSize(signals.size());
    double[] matrix = Matrix.of(signals.values(), signals.size()).gram().values();
    for (int i = 0; i < matrix.length; i++) {
      matrix[i] /= Math.max(1, signals.count());
    }
    return new Covariance(signals.size(), matrix);
  }

  /** Refuses a graph whose covariance is too large. */
  public static void checkSize(int size) {
    if (size > MAX_NODES) {
      throw BadInputException.of(
          "A dense covariance takes at most %,d nodes, and this graph has %,d.", MAX_NODES, size);
    }
  }

  /** The Wiener filter Cₛ(Cₛ + σ²I)⁻¹y, as y − σ²(Cₛ + σ²I)⁻¹y: N³/6 once, then N² a signal. */
  public Estimator wiener(double shrinkage, double sigma) {
    int width = size;
    double variance = sigma * sigma;
    double[] lower = factor(IntStream.range(0, size).toArray(), shrinkage, variance).lower();
    return signals -> {
      Cholesky factor = new Cholesky(width, lower);
      return Matrix.of(signals, width)
          .replaceRows(
              row -> {
                double[] solved = factor.solve(row);
                Arrays.setAll(row, i -> row[i] - variance * solved[i]);
                return row;
              })
          .floats();
    };
  }

  /**
   * Fills each NaN with its conditional mean given the signal's n other cells, at n³/6 a signal.
   * Consecutive signals with the same gaps share one factorisation.
   */
  public Estimator fill(double shrinkage) {
    return signals -> {
      float[] filled = signals.clone();
      int[] factored = new int[0];
      Cholesky factor = factor(factored, shrinkage, 0);
      for (int row = 0; row < filled.length / size; row++) {
        int start = row * size;
        int[] known =
            IntStream.range(0, size).filter(i -> !Float.isNaN(signals[start + i])).toArray();
        if (known.length == size) {
          continue;
        }
        if (!Arrays.equals(known, factored)) {
          factored = known;
          factor = factor(known, shrinkage, 0);
        }
        double[] weights =
            factor.solve(Arrays.stream(known).mapToDouble(i -> signals[start + i]).toArray());
        for (int node = 0; node < size; node++) {
          if (Float.isNaN(signals[start + node])) {
            double sum = 0;
            for (int k = 0; k < known.length; k++) {
              sum += matrix[node * size + known[k]] * weights[k];
            }
            filled[start + node] = (float) ((1 - shrinkage) * sum);
          }
        }
      }
      return filled;
    };
  }

  private Cholesky factor(int[] nodes, double shrinkage, double added) {
    int count = nodes.length;
    double[] part = new double[count * count];
    for (int i = 0; i < count; i++) {
      for (int j = 0; j < i; j++) {
        part[i * count + j] = (1 - shrinkage) * matrix[nodes[i] * size + nodes[j]];
      }
      part[i * count + i] = matrix[nodes[i] * size + nodes[i]] + added + JITTER;
    }
    return Cholesky.of(part, count);
  }
}
