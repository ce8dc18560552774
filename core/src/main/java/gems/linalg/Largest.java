package gems.linalg;

import java.util.Arrays;

/** Selects the entries of largest magnitude in one pass. */
public final class Largest {
  private Largest() {}

  /**
   * The positions, ascending and counted from {@code from}, of the at most {@code count} largest
   * non-zero magnitudes in a range. Ties go to the lower position.
   *
   * <p>A min-heap holds magnitude and position packed in a long. Most entries fail one comparison
   * with its root, so the cost is near O(length).
   */
  public static int[] positions(float[] values, int from, int length, int count) {
    if (count == 0) {
      return new int[0];
    }
    long[] heap = new long[Math.min(count, length)];
    float bar = 0;
    for (int i = 0; i < length; i++) {
      float size = Math.abs(values[from + i]);
      if (size > bar) {
        replaceRoot(heap, (long) Float.floatToRawIntBits(size) << 32 | (Integer.MAX_VALUE - i));
        bar = Float.intBitsToFloat((int) (heap[0] >>> 32));
      }
    }
    int[] positions = new int[heap.length];
    int found = 0;
    for (long key : heap) {
      if (key != 0) {
        positions[found++] = Integer.MAX_VALUE - (int) key;
      }
    }
    Arrays.sort(positions, 0, found);
    return Arrays.copyOf(positions, found);
  }

  private static void replaceRoot(long[] heap, long key) {
    int at = 0;
    for (int child = 1; child < heap.length; child = 2 * at + 1) {
      if (child + 1 < heap.length && heap[child + 1] < heap[child]) {
        child++;
      }
      if (heap[child] >= key) {
        break;
      }
      heap[at] = heap[child];
      at = child;
    }
    heap[at] = key;
  }
}
