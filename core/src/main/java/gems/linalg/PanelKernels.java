package gems.linalg;

/**
 * The inner loops of local atoms. A line is {@link Kernels#WIDTH} floats: one number for each
 * signal of a panel.
 */
public interface PanelKernels {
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
}
