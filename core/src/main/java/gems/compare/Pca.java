package gems.compare;

import gems.data.Block;
import gems.linalg.PrincipalAxes;
import gems.linalg.SparseVector;
import gems.linalg.SymmetricEigen;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Principal components of centred signals.
 *
 * <p>All of them, exactly, where the nodes or the signals number at most {@value #EXACT}. Beyond,
 * the leading {@value #LEADING} by randomised subspace iteration, in O(M·N) memory.
 *
 * @param components orthonormal, a row each, strongest first
 */
public record Pca(int size, double[][] components) implements Serializable {
  private static final int EXACT = 1024;
  private static final int LEADING = 512;

  /** From signals without gaps. */
  public static Pca of(Block signals, long seed) {
    int size = signals.size();
    return Math.min(size, signals.count()) <= EXACT
        ? new Pca(size, axes(Matrices.rows(signals.values(), size), size))
        : leading(signals, LEADING, seed);
  }

  static Pca leading(Block signals, int count, long seed) {
    float[] axes = PrincipalAxes.of(signals.values(), signals.size(), count, seed).directions();
    return new Pca(signals.size(), Matrices.rows(axes, signals.size()));
  }

  /** The right singular vectors, from the smaller of the two Gram matrices. */
  private static double[][] axes(double[][] rows, int size) {
    if (size <= rows.length) {
      return eigenvectors(Matrices.gram(rows, size), size);
    }
    double[][] mixes =
        eigenvectors(Matrices.gram(Matrices.transposed(rows, size), rows.length), rows.length);
    double[][] axes = Matrices.product(mixes, rows, size);
    Arrays.setAll(axes, i -> SparseVector.dense(axes[i]).normalised().values());
    return axes;
  }

  private static double[][] eigenvectors(double[] gram, int size) {
    SymmetricEigen eigen = SymmetricEigen.of(gram, size);
    return IntStream.iterate(size - 1, i -> i >= 0, i -> i - 1)
        .filter(i -> eigen.values()[i] > PrincipalAxes.NEGLIGIBLE * eigen.values()[size - 1])
        .mapToObj(i -> Arrays.copyOfRange(eigen.vectors(), i * size, (i + 1) * size))
        .toArray(double[][]::new);
  }

  /** The number of components. */
  public int rank() {
    return components.length;
  }

  /** The first components alone. */
  public Pca truncated(int rank) {
    return new Pca(size, Arrays.copyOf(components, Math.min(rank, rank())));
  }

  /** Each signal's projection on the components. */
  public float[] project(float[] signals) {
    return approximate(signals, rank());
  }

  /** Each signal from its own {@code terms} largest coefficients: PCA as a sparsifying basis. */
  public float[] approximate(float[] signals, int terms) {
    double[][] scores = scores(signals);
    for (double[] row : scores) {
      SparseVector kept = SparseVector.dense(row.clone()).largest(terms);
      Arrays.fill(row, 0);
      for (int i = 0; i < kept.entries(); i++) {
        row[kept.indices()[i]] = kept.values()[i];
      }
    }
    return Matrices.floats(Matrices.product(scores, components, size), size);
  }

  /** The rank at which the projections of noisy signals come closest to the clean ones. */
  public int bestRank(float[] noisy, float[] clean) {
    double[][] seen = scores(noisy);
    double[][] wanted = scores(clean);
    int best = 0;
    double change = 0;
    double least = 0;
    for (int k = 0; k < rank(); k++) {
      for (int row = 0; row < seen.length; row++) {
        change += seen[row][k] * (seen[row][k] - 2 * wanted[row][k]);
      }
      if (change < least) {
        least = change;
        best = k + 1;
      }
    }
    return best;
  }

  private double[][] scores(float[] signals) {
    return Matrices.product(
        Matrices.rows(signals, size), Matrices.transposed(components, size), rank());
  }
}
