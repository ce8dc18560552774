package gems.linalg;

import java.util.Arrays;

/**
 * Selects the entries of largest magnitude in O(length), almost without branches.
 *
 * <p>A long range is first folded into about √(length · count) buckets. The count-th largest of
 * their maxima is a lower bound on what is kept, so only the buckets that reach it are read again.
 * Magnitudes are compared by their bits, as integers.
 */
public final class Largest {
  private static final int INFINITE = Float.floatToRawIntBits(Float.POSITIVE_INFINITY);

  /** On shorter ranges the fold saves less than it costs while the JVM has yet to compile it. */
  private static final int LONG = 2048;

  private Largest() {}

  /**
   * The positions, ascending and counted from {@code from}, of the at most {@code count} largest
   * non-zero magnitudes in a range. Ties go to the lower position, and NaN counts as zero.
   */
  public static int[] positions(float[] values, int from, int length, int count) {
    if (count == 0) {
      return new int[0];
    }
    int buckets = ((int) Math.sqrt((double) length * count) + Kernels.TILE) & -Kernels.TILE;
    if (length >= Math.max(LONG, 3L * buckets)) {
      return inBuckets(values, from, length, count, buckets);
    }
    int[] places = new int[length];
    int found = 0;
    for (int place = 0; place < length; place++) {
      places[found] = place;
      found += reaches(values[from + place], 1);
    }
    return largestAt(values, from, places, found, count);
  }

  private static int[] inBuckets(float[] values, int from, int length, int count, int buckets) {
    float[] maxima = new float[buckets];
    Kernels.best().foldLargest(values, from, length, maxima);
    int[] keys = new int[buckets];
    for (int i = 0; i < buckets; i++) {
      keys[i] = Float.floatToRawIntBits(maxima[i]);
    }
    int bar = Math.max(1, select(keys, buckets, count));
    int[] chosen = new int[buckets];
    int width = 0;
    for (int i = 0; i < buckets; i++) {
      chosen[width] = i;
      width += reaches(maxima[i], bar);
    }
    int[] places = new int[(length / buckets + 1) * width];
    int found = 0;
    for (int start = 0; start < length; start += buckets) {
      for (int i = 0; i < width && start + chosen[i] < length; i++) {
        places[found] = start + chosen[i];
        found += reaches(values[from + start + chosen[i]], bar);
      }
    }
    return largestAt(values, from, places, found, count);
  }

  /** Those of the first {@code length} places that hold the largest entries, in their order. */
  private static int[] largestAt(float[] values, int from, int[] places, int length, int count) {
    if (length <= count) {
      return Arrays.copyOf(places, length);
    }
    int[] keys = new int[length];
    for (int i = 0; i < length; i++) {
      keys[i] = key(values[from + places[i]]);
    }
    int bar = select(keys.clone(), length, count);
    int ties = count;
    for (int key : keys) {
      ties -= (bar - key) >>> 31;
    }
    int kept = 0;
    for (int i = 0; i < length; i++) {
      places[kept] = places[i];
      kept += keys[i] == bar && ties-- > 0 ? 1 : (bar - keys[i]) >>> 31;
    }
    return Arrays.copyOf(places, count);
  }

  private static int key(float value) {
    return Float.floatToRawIntBits(value) & Integer.MAX_VALUE;
  }

  /** 1 if the magnitude is at least {@code bar} and not NaN, or else 0. */
  private static int reaches(float value, int bar) {
    return ((bar - 1 - key(value)) & (key(value) - INFINITE - 1)) >>> 31;
  }

  /** Quickselect: the key of this rank, with 1 the largest. Overwrites the keys. */
  private static int select(int[] keys, int length, int rank) {
    int[] current = keys;
    int[] lower = new int[length];
    for (int round = 1; ; round++) {
      int pivot = current[(int) (Integer.toUnsignedLong(round * 0x9E3779B1) * length >>> 32)];
      int above = 0;
      int below = 0;
      for (int i = 0; i < length; i++) {
        int key = current[i];
        current[above] = key;
        lower[below] = key;
        above += (pivot - key) >>> 31;
        below += (key - pivot) >>> 31;
      }
      if (rank <= above) {
        length = above;
      } else if (rank <= length - below) {
        return pivot;
      } else {
        rank -= length - below;
        length = below;
        int[] free = current;
        current = lower;
        lower = free;
      }
    }
  }
}
