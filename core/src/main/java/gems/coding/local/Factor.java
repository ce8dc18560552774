package gems.coding.local;

import static gems.linalg.Kernels.ORIGIN;
import static gems.linalg.Kernels.TILE;
import static gems.linalg.ShortlistKernels.CHUNK;

import gems.linalg.Kernels;
import java.util.Arrays;

/**
 * The Cholesky factor L of a support's Gram matrix, and the signal's component along each of its
 * orthonormal directions.
 *
 * <p>Row i is kept as the weights that make direction i from those before it and from its atom:
 * −Lᵢⱼ/Lᵢᵢ, and then 1/Lᵢᵢ. That is the form that {@link Kernels#addDirection} takes.
 */
final class Factor {
  private final Scratch scratch;
  private float[][] rows = new float[TILE][];
  private float[] components = new float[TILE];
  private int size;

  Factor(Scratch scratch) {
    this.scratch = scratch;
  }

  int size() {
    return size;
  }

  /** Room for the next atom's row, in whole chunks. */
  float[] newRow() {
    return new float[padded(size + 1)];
  }

  private static int padded(int length) {
    return (length + CHUNK - 1) & -CHUNK;
  }

  float[][] rows() {
    return rows;
  }

  /**
   * Adds an atom.
   *
   * @param row its components along the directions so far, in a {@link #newRow}
   * @param outside its squared length outside their span
   * @return the signal's component along the new direction
   */
  float add(float[] row, float outside, float correlation) {
    if (size == rows.length) {
      rows = Arrays.copyOf(rows, 2 * size);
      components = Arrays.copyOf(components, 2 * size);
    }
    float inverse = 1 / (float) Math.sqrt(outside);
    for (int i = 0; i < size; i++) {
      row[i] *= -inverse;
    }
    row[size] = inverse;
    rows[size] = row;
    components[size] = correlation * inverse;
    return components[size++];
  }

  /** The least-squares coefficients. */
  float[] solve() {
    float[] left = Arrays.copyOf(components, padded(size));
    float[] x = new float[size];
    for (int i = size - 1; i >= 0; i--) {
      x[i] = left[i] * rows[i][i];
      scratch.kernels.axpy(left[i], rows[i], 0, left, 0, padded(i));
    }
    return x;
  }

  /** The numbers in a row of a state that has a place for each atom. */
  int stride() {
    return (size + TILE - 1) & -TILE;
  }

  /** The lower triangle of the Gram matrix LLᵀ, in rows of {@link #stride} numbers. */
  float[] gram() {
    int stride = stride();
    float[][] columns = new float[size][stride];
    float[] lower = new float[size];
    float[] gram = new float[size * stride];
    for (int i = 0; i < size; i++) {
      float length = 1 / rows[i][i];
      for (int j = 0; j <= i; j++) {
        lower[j] = j < i ? -rows[i][j] * length : length;
        columns[j][i] = lower[j];
      }
      scratch.kernels.combine(lower, columns, i + 1, gram, i * stride, (i + TILE) & -TILE);
    }
    return gram;
  }

  /**
   * The factor of some of the atoms, as they are while others adapt to every change: that of a
   * Schur complement of the Gram matrix. The signal has no component along its directions. The
   * atoms go a tile at a time, whose state fits the first-level cache.
   *
   * @param order first the atoms that adapt, and then those to keep
   */
  Factor part(float[] gram, int[] order, int adapting) {
    float[] state = scratch.state(order.length, TILE);
    Factor all = new Factor(scratch);
    Factor part = new Factor(scratch);
    for (int first = 0; first < order.length; first += TILE) {
      int end = Math.min(order.length, first + TILE);
      loadTile(gram, order, first, end, state);
      scratch.loops.addDirections(all.rows, 0, first, state);
      for (int i = first; i < end; i++) {
        float[] row = all.newRow();
        for (int j = 0; j < i; j++) {
          row[j] = state[Scratch.direction(j, TILE) + i - first];
        }
        float outside = Math.max(Shortlist.SHORTEST / 10, state[ORIGIN + TILE + i - first]);
        if (i >= adapting) {
          part.add(Arrays.copyOfRange(row, adapting, adapting + padded(part.size + 1)), outside, 0);
        }
        all.add(row, outside, 0);
        scratch.loops.addDirections(all.rows, i, i + 1, state);
      }
    }
    return part;
  }

  /**
   * Starts a state with a run of the ordered atoms: their lengths and products with those before.
   */
  private void loadTile(float[] gram, int[] order, int first, int end, float[] state) {
    int stride = stride();
    Arrays.fill(state, ORIGIN, Scratch.direction(end, TILE), 0);
    for (int i = first; i < end; i++) {
      int atom = order[i];
      state[ORIGIN + TILE + i - first] = gram[atom * stride + atom];
      for (int j = 0; j < i; j++) {
        state[Scratch.direction(j, TILE) + i - first] =
            gram[Math.max(atom, order[j]) * stride + Math.min(atom, order[j])];
      }
    }
  }

  /**
   * A state whose directions are the rows of L⁻¹, whose lengths are the diagonal of the inverse
   * Gram matrix, and which has room for more directions. Each tile of columns is worked out in a
   * narrow state, from the row where it stops being zero.
   */
  float[] inverse(int more) {
    int stride = stride();
    float[] state = scratch.state(size + more, stride);
    float[] narrow = scratch.tile(size);
    Arrays.fill(state, ORIGIN, Scratch.direction(size + more, stride), 0);
    for (int first = 0; first < size; first += TILE) {
      float[][] weights = new float[size - first][];
      Arrays.fill(narrow, ORIGIN, Scratch.direction(weights.length, TILE), 0);
      for (int i = 0; i < weights.length; i++) {
        weights[i] =
            first == 0 ? rows[i] : Arrays.copyOfRange(rows[first + i], first, first + i + 1);
        if (i < TILE) {
          narrow[Scratch.direction(i, TILE) + i] = 1;
        }
      }
      scratch.loops.addDirections(weights, 0, weights.length, narrow);
      scratch.kernels.axpy(-1, narrow, ORIGIN + TILE, state, ORIGIN + stride + first, TILE);
      for (int i = 0; i < weights.length; i++) {
        int to = Scratch.direction(first + i, stride) + first;
        System.arraycopy(narrow, Scratch.direction(i, TILE), state, to, TILE);
      }
    }
    return state;
  }
}
