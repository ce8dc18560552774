package gems.graph;

import java.io.Serializable;

/**
 * The filter (I + λL)⁻¹ on many fields at once. They lie side by side, a row a node and a lane a
 * field, so that the compiler vectorises every loop and no lane depends on another.
 */
interface Smoother extends Serializable {
  /** The smoothed fields, in new arrays. */
  float[][] smooth(float[][] fields);

  /** Adds {@code weights[e] * rows[picks[e]]} to the target, for each e of a range. */
  static void addRows(
      float[] target, float[][] rows, int[] picks, float[] weights, int from, int to) {
    int e = from;
    for (; e + 4 <= to; e += 4) {
      float[] first = rows[picks[e]];
      float[] second = rows[picks[e + 1]];
      float[] third = rows[picks[e + 2]];
      float[] fourth = rows[picks[e + 3]];
      float a = weights[e];
      float b = weights[e + 1];
      float c = weights[e + 2];
      float d = weights[e + 3];
      for (int lane = 0; lane < target.length; lane++) {
        target[lane] += a * first[lane] + b * second[lane] + c * third[lane] + d * fourth[lane];
      }
    }
    for (; e < to; e++) {
      float[] row = rows[picks[e]];
      float weight = weights[e];
      for (int lane = 0; lane < target.length; lane++) {
        target[lane] += weight * row[lane];
      }
    }
  }
}
