package gems.coding.local;

import static gems.coding.local.LocalGram.wholeLines;
import static gems.linalg.Kernels.WIDTH;

import java.util.Arrays;

/**
 * The lower triangular B for which BᵀB is the inverse of a support's Gram matrix. Row i holds the
 * weights of the atoms in the span's orthonormal direction i. It lies in the arena twice, by rows
 * and by columns, so that both Bg and Bᵀw are sums of whole lines.
 */
final class InverseFactor {
  private final Scratch scratch;
  private final int stride;
  private final int block;
  private final int rows;
  private final int columns;
  private int size;

  /** An empty factor, with room for so many atoms. */
  InverseFactor(Scratch scratch, int room) {
    this.scratch = scratch;
    // An odd number of cache lines spreads a column over the cache.
    stride = wholeLines(room) + WIDTH / 2;
    block = Arena.sizeFor(Math.multiplyExact(2 * room, stride));
    rows = scratch.arena.take(block);
    columns = rows + room * stride;
    scratch.holdSupport(stride);
  }

  int size() {
    return size;
  }

  /**
   * Projects an atom on the span.
   *
   * @param members the atoms of the support that it meets, whose products with it are in the
   *     scratch
   * @return its squared length inside the span
   */
  float project(int[] members, int count) {
    for (int line = 0, begun = 0; line < size; line += WIDTH) {
      while (begun < count && members[begun] < line + WIDTH) {
        begun++;
      }
      scratch.kernels.sum(
          scratch.products,
          members,
          0,
          begun,
          scratch.arena.values,
          columns + line,
          stride,
          scratch.components,
          line);
    }
    return scratch.gram.kernels.dot(scratch.components, 0, scratch.components, 0, wholeLines(size));
  }

  /** Adds the atom last projected, and leaves the new row in the scratch's direction. */
  void add(float inverseLength) {
    float[] components = scratch.components;
    for (int i = 0; i < size; i++) {
      components[i] *= -inverseLength;
    }
    for (int line = 0; line <= size; line += WIDTH) {
      scratch.kernels.sum(
          components,
          scratch.identity,
          line,
          size,
          scratch.arena.values,
          rows + line,
          stride,
          scratch.direction,
          line);
    }
    scratch.direction[size] = inverseLength;
    addRow(scratch.direction, 0);
  }

  /** The row is zero from its diagonal to the end of that line. */
  private void addRow(float[] row, int from) {
    float[] values = scratch.arena.values;
    System.arraycopy(row, from, values, rows + size * stride, wholeLines(size + 1));
    Arrays.fill(values, columns + size * stride, columns + (size + 1) * stride, 0);
    for (int i = 0, at = columns + size; i <= size; i++, at += stride) {
      values[at] = row[from + i];
    }
    size++;
  }

  /** Takes the parts inside the span from the squared lengths of a group. */
  void shorten(int group, int[] members, int count) {
    scratch.kernels.shorten(scratch.arena.values, group, members, count, columns, stride, size);
  }

  /**
   * Starts this factor with some atoms of a larger one. The atoms that are not chosen stay free to
   * adapt, which is a block of the inverse. Those chosen after the first {@code kept} are then held
   * still, which is the first steps of factoring that block from its last row up.
   */
  void inherit(InverseFactor parent, int[] chosen, int count, int kept) {
    int width = wholeLines(count);
    float[] inverse = new float[count * width];
    float[] values = scratch.arena.values;
    for (int i = 0; i < count; i++) {
      for (int j = 0; j <= i; j++) {
        int line = Math.max(chosen[i], chosen[j]) & -WIDTH;
        inverse[i * width + j] =
            scratch.gram.kernels.dot(
                values,
                parent.columns + chosen[i] * parent.stride + line,
                values,
                parent.columns + chosen[j] * parent.stride + line,
                wholeLines(parent.size) - line);
      }
    }
    for (int i = count - 1; i >= 0; i--) {
      int row = i * width;
      // No atom is longer outside a span than in all, whatever rounding says.
      inverse[row + i] = Math.max(inverse[row + i], 1 / (1 + scratch.shift));
      float scale = (float) (1 / Math.sqrt(inverse[row + i]));
      for (int j = 0; j <= i; j++) {
        inverse[row + j] *= scale;
      }
      Arrays.fill(inverse, row + i + 1, row + width, 0);
      for (int j = 0; j < i; j++) {
        scratch.gram.kernels.axpy(
            -inverse[row + j], inverse, row, inverse, j * width, wholeLines(j + 1));
      }
    }
    for (int i = 0; i < kept; i++) {
      addRow(inverse, i * width);
    }
  }

  void release() {
    scratch.arena.giveBack(rows, block);
  }
}
