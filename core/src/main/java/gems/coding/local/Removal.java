package gems.coding.local;

import static gems.linalg.Kernels.ORIGIN;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A step of backward elimination. With Z the inverse Gram matrix, leaving out atom j adds xⱼ²/Zⱼⱼ
 * to the squared error, and takes xⱼZⱼ/Zⱼⱼ from the coefficients.
 *
 * @param member the atom's place in its factor
 * @param cost what it adds to the squared error
 * @param coefficients those of the factor's atoms afterwards
 */
record Removal(int member, float cost, float[] coefficients) {
  /** Removes the cheapest atom, again and again, of those that are marked as free to go. */
  static List<Removal> cheapest(
      Scratch scratch, Factor factor, float[] coefficients, boolean[] free, int count) {
    int size = factor.size();
    int stride = factor.stride();
    float[] state = factor.inverse(count);
    System.arraycopy(coefficients, 0, state, ORIGIN, size);
    float[] weights = new float[size + count + 1];
    List<Removal> removals = new ArrayList<>();
    for (int step = size; step < size + count; step++) {
      int member = -1;
      float least = Float.POSITIVE_INFINITY;
      for (int j = 0; j < size; j++) {
        float cost = state[ORIGIN + j] * state[ORIGIN + j] / pivot(scratch, state, stride, j);
        if (free[j] && (cost < least || member < 0)) {
          least = cost;
          member = j;
        }
      }
      float scale = 1 / (float) Math.sqrt(pivot(scratch, state, stride, member));
      for (int i = 0; i < step; i++) {
        weights[i] = (i < size ? scale : -scale) * state[Scratch.direction(i, stride) + member];
      }
      int line = Scratch.direction(step, stride);
      scratch.kernels.addDirection(state, line, weights, step, state, stride, stride);
      scratch.kernels.project(line, state[ORIGIN + member] * scale, 1, state, stride, stride);
      free[member] = false;
      removals.add(new Removal(member, least, Arrays.copyOfRange(state, ORIGIN, ORIGIN + size)));
    }
    return removals;
  }

  /** Zⱼⱼ, which is never below 1 over the atom's squared length, whatever rounding says. */
  private static float pivot(Scratch scratch, float[] state, int stride, int member) {
    float pivot = state[ORIGIN + stride + member];
    return pivot * (1 + scratch.shift) < 1 ? 1 / (1 + scratch.shift) : pivot;
  }
}
