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
  public void along(float[] state, int from, int[] members, int count, float[] weights) {
    Arrays.fill(state, from + COMPONENTS, from + COMPONENTS + WIDTH, 0);
    for (int e = 0; e < count; e++) {
      add(weights[members[e]], state, from + PRODUCTS + e * WIDTH, state, from + COMPONENTS);
    }
  }

  @Override
  public int project(float[] state, int[] starts, int groups, float gain, float shrink) {
    float top = 0;
    int best = 0;
    for (int place = 0; place < groups * WIDTH; place++) {
      int at = starts[place / WIDTH] + place % WIDTH;
      float along = state[at + COMPONENTS];
      state[at] -= gain * along;
      state[at + LENGTHS] -= shrink * along * along;
      float score = state[at] * state[at] / Math.max(SHORTEST, state[at + LENGTHS]);
      if (score > top) {
        top = score;
        best = place;
      }
    }
    return best;
  }

  @Override
  public void shorten(
      float[] state, int from, int[] members, int count, int weights, int stride, int directions) {
    float[] along = new float[WIDTH];
    for (int i = 0; i < directions; i++) {
      Arrays.fill(along, 0);
      for (int e = 0; e < count; e++) {
        add(state[weights + members[e] * stride + i], state, from + PRODUCTS + e * WIDTH, along, 0);
      }
      for (int lane = 0; lane < WIDTH; lane++) {
        state[from + LENGTHS + lane] -= along[lane] * along[lane];
      }
    }
  }

  @Override
  public void largest(float[] values, int from, int lines, float[] out) {
    Arrays.fill(out, 0, lines, 0);
    for (int i = 0; i < lines * WIDTH; i++) {
      out[i / WIDTH] = Math.max(out[i / WIDTH], Math.abs(values[from + i]));
    }
  }
}
