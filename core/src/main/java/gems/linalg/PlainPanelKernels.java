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

  @Override
  public float weigh(float[] values, int from, float[] weights, int weightsFrom, int length) {
    float largest = 0;
    for (int i = 0; i < length; i++) {
      values[from + i] *= weights[weightsFrom + i];
      largest = Math.max(largest, Math.abs(values[from + i]));
    }
    return largest;
  }

  @Override
  public void addDirection(float[] weights, int step, float[] state) {
    int line = Kernels.ORIGIN + (2 + step) * Kernels.TILE;
    for (int lane = line; lane < line + Kernels.TILE; lane++) {
      state[lane] *= weights[step];
    }
    for (int i = 0, from = Kernels.ORIGIN + 2 * Kernels.TILE; i < step; i++, from += Kernels.TILE) {
      add(weights[i], state, from, state, line);
      add(weights[i], state, from + WIDTH, state, line + WIDTH);
    }
  }

  @Override
  public void shorten(float[] state, int from, int lengths, float shrink) {
    for (int i = 0; i < Kernels.TILE; i++) {
      state[lengths + i] -= shrink * state[from + i] * state[from + i];
    }
  }
}
