package gems.linalg;

import static gems.linalg.Kernels.WIDTH;

import java.util.Arrays;

/** The panel kernels as ordinary loops. */
final class PlainPanelKernels implements PanelKernels {
  private static void add(float weight, float[] lines, int from, float[] out, int to) {
    for (int lane = 0; lane < WIDTH; lane++) {
      out[to + lane] += weight * lines[from + lane];
    }
  }

  @Override
  public void rotate(float[] matrix, int from, boolean back, int[] ins, int[] outs, float[] panel) {
    int width = ins.length;
    for (int out = 0; out < width; out++) {
      if (!back) {
        Arrays.fill(panel, outs[out], outs[out] + WIDTH, 0);
      }
      for (int in = 0; in < width; in++) {
        add(
            matrix[from + (back ? in * width + out : out * width + in)],
            panel,
            ins[in],
            panel,
            outs[out]);
      }
    }
  }

  @Override
  public void sum(
      float[] weights,
      int[] rows,
      int first,
      int last,
      float[] lines,
      int from,
      int stride,
      float[] out,
      int to) {
    Arrays.fill(out, to, to + WIDTH, 0);
    for (int i = first; i < last; i++) {
      add(weights[i], lines, from + rows[i] * stride, out, to);
    }
  }
}
