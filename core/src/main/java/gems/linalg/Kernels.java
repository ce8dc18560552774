package gems.linalg;

/**
 * The inner loops, in floats, with the Vector API or in plain Java. The two differ by rounding
 * only, and each gives the same bits on every call.
 *
 * <p>A pursuit's state is cut into tiles of {@link #TILE} atoms, so that a step reads one stream. A
 * tile holds {@code slots} runs of {@code TILE} numbers: the atoms' correlations with the residual,
 * their squared lengths outside the span of the support, and then their components along each
 * orthonormal direction of that span. The first tile begins at {@link #ORIGIN}.
 */
public interface Kernels {
  /** Atoms in a tile of a pursuit's state. */
  int TILE = 64;

  /** Vectors that are interleaved in a panel: number i of vector v is at {@code i * WIDTH + v}. */
  int WIDTH = 32;

  /**
   * Where tiles and panels begin in their arrays. G1 puts a large array at the start of a region,
   * and this element then starts a cache line.
   */
  int ORIGIN = 12;

  /** The fastest kernels that this process can run, chosen once. */
  static Kernels best() {
    return KernelChoice.BEST;
  }

  /** The kernels that run anywhere. */
  static Kernels plain() {
    return new PlainKernels("plain Java");
  }

  /** Names the kernels, and the reason if they are a fallback. */
  String name();

  /** Adds {@code factor} times x to y. */
  void axpy(float factor, float[] x, int fromX, float[] y, int fromY, int length);

  /** The inner product. */
  float dot(float[] x, int fromX, float[] y, int fromY, int length);

  /** The first index in a range whose magnitude exceeds {@code bar}, or else {@code to}. */
  int firstAbove(float[] values, int from, int to, float bar);

  /**
   * Sets {@code length} numbers of {@code out}, a multiple of {@link #TILE}, to the weighted sum of
   * the first {@code count} rows.
   */
  void combine(float[] weights, float[][] rows, int count, float[] out, int from, int length);

  /**
   * Multiplies the columns from {@code first} up to {@code last} with each vector of a panel. The
   * products are a panel too.
   */
  void sparseTimesPanel(SparseColumns columns, int first, int last, float[] panel, float[] out);

  /**
   * Multiplies four rows of {@code depth} numbers, {@code stride} apart, with each vector of a
   * panel. The products are a panel too.
   */
  void rowsTimesPanel(float[] rows, int from, int stride, int depth, float[] panel, float[] out);

  /**
   * Starts a pursuit: copies correlations and squared lengths, both padded to whole tiles, into the
   * state.
   *
   * @return the atom of largest squared correlation over squared length; the lowest among equals
   */
  int start(float[] correlations, int from, float[] lengths, float[] state, int slots);

  /**
   * Adds a direction to a pursuit: u = {@code weights[step]} · (a row of the Gram matrix) + Σ
   * {@code weights[i]} · (direction i). The correlations lose {@code gain} · u and, if {@code
   * recursive}, the squared lengths lose u².
   *
   * @return the next atom, as in {@link #start}
   */
  int advance(
      float[] row,
      int from,
      float[] weights,
      int step,
      float gain,
      boolean recursive,
      float[] state,
      int slots,
      int tiles);
}
