package gems.coding.local;

import static gems.linalg.Kernels.ORIGIN;

import java.util.Arrays;

/**
 * One array from which a pursuit takes its blocks, so that they begin on cache lines and the same
 * memory serves signal after signal. Sizes are powers of two. Taking a block may replace the array.
 */
final class Arena {
  /** Large enough for the collector to give the array a region of its own. */
  private static final int FIRST_SIZE = 1 << 20;

  /** A cache line between blocks keeps their starts out of the same set of the cache. */
  private static final int GAP = 16;

  float[] values = new float[FIRST_SIZE];

  /** For each size, the last block that was given back; its first number leads to the next. */
  private final int[] free = new int[Integer.SIZE];

  private int end = ORIGIN;

  /** The size of the block that holds so many numbers. */
  static int sizeFor(int numbers) {
    return Integer.highestOneBit(Math.multiplyExact(2, numbers) - 1);
  }

  /** Where a block of a size from {@link #sizeFor} begins. It holds litter. */
  int take(int size) {
    int kind = Integer.numberOfTrailingZeros(size);
    int start = free[kind];
    if (start > 0) {
      free[kind] = (int) values[start] << Short.SIZE | (int) values[start + 1];
      return start;
    }
    start = end;
    end = Math.addExact(end, size + GAP);
    if (end > values.length) {
      values = Arrays.copyOf(values, Math.addExact(end, end / 2));
    }
    return start;
  }

  void giveBack(int start, int size) {
    int kind = Integer.numberOfTrailingZeros(size);
    values[start] = free[kind] >> Short.SIZE;
    values[start + 1] = (char) free[kind];
    free[kind] = start;
  }

  /** Takes every block back. */
  void clear() {
    Arrays.fill(free, 0);
    end = ORIGIN;
  }
}
