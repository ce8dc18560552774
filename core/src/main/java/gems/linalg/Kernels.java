package gems.linalg;

/**
 * The inner loops, in floats, with the Vector API or in plain Java. The two differ by rounding
 * only, and each gives the same bits on every call.
 *
 * <p>A pursuit's state is rows of one number an atom, {@code stride} apart from {@link #ORIGIN} on:
 * the atoms' correlations with the residual, their squared lengths outside the span of the support,
 * and then their components along each orthonormal direction of that span.
 */
public interface Kernels {
  /** Rows over the atoms are padded to a multiple of this, so that their loops have no tail. */
  int TILE = 64;

  /** Vectors that are interleaved in a panel: number i of vector v is at {@code i * WIDTH + v}. */
  int WIDTH = 32;

  /**
   * Where states and panels begin in their arrays. G1 puts a large array at the start of a region,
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

  /** The kernels of the same kind for local atoms. */
  PanelKernels panels();

  /** The kernels of the same kind for their pursuit. */
  ShortlistKernels shortlists();

  /** Adds {@code factor} times x to y. */
  void axpy(float factor, float[] x, int fromX, float[] y, int fromY, int length);

  /**
   * Adds x to several runs of y, to each with its own factor. Their cache misses overlap, which
   * those of one {@link #axpy} after another do not. The length is a multiple of 16.
   *
   * @param first the place of the first run's factor
   * @param starts where each of the {@code count} runs begins
   */
  void addToEach(
      float[] factors, int first, float[] x, float[] y, int[] starts, int count, int length);

  /** The inner product. */
  float dot(float[] x, int fromX, float[] y, int fromY, int length);

  /**
   * Raises {@code maxima[i % maxima.length]} to the magnitude of number i of a range, unless that
   * is NaN. The number of maxima is a multiple of {@link #TILE}.
   */
  void foldLargest(float[] values, int from, int length, float[] maxima);

  /** How many of the first {@code length} keys are above a bar. None of them is negative. */
  int countAbove(int[] keys, int length, int bar);

  /**
   * Each number in the first {@code rows} rows of a panel replaces its match among the {@code
   * leaders} if its magnitude is larger. Its bits under {@code mask} are set to {@code tag} first.
   */
  void keepLarger(float[] panel, int rows, int mask, int tag, float[] leaders, int to);

  /**
   * Pools two runs of numbers that {@link #keepLarger} has tagged, of a length that {@link #WIDTH}
   * divides. Numbers with one tag are added, and otherwise the larger magnitude is kept.
   */
  void pool(float[] others, int from, int length, int mask, float[] leaders, int to);

  /**
   * Sets {@code length} numbers of {@code out} to the weighted sum of the first {@code count} rows.
   * It is fastest on whole tiles.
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
   * Adds direction {@code step} to a pursuit: {@code weights[step]} · (a row of the Gram matrix) +
   * Σ {@code weights[i]} · (direction i). The row may lie where the direction goes.
   */
  void addDirection(
      float[] row, int from, float[] weights, int step, float[] state, int stride, int length);

  /**
   * With u the row of a pursuit's state at {@code from}, subtracts {@code gain} · u from the
   * correlations and {@code shrink} · u² from the squared lengths.
   *
   * @return the atom of largest squared correlation over squared length; the lowest among equals
   */
  int project(int from, float gain, float shrink, float[] state, int stride, int length);
}
