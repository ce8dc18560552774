package gems.linalg;

import java.util.Arrays;

/** The kernels as ordinary loops, with running sums in local variables. */
record PlainKernels(String name) implements Kernels {
  @Override
  public void axpy(float factor, float[] x, int fromX, float[] y, int fromY, int length) {
    for (int i = 0; i < length; i++) {
      y[fromY + i] += factor * x[fromX + i];
    }
  }

  @Override
  public float dot(float[] x, int fromX, float[] y, int fromY, int length) {
    float even = 0;
    float odd = 0;
    int i = 0;
    for (; i + 1 < length; i += 2) {
      even += x[fromX + i] * y[fromY + i];
      odd += x[fromX + i + 1] * y[fromY + i + 1];
    }
    return even + odd + (i < length ? x[fromX + i] * y[fromY + i] : 0);
  }

  @Override
  public int firstAbove(float[] values, int from, int to, float bar) {
    for (int i = from; i < to; i++) {
      if (Math.abs(values[i]) > bar) {
        return i;
      }
    }
    return to;
  }

  @Override
  public void combine(
      float[] weights, float[][] rows, int count, float[] out, int from, int length) {
    Arrays.fill(out, from, from + length, 0);
    for (int i = 0; i < count; i++) {
      axpy(weights[i], rows[i], 0, out, from, length);
    }
  }

  @Override
  public void sparseTimesPanel(
      SparseColumns columns, int first, int last, float[] panel, float[] out) {
    Arrays.fill(out, ORIGIN, ORIGIN + (last - first) * WIDTH, 0);
    for (int j = first; j < last; j++) {
      for (int e = columns.starts()[j]; e < columns.starts()[j + 1]; e++) {
        int row = ORIGIN + columns.indices()[e] * WIDTH;
        axpy(columns.values()[e], panel, row, out, ORIGIN + (j - first) * WIDTH, WIDTH);
      }
    }
  }

  @Override
  public void rowsTimesPanel(
      float[] rows, int from, int stride, int depth, float[] panel, float[] out) {
    Arrays.fill(out, ORIGIN, ORIGIN + 4 * WIDTH, 0);
    for (int row = 0; row < 4; row++) {
      for (int i = 0; i < depth; i++) {
        float value = rows[from + row * stride + i];
        axpy(value, panel, ORIGIN + i * WIDTH, out, ORIGIN + row * WIDTH, WIDTH);
      }
    }
  }

  @Override
  public int start(float[] correlations, int from, float[] lengths, float[] state, int slots) {
    int tiles = lengths.length / TILE;
    for (int tile = 0; tile < tiles; tile++) {
      int at = ORIGIN + tile * slots * TILE;
      System.arraycopy(correlations, from + tile * TILE, state, at, TILE);
      System.arraycopy(lengths, tile * TILE, state, at + TILE, TILE);
    }
    return best(state, slots, tiles);
  }

  @Override
  public int advance(
      float[] row,
      int from,
      float[] weights,
      int step,
      float gain,
      boolean recursive,
      float[] state,
      int slots,
      int tiles) {
    for (int tile = 0; tile < tiles; tile++) {
      int at = ORIGIN + tile * slots * TILE;
      int direction = at + (2 + step) * TILE;
      for (int k = 0; k < TILE; k++) {
        state[direction + k] = weights[step] * row[from + tile * TILE + k];
      }
      for (int i = 0; i < step; i++) {
        axpy(weights[i], state, at + (2 + i) * TILE, state, direction, TILE);
      }
      for (int k = 0; k < TILE; k++) {
        float u = state[direction + k];
        state[at + k] -= gain * u;
        state[at + TILE + k] -= recursive ? u * u : 0;
      }
    }
    return best(state, slots, tiles);
  }

  private static int best(float[] state, int slots, int tiles) {
    int best = 0;
    float top = 0;
    for (int tile = 0; tile < tiles; tile++) {
      int at = ORIGIN + tile * slots * TILE;
      for (int k = 0; k < TILE; k++) {
        float score = state[at + k] * state[at + k] / state[at + TILE + k];
        if (score > top) {
          top = score;
          best = tile * TILE + k;
        }
      }
    }
    return best;
  }
}
