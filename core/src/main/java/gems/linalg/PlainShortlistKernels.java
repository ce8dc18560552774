package gems.linalg;

import static gems.linalg.Kernels.ORIGIN;
import static gems.linalg.Kernels.TILE;

import java.util.Arrays;

/** The shortlist's kernels as ordinary loops. */
final class PlainShortlistKernels implements ShortlistKernels {
  @Override
  public void subtract(
      float[][] rows,
      int count,
      float[] multiples,
      int[] atoms,
      int first,
      int end,
      float[] survey,
      int distance) {
    for (int row = 0; row < count; row++) {
      float[] products = rows[row];
      float factor = multiples[row];
      float growth = distance == 0 ? 0 : multiples[BUNDLE + row];
      for (int chunk = first; chunk < end; chunk++) {
        int from = 1 + chunk * CHUNK;
        int to = ORIGIN + atoms[chunk];
        for (int i = 0; i < CHUNK; i++) {
          survey[to + i] -= factor * products[from + i];
        }
        for (int i = 0; growth != 0 && i < CHUNK; i++) {
          survey[to + distance + i] += growth * products[from + i] * products[from + i];
        }
      }
    }
  }

  @Override
  public int fold(float[] survey, int distance, int first, int end, int mask, int[] buckets) {
    int top = 0;
    for (int atom = first; atom < end; atom++) {
      float correlation = survey[ORIGIN + atom];
      float score = correlation * correlation * survey[ORIGIN + distance + atom];
      int key = Float.floatToRawIntBits(score) & ~mask | atom / BUCKETS;
      buckets[BUCKETS] = Math.max(buckets[BUCKETS], Math.min(buckets[atom % BUCKETS], key));
      buckets[atom % BUCKETS] = Math.max(buckets[atom % BUCKETS], key);
      top = Math.max(top, key);
    }
    return top;
  }

  @Override
  public void locate(int[] atoms, int[] runs, int firstRun, int endRun, int[] places) {
    Arrays.fill(places, 0);
    for (int run = 3 * firstRun; run < 3 * endRun; run += 3) {
      int first = runs[run];
      int last = runs[run + 1] - 1;
      int shift = runs[run + 2];
      for (int i = 0; i < TILE; i++) {
        places[i] |= (atoms[i] + shift) & ~(((atoms[i] - first) | (last - atoms[i])) >> 31);
      }
    }
  }

  @Override
  public void addDirections(float[][] weights, int first, int end, float[] state) {
    for (int step = first; step < end; step++) {
      int line = ORIGIN + (2 + step) * TILE;
      for (int lane = line; lane < line + TILE; lane++) {
        state[lane] *= weights[step][step];
      }
      for (int i = 0, from = ORIGIN + 2 * TILE; i < step; i++, from += TILE) {
        float weight = weights[step][i];
        for (int lane = 0; lane < TILE; lane++) {
          state[line + lane] += weight * state[from + lane];
        }
      }
      for (int lane = 0; lane < TILE; lane++) {
        state[ORIGIN + TILE + lane] -= state[line + lane] * state[line + lane];
      }
    }
  }

  @Override
  public int project(float[] state, int from, float gain, boolean recursive) {
    int top = 0;
    for (int i = 0; i < TILE; i++) {
      float correlation = state[ORIGIN + i] - gain * state[from + i];
      float length = state[ORIGIN + TILE + i];
      state[ORIGIN + i] = correlation;
      float score = correlation * correlation / (recursive ? length : length * 1e-20f + 1);
      top = Math.max(top, Float.floatToRawIntBits(score) & -TILE | TILE - 1 - i);
    }
    return ~top & (TILE - 1);
  }
}
