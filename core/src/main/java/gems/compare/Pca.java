package gems.compare;

import gems.data.Block;
import gems.linalg.Matrix;
import gems.linalg.PrincipalAxes;
import gems.linalg.SparseVector;
import gems.linalg.SymmetricEigen;
import java.io.Serializable;
import java.util.Arrays;

/**
 * Principal components of centred signals.
 *
 * <p>All of them, exactly, where the nodes or the signals number at most {@value #EXACT}. Beyond,
 * the leading {@value #LEADING} by randomised subspace iteration, in O(M·N) memory.
 *
 * @param components orthonormal, a row each, strongest first
 */
public record Pca(Matrix components) implements Serializable {
  private static final int EXACT = 1024;
  private static final int LEADING = 512;

  /** From signals without gaps. */
  public static Pca of(Block signals, long seed) {
    int size = signals.size();
    return Math.min(size, signals.count()) <= EXACT
        ? new Pca(axes(Matrix.of(signals.values(), size)))
        : leading(signals, LEADING, seed);
  }

  static Pca leading(Block signals, int count, long seed) {
    float[] axes = PrincipalAxes.of(signals.values(), signals.size(), count, seed).directions();
    return new Pca(Matrix.of(axes, signals.size()));
  }

  /** The right singular vectors, from the smaller of the two Gram matrices. */
  private static Matrix axes(Matrix rows) {
    return rows.columns() <= rows.rows()
        ? eigenvectors(rows.gram())
        : eigenvectors(rows.timesTransposed(rows))
            .times(rows)
            .replaceRows(axis -> SparseVector.dense(axis).normalised().values());
  }

  private static Matrix eigenvectors(Matrix gram) {
    int size = gram.rows();
    SymmetricEigen eigen = SymmetricEigen.of(gram.values(), size);
    double least = PrincipalAxes.NEGLIGIBLE * eigen.values()[size - 1];
    int rank = (int) Arrays.stream(eigen.values()).filter(value -> value > least).count();
    double[] vectors = new double[rank * size];
    Arrays.setAll(vectors, i -> eigen.vectors()[(size - 1 - i / size) * size + i % size]);
    return new Matrix(rank, size, vectors);
  }

  /** The number of nodes. */
  public int size() {
    return components.columns();
  }

  /** The number of components. */
  public int rank() {
    return components.rows();
  }

  /** The first components alone. */
  public Pca truncated(int rank) {
    return new Pca(components.top(Math.min(rank, rank())));
  }

  /** Each signal's projection on the components. */
  public float[] project(float[] signals) {
    return approximate(signals, rank());
  }

  /** Each signal from its own {@code terms} largest coefficients: PCA as a sparsifying basis. */
  public float[] approximate(float[] signals, int terms) {
    return scores(signals)
        .replaceRows(row -> SparseVector.dense(row).largest(terms).toDense(row.length))
        .times(components)
        .floats();
  }

  /** The rank at which the projections of noisy signals come closest to the clean ones. */
  public int bestRank(float[] noisy, float[] clean) {
    double[] seen = scores(noisy).values();
    double[] wanted = scores(clean).values();
    int best = 0;
    double change = 0;
    double least = 0;
    for (int k = 0; k < rank(); k++) {
      for (int i = k; i < seen.length; i += rank()) {
        change += seen[i] * (seen[i] - 2 * wanted[i]);
      }
      if (change < least) {
        least = change;
        best = k + 1;
      }
    }
    return best;
  }

  private Matrix scores(float[] signals) {
    return Matrix.of(signals, size()).timesTransposed(components);
  }
}
