package gems.linalg;

/**
 * The inner loops of local atoms. All of them work on lines of {@link Kernels#WIDTH} floats: one
 * number for each signal of a panel, or for each atom of a group.
 *
 * <p>A group's state in a pursuit is a run of lines: the atoms' correlations with the residual,
 * their squared lengths outside the span of the support, their components along its newest
 * direction, and then their inner products with each atom of the support that they meet.
 */
public interface PanelKernels {
  /** Where a group's squared lengths begin in its state. */
  int LENGTHS = Kernels.WIDTH;

  /** Where its components begin. */
  int COMPONENTS = 2 * Kernels.WIDTH;

  /** Where its inner products begin. */
  int PRODUCTS = 3 * Kernels.WIDTH;

  /** A squared length counts as at least this, since below it floats hold only rounding. */
  float SHORTEST = 1e-4f;

  /** The fastest kernels that this process can run. */
  static PanelKernels best() {
    return Kernels.best().panels();
  }

  /**
   * Sets the lines of a panel at {@code outs} to a square matrix times the lines at {@code ins}, or
   * adds its transpose times them. The matrix lies row after row, from {@code from} on.
   */
  void rotate(float[] matrix, int from, boolean back, int[] ins, int[] outs, float[] panel);

  /**
   * Sets one line of {@code out} to Σ {@code weights[i]} · (the line at {@code from + rows[i] *
   * stride}), over i from {@code first} up to {@code last}.
   */
  void sum(
      float[] weights,
      int[] rows,
      int first,
      int last,
      float[] lines,
      int from,
      int stride,
      float[] out,
      int to);

  /** Sets a group's components to Σ {@code weights[members[e]]} · (its product e). */
  void along(float[] state, int from, int[] members, int count, float[] weights);

  /**
   * With u the components of some groups, takes {@code gain} · u from their correlations, and
   * {@code shrink} · u² from their squared lengths.
   *
   * @param starts where each group's state begins
   * @return group · WIDTH + lane of the largest squared correlation over squared length
   */
  int project(float[] state, int[] starts, int groups, float gain, float shrink);

  /**
   * Takes from a group's squared lengths its squared components along the first directions. The
   * weight of product e in direction i is {@code state[weights + members[e] * stride + i]}. It must
   * be zero for i below {@code members[e]}, which ascend, and for the three after the last.
   */
  void shorten(
      float[] state, int from, int[] members, int count, int weights, int stride, int directions);

  /** Sets {@code out[i]} to the largest magnitude in line i, for so many lines. */
  void largest(float[] values, int from, int lines, float[] out);
}
