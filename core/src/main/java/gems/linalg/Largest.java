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
  private static final Kernels KERNELS = Kernels.best();
  private static final int INFINITE = Float.floatToRawIntBits(Float.POSITIVE_INFINITY);

  /** On shorter ranges the fold saves less than it costs while the JVM has yet to compile it. */
  private static final int LONG = 2048;

  /** Callers select from millions of short columns, so each thread keeps its work arrays. */
  private static final ThreadLocal<Largest> WORKSPACE =
      ThreadLocal.withInitial(() -> new Largest(4 * LONG));

  private final int[] places;
  private final int[] keys;

  private Largest(int capacity) {
    places = new int[capacity];
    keys = new int[capacity];
  }

  private static Largest workspace(int capacity) {
    return capacity <= 4 * LONG ? WORKSPACE.get() : new Largest(capacity);
  }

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
    Largest work = workspace(length);
    int found = 0;
    for (int place = 0; place < length; place++) {
      work.places[found] = place;
      found += reaches(values[from + place], 1);
    }
    return work.largest(values, from, found, count);
  }

  private static int[] inBuckets(float[] values, int from, int length, int count, int buckets) {
    float[] maxima = new float[buckets];
    KERNELS.foldLargest(values, from, length, maxima);
    Largest work = workspace(buckets);
    for (int i = 0; i < buckets; i++) {
      work.keys[i] = key(maxima[i]);
    }
    int bar = Math.max(1, work.select(buckets, count));
    int[] chosen = work.keys;
    int width = 0;
    for (int i = 0; i < buckets; i++) {
      chosen[width] = i;
      width += reaches(maxima[i], bar);
    }
    work = workspace((length / buckets + 1) * width);
    int found = 0;
    for (int start = 0; start < length; start += buckets) {
      for (int i = 0; i < width && start + chosen[i] < length; i++) {
        work.places[found] = start + chosen[i];
        found += reaches(values[from + start + chosen[i]], bar);
      }
    }
    return work.largest(values, from, found, count);
  }

  /** Those of the first {@code length} places that hold the largest entries, in their order. */
  private int[] largest(float[] values, int from, int length, int count) {
    if (length <= count) {
      return Arrays.copyOf(places, length);
    }
    for (int i = 0; i < length; i++) {
      keys[i] = key(values[from + places[i]]);
    }
    int bar = select(length, count);
    int ties = count - KERNELS.countAbove(keys, length, bar);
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

  /**
   * A bar with at most {@code rank} keys above it and at least as many not below it, by bisection:
   * a count takes so few vector operations that a dozen of them beat one quickselect.
   */
  private int select(int length, int rank) {
    int low = 0;
    int high = INFINITE;
    while (low < high) {
      int middle = (low + high) >>> 1;
      int above = KERNELS.countAbove(keys, length, middle);
      if (above == rank) {
        return middle;
      } else if (above < rank) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low;
  }
}
