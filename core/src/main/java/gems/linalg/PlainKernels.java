package gems.linalg;

import java.util.Arrays;

/**
 * The kernels as ordinary loops. Java 17 vectorises a loop only if all its arrays share one index,
 * so long rows are copied, a chunk at a time, to the start of scratch arrays.
 */
record PlainKernels(String name) implements Kernels {
  private static final int CHUNK = 1024;
  private static final ThreadLocal<float[][]> SCRATCH =
      ThreadLocal.withInitial(() -> new float[4][CHUNK]);

  @Override
  public PanelKernels panels() {
    return new PlainPanelKernels();
  }

  @Override
  public ShortlistKernels shortlists() {
    return new PlainShortlistKernels();
  }

  @Override
  public void axpy(float factor, float[] x, int fromX, float[] y, int fromY, int length) {
    if (length < TILE) {
      for (int i = 0; i < length; i++) {
        y[fromY + i] += factor * x[fromX + i];
      }
      return;
    }
    float[][] scratch = SCRATCH.get();
    for (int k = 0; k < length; k += CHUNK) {
      int count = Math.min(CHUNK, length - k);
      System.arraycopy(y, fromY + k, scratch[0], 0, count);
      accumulate(factor, x, fromX + k, scratch, count);
      System.arraycopy(scratch[0], 0, y, fromY + k, count);
    }
  }

  /** Adds a multiple of part of x to the first scratch array. */
  private static void accumulate(float factor, float[] x, int from, float[][] scratch, int count) {
    float[] sums = scratch[0];
    float[] terms = scratch[1];
    System.arraycopy(x, from, terms, 0, count);
    for (int i = 0; i < count; i++) {
      sums[i] += factor * terms[i];
    }
  }

  @Override
  public void addToEach(
      float[] factors, int first, float[] x, float[] y, int[] starts, int count, int length) {
    for (int run = 0; run < count; run++) {
      axpy(factors[first + run], x, 0, y, starts[run], length);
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
  public void foldLargest(float[] values, int from, int length, float[] maxima) {
    for (int start = 0; start < length; start += maxima.length) {
      for (int i = 0, end = Math.min(maxima.length, length - start); i < end; i++) {
        float size = Math.abs(values[from + start + i]);
        maxima[i] = size > maxima[i] ? size : maxima[i];
      }
    }
  }

  @Override
  public int countAbove(int[] keys, int length, int bar) {
    int count = 0;
    for (int i = 0; i < length; i++) {
      count += (bar - keys[i]) >>> 31;
    }
    return count;
  }

  @Override
  public void keepLarger(float[] panel, int rows, int mask, int tag, float[] leaders, int to) {
    for (int i = 0; i < rows * WIDTH; i++) {
      leaders[to + i] = larger(leaders[to + i], tagged(panel[ORIGIN + i], mask, tag));
    }
  }

  @Override
  public void pool(float[] others, int from, int length, int mask, float[] leaders, int to) {
    for (int i = 0; i < length; i++) {
      float own = leaders[to + i];
      float other = others[from + i];
      int tag = Float.floatToRawIntBits(own) & mask;
      leaders[to + i] =
          tag == (Float.floatToRawIntBits(other) & mask)
              ? tagged(own + other, mask, tag)
              : larger(own, other);
    }
  }

  private static float tagged(float value, int mask, int tag) {
    return Float.intBitsToFloat((Float.floatToRawIntBits(value) & ~mask) | tag);
  }

  private static float larger(float own, float other) {
    return Math.abs(other) > Math.abs(own) ? other : own;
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
    for (int j = first; j < last; j++) {
      int from = columns.starts()[j];
      for (int lane = ORIGIN; lane < ORIGIN + WIDTH; lane += 8) {
        eightSums(
            columns.values(),
            from,
            columns.indices(),
            from,
            columns.starts()[j + 1] - from,
            panel,
            lane,
            out,
            (j - first) * WIDTH + lane);
      }
    }
  }

  @Override
  public void rowsTimesPanel(
      float[] rows, int from, int stride, int depth, float[] panel, float[] out) {
    int[] every = new int[depth];
    Arrays.setAll(every, i -> i);
    for (int row = 0; row < 4; row++) {
      for (int lane = ORIGIN; lane < ORIGIN + WIDTH; lane += 8) {
        eightSums(rows, from + row * stride, every, 0, depth, panel, lane, out, row * WIDTH + lane);
      }
    }
  }

  /** The products of one sparse vector with eight vectors of a panel, summed in registers. */
  private static void eightSums(
      float[] values,
      int fromValue,
      int[] indices,
      int fromIndex,
      int count,
      float[] panel,
      int lane,
      float[] out,
      int to) {
    float sum0 = 0;
    float sum1 = 0;
    float sum2 = 0;
    float sum3 = 0;
    float sum4 = 0;
    float sum5 = 0;
    float sum6 = 0;
    float sum7 = 0;
    for (int e = 0; e < count; e++) {
      float value = values[fromValue + e];
      int at = indices[fromIndex + e] * WIDTH + lane;
      sum0 += value * panel[at];
      sum1 += value * panel[at + 1];
      sum2 += value * panel[at + 2];
      sum3 += value * panel[at + 3];
      sum4 += value * panel[at + 4];
      sum5 += value * panel[at + 5];
      sum6 += value * panel[at + 6];
      sum7 += value * panel[at + 7];
    }
    out[to] = sum0;
    out[to + 1] = sum1;
    out[to + 2] = sum2;
    out[to + 3] = sum3;
    out[to + 4] = sum4;
    out[to + 5] = sum5;
    out[to + 6] = sum6;
    out[to + 7] = sum7;
  }

  @Override
  public void addDirection(
      float[] row, int from, float[] weights, int step, float[] state, int stride, int length) {
    float[][] scratch = SCRATCH.get();
    for (int k = 0; k < length; k += CHUNK) {
      int count = Math.min(CHUNK, length - k);
      Arrays.fill(scratch[0], 0, count, 0);
      accumulate(weights[step], row, from + k, scratch, count);
      for (int i = 0; i < step; i++) {
        accumulate(weights[i], state, ORIGIN + (2 + i) * stride + k, scratch, count);
      }
      System.arraycopy(scratch[0], 0, state, ORIGIN + (2 + step) * stride + k, count);
    }
  }

  @Override
  public int project(int from, float gain, float shrink, float[] state, int stride, int length) {
    float[][] scratch = SCRATCH.get();
    int best = 0;
    float top = 0;
    for (int k = 0; k < length; k += CHUNK) {
      int count = Math.min(CHUNK, length - k);
      System.arraycopy(state, from + k, scratch[0], 0, count);
      System.arraycopy(state, ORIGIN + k, scratch[1], 0, count);
      System.arraycopy(state, ORIGIN + stride + k, scratch[2], 0, count);
      score(gain, shrink, scratch, count);
      System.arraycopy(scratch[1], 0, state, ORIGIN + k, count);
      System.arraycopy(scratch[2], 0, state, ORIGIN + stride + k, count);
      float[] scores = scratch[3];
      for (int i = 0; i < count; i++) {
        if (scores[i] > top) {
          top = scores[i];
          best = k + i;
        }
      }
    }
    return best;
  }

  /** Three loops, since the compiler vectorises only short ones. */
  private static void score(float gain, float shrink, float[][] scratch, int count) {
    float[] direction = scratch[0];
    float[] correlations = scratch[1];
    float[] outside = scratch[2];
    float[] scores = scratch[3];
    for (int i = 0; i < count; i++) {
      correlations[i] -= gain * direction[i];
    }
    for (int i = 0; i < count; i++) {
      outside[i] -= shrink * direction[i] * direction[i];
    }
    for (int i = 0; i < count; i++) {
      scores[i] = correlations[i] * correlations[i] / outside[i];
    }
  }
}
