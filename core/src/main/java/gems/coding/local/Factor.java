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

  /** The Gram matrix LLᵀ, in rows of {@link #stride} numbers. */
  float[] gram() {
    int stride = stride();
    float[] state = scratch.state(size + 1, stride);
    int sum = Scratch.direction(size, stride);
    Arrays.fill(state, 0, sum + stride, 0);
    float[][] lower = new float[size][size + 1];
    for (int i = 0; i < size; i++) {
      for (int j = 0; j <= i; j++) {
        lower[i][j] = (j < i ? -rows[i][j] : 1) / rows[i][i];
        state[Scratch.direction(j, stride) + i] = lower[i][j];
      }
    }
    float[] gram = new float[size * stride];
    for (int i = 0; i < size; i++) {
      scratch.kernels.addDirection(state, sum, lower[i], size, state, stride, stride);
      System.arraycopy(state, sum, gram, i * stride, stride);
    }
    return gram;
  }

  /**
   * The factor of some of the atoms, as they are while others adapt to every change: that of a
   * Schur complement of the Gram matrix. The signal has no component along its directions.
   *
   * @param order first the atoms that adapt, and then those to keep
   */
  Factor part(float[] gram, int[] order, int adapting) {
    int stride = stride();
    float[] state = scratch.state(order.length, stride);
    Factor all = new Factor(scratch);
    Factor part = new Factor(scratch);
    for (int i = 0; i < order.length; i++) {
      float[] row = all.newRow();
      for (int j = 0, at = Scratch.direction(0, stride) + order[i]; j < i; j++, at += stride) {
        row[j] = state[at];
      }
      float inside = scratch.kernels.dot(row, 0, row, 0, padded(i));
      float outside =
          Math.max(Shortlist.SHORTEST / 10, gram[order[i] * stride + order[i]] - inside);
      if (i >= adapting) {
        part.add(Arrays.copyOfRange(row, adapting, adapting + padded(part.size + 1)), outside, 0);
      }
      all.add(row, outside, 0);
      scratch.kernels.addDirection(gram, order[i] * stride, row, i, state, stride, stride);
    }
    return part;
  }

  /**
   * A state whose directions are the rows of L⁻¹, whose lengths are the diagonal of the inverse
   * Gram matrix, and which has room for more directions.
   */
  float[] inverse(int more) {
    int stride = stride();
    float[] state = scratch.state(size + more, stride);
    Arrays.fill(state, ORIGIN, Scratch.direction(size + more, stride), 0);
    for (int i = 0; i < size; i++) {
      int line = Scratch.direction(i, stride);
      int filled = (i + TILE) & -TILE;
      state[line + i] = 1;
      scratch.kernels.addDirection(state, line, rows[i], i, state, stride, filled);
      for (int tile = 0; tile < filled; tile += TILE) {
        scratch.loops.shorten(state, line + tile, ORIGIN + stride + tile, -1);
      }
    }
    return state;
  }
}
