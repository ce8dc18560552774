package gems.linalg;

import static gems.linalg.Kernels.WIDTH;
import static gems.linalg.VectorKernels.EXACT;
import static gems.linalg.VectorKernels.FLOATS;
import static gems.linalg.VectorKernels.LANES;

import jdk.incubator.vector.FloatVector;

/** The panel kernels on {@code jdk.incubator.vector}, under the rules of {@link VectorKernels}. */
final class VectorPanelKernels implements PanelKernels {
  /** Whether a line has four vectors or more, so that four sums can run side by side. */
  private static final boolean FOUR = 4 * LANES <= WIDTH;

  private static final int STEP = FOUR ? 4 * LANES : 2 * LANES;

  @Override
  public void rotate(float[] matrix, int from, boolean back, int[] ins, int[] outs, float[] panel) {
    int width = ins.length;
    int across = back ? 1 : width;
    int down = back ? width : 1;
    for (int out = 0; out < width; out += 4) {
      for (int lane = 0; lane < WIDTH; lane += 2 * LANES) {
        fourLines(matrix, from, across, down, ins, outs, out, lane, back, panel);
      }
    }
  }

  /**
   * Past the last line, that one is worked out again, and every sum is read before any is stored.
   */
  private static void fourLines(
      float[] matrix,
      int from,
      int across,
      int down,
      int[] ins,
      int[] outs,
      int out,
      int lane,
      boolean add,
      float[] panel) {
    int out1 = Math.min(out + 1, ins.length - 1);
    int out2 = Math.min(out + 2, ins.length - 1);
    int out3 = Math.min(out + 3, ins.length - 1);
    FloatVector left0 = FloatVector.zero(FLOATS);
    FloatVector left1 = left0;
    FloatVector left2 = left0;
    FloatVector left3 = left0;
    FloatVector right0 = left0;
    FloatVector right1 = left0;
    FloatVector right2 = left0;
    FloatVector right3 = left0;
    for (int in = 0, at = from; in < ins.length; in++, at += down) {
      FloatVector left = FloatVector.fromArray(FLOATS, panel, ins[in] + lane);
      FloatVector right = FloatVector.fromArray(FLOATS, panel, ins[in] + lane + LANES);
      FloatVector value = FloatVector.broadcast(FLOATS, matrix[at + out * across]);
      left0 = left.fma(value, left0);
      right0 = right.fma(value, right0);
      value = FloatVector.broadcast(FLOATS, matrix[at + out1 * across]);
      left1 = left.fma(value, left1);
      right1 = right.fma(value, right1);
      value = FloatVector.broadcast(FLOATS, matrix[at + out2 * across]);
      left2 = left.fma(value, left2);
      right2 = right.fma(value, right2);
      value = FloatVector.broadcast(FLOATS, matrix[at + out3 * across]);
      left3 = left.fma(value, left3);
      right3 = right.fma(value, right3);
    }
    int to0 = outs[out] + lane;
    int to1 = outs[out1] + lane;
    int to2 = outs[out2] + lane;
    int to3 = outs[out3] + lane;
    if (add) {
      FloatVector a = FloatVector.fromArray(FLOATS, panel, to0).add(left0);
      FloatVector b = FloatVector.fromArray(FLOATS, panel, to1).add(left1);
      FloatVector c = FloatVector.fromArray(FLOATS, panel, to2).add(left2);
      FloatVector d = FloatVector.fromArray(FLOATS, panel, to3).add(left3);
      EXACT.cast(a).intoArray(panel, to0);
      EXACT.cast(b).intoArray(panel, to1);
      EXACT.cast(c).intoArray(panel, to2);
      EXACT.cast(d).intoArray(panel, to3);
      a = FloatVector.fromArray(FLOATS, panel, to0 + LANES).add(right0);
      b = FloatVector.fromArray(FLOATS, panel, to1 + LANES).add(right1);
      c = FloatVector.fromArray(FLOATS, panel, to2 + LANES).add(right2);
      d = FloatVector.fromArray(FLOATS, panel, to3 + LANES).add(right3);
      EXACT.cast(a).intoArray(panel, to0 + LANES);
      EXACT.cast(b).intoArray(panel, to1 + LANES);
      EXACT.cast(c).intoArray(panel, to2 + LANES);
      EXACT.cast(d).intoArray(panel, to3 + LANES);
      return;
    }
    EXACT.cast(left0).intoArray(panel, to0);
    EXACT.cast(right0).intoArray(panel, to0 + LANES);
    EXACT.cast(left1).intoArray(panel, to1);
    EXACT.cast(right1).intoArray(panel, to1 + LANES);
    EXACT.cast(left2).intoArray(panel, to2);
    EXACT.cast(right2).intoArray(panel, to2 + LANES);
    EXACT.cast(left3).intoArray(panel, to3);
    EXACT.cast(right3).intoArray(panel, to3 + LANES);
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
    for (int lane = 0; lane < WIDTH; lane += STEP) {
      FloatVector a = FloatVector.zero(FLOATS);
      FloatVector b = a;
      FloatVector c = a;
      FloatVector d = a;
      for (int i = first; i < last; i++) {
        FloatVector weight = FloatVector.broadcast(FLOATS, weights[i]);
        int at = from + rows[i] * stride + lane;
        a = FloatVector.fromArray(FLOATS, lines, at).fma(weight, a);
        b = FloatVector.fromArray(FLOATS, lines, at + LANES).fma(weight, b);
        if (FOUR) {
          c = FloatVector.fromArray(FLOATS, lines, at + 2 * LANES).fma(weight, c);
          d = FloatVector.fromArray(FLOATS, lines, at + 3 * LANES).fma(weight, d);
        }
      }
      EXACT.cast(a).intoArray(out, to + lane);
      EXACT.cast(b).intoArray(out, to + lane + LANES);
      if (FOUR) {
        EXACT.cast(c).intoArray(out, to + lane + 2 * LANES);
        EXACT.cast(d).intoArray(out, to + lane + 3 * LANES);
      }
    }
  }
}
