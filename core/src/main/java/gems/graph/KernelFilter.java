package gems.graph;

import gems.linalg.Cholesky;
import gems.linalg.Dense;
import gems.linalg.SparseColumns;
import gems.linalg.SparseVector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Smooths on the complete graph of a wide Gaussian kernel, without forming it.
 *
 * <p>Pivoted Cholesky gives the kernel as FFᵀ, to 1e-6 with about 40 columns. Then I + λL = Δ −
 * cFFᵀ with Δ diagonal, and by Woodbury's identity its inverse is Δ⁻¹ + G(I − cFᵀG)⁻¹cGᵀ with G =
 * Δ⁻¹F. A field costs O(N) in place of O(N²).
 */
final class KernelFilter {
  private static final double ACCURACY = 1e-6;

  private KernelFilter() {}

  static SmoothingFilter of(double[] places, double width, double lambda) {
    int size = places.length / 2;
    List<double[]> factor = factor(places, width);
    int rank = factor.size();
    double[] rowSums = new double[size];
    for (double[] column : factor) {
      Dense.axpy(Arrays.stream(column).sum(), column, rowSums);
    }
    double scale = lambda * size / (Arrays.stream(rowSums).sum() - size);
    double[] inverse = Arrays.stream(rowSums).map(sum -> 1 / (1 + scale * sum)).toArray();
    double[] core = new double[rank * rank];
    for (int i = 0; i < rank; i++) {
      core[i * rank + i] = 1;
      for (int j = 0; j <= i; j++) {
        for (int node = 0; node < size; node++) {
          core[i * rank + j] -= scale * factor.get(i)[node] * inverse[node] * factor.get(j)[node];
        }
      }
    }
    Cholesky solver = Cholesky.of(core, rank);
    List<SparseVector> sums = new ArrayList<>();
    for (double[] column : factor) {
      Arrays.setAll(column, node -> column[node] * inverse[node]);
      sums.add(SparseVector.dense(column));
    }
    int[] gathered = IntStream.range(size, size + rank).toArray();
    for (int node = 0; node < size; node++) {
      int at = node;
      double[] spread = solver.solve(factor.stream().mapToDouble(column -> column[at]).toArray());
      sums.add(
          SparseVector.unit(node)
              .times(inverse[node])
              .plus(scale, new SparseVector(gathered, spread)));
    }
    return new SmoothingFilter(SparseColumns.of(2 * size + rank, sums), 1);
  }

  private static List<double[]> factor(double[] places, double width) {
    int size = places.length / 2;
    List<double[]> columns = new ArrayList<>();
    double[] left = new double[size];
    Arrays.fill(left, 1);
    for (int pivot = 0; left[pivot] > ACCURACY; ) {
      double[] column = new double[size];
      double root = Math.sqrt(left[pivot]);
      int next = 0;
      for (int node = 0; node < size; node++) {
        double entry =
            StrictMath.exp(-KdTree.squaredDistance(places, 2, node, pivot) / (2 * width * width));
        for (double[] earlier : columns) {
          entry -= earlier[node] * earlier[pivot];
        }
        column[node] = entry / root;
        left[node] -= column[node] * column[node];
        next = left[node] > left[next] ? node : next;
      }
      columns.add(column);
      pivot = next;
    }
    return columns;
  }
}
