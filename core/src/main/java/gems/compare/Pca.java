package gems.compare;

import gems.data.Block;
import gems.data.Seeds;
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
  private static final int PASSES = 2;

  /** Variances below this share of the largest are rounding errors of the float input. */
  private static final double NEGLIGIBLE = 1e-12;

  /** From signals without gaps. */
  public static Pca of(Block signals, long seed) {
    int size = signals.size();
    double[][] rows = Matrices.rows(signals.values(), size);
    return Math.min(size, rows.length) <= EXACT
        ? new Pca(size, axes(rows, size))
        : leading(rows, size, LEADING, seed);
  }

  static Pca leading(double[][] rows, int size, int count, long seed) {
    double[][] columns = Matrices.transposed(rows, size);
    double[][] span = new double[count][];
    Arrays.setAll(span, i -> Seeds.random(seed, "pca", i).doubles(size, -1, 1).toArray());
    for (int pass = 0; pass < PASSES; pass++) {
      // Orthonormal after each product: squaring the spectrum would lose the weak components.
      double[][] scores = axes(Matrices.product(span, columns, rows.length), rows.length);
      span = axes(Matrices.product(scores, rows, size), size);
    }
    double[][] scores =
        Matrices.transposed(Matrices.product(span, columns, rows.length), rows.length);
    return new Pca(size, Matrices.product(axes(scores, span.length), span, size));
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
        .filter(i -> eigen.values()[i] > NEGLIGIBLE * eigen.values()[size - 1])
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
