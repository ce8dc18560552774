package gems.regularise;

import gems.data.Block;
import gems.data.Dataset;
import gems.data.LocalPartitions;
import gems.graph.Graph;
import gems.graph.TestGraphs;
import gems.linalg.SparseColumns;
import gems.linalg.SparseVector;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;

/** The paper's quantities as dense matrices of Commons Math, and random inputs for them. */
public final class DenseAnswers {
  private DenseAnswers() {}

  public static RealMatrix matrix(SparseColumns sparse) {
    return columns(sparse.times(SparseColumns.identity(sparse.columns())), sparse.rows());
  }

  /** Vectors that lie one after another, a column each. */
  public static RealMatrix columns(float[] values, int rows) {
    RealMatrix matrix = MatrixUtils.createRealMatrix(rows, values.length / rows);
    for (int i = 0; i < values.length; i++) {
      matrix.setEntry(i % rows, i / rows, values[i]);
    }
    return matrix;
  }

  public static RealMatrix laplacian(Graph graph) {
    double[] entries = TestGraphs.laplacian(graph);
    int size = graph.size();
    return MatrixUtils.createRealMatrix(
        IntStream.range(0, size)
            .mapToObj(i -> Arrays.copyOfRange(entries, i * size, (i + 1) * size))
            .toArray(double[][]::new));
  }

  static RealVector vector(SparseVector sparse, int size) {
    RealVector dense = new ArrayRealVector(size);
    for (int i = 0; i < sparse.entries(); i++) {
      dense.setEntry(sparse.indices()[i], sparse.values()[i]);
    }
    return dense;
  }

  /** (I + S)⁻¹ times a vector. */
  static RealVector smoothed(RealMatrix penalty, RealVector right) {
    return new LUDecomposition(
            penalty.add(MatrixUtils.createRealIdentityMatrix(right.getDimension())))
        .getSolver()
        .solve(right);
  }

  /** ‖Y − AX‖² + tr(X·S·Xᵀ). */
  static double objective(
      float[] signals, SparseColumns atoms, SparseColumns codes, RealMatrix penalty) {
    RealMatrix x = matrix(codes);
    double misfit =
        columns(signals, atoms.rows()).subtract(matrix(atoms).multiply(x)).getFrobeniusNorm();
    return misfit * misfit + x.multiply(penalty).multiply(x.transpose()).getTrace();
  }

  /** Unit columns with so many Gaussian entries each. */
  public static SparseColumns randomColumns(int rows, int columns, int entries, long seed) {
    Random random = new Random(seed);
    return SparseColumns.of(
        rows,
        Stream.generate(
                () -> SparseVector.dense(gaussian(rows, random)).largest(entries).normalised())
            .limit(columns)
            .toList());
  }

  static double[] gaussian(int size, Random random) {
    return DoubleStream.generate(random::nextGaussian).limit(size).toArray();
  }

  /** Signals that drift: each is 0.9 times the last, plus noise. */
  static float[] drifting(int size, int count, long seed) {
    Random random = new Random(seed);
    float[] values = new float[size * count];
    for (int i = 0; i < values.length; i++) {
      values[i] =
          (float)
              (i < size
                  ? random.nextGaussian()
                  : 0.9 * values[i - size] + 0.44 * random.nextGaussian());
    }
    return values;
  }

  /** Cuts signals at the given rows. */
  public static Dataset cut(Block all, long... cuts) {
    List<Block> parts =
        IntStream.rangeClosed(0, cuts.length)
            .mapToObj(
                i ->
                    all.filter(
                        id -> (i == 0 || id >= cuts[i - 1]) && (i == cuts.length || id < cuts[i])))
            .toList();
    return new Dataset(LocalPartitions.of(parts), all.size(), all.count());
  }
}
