package gems.linalg;

import java.util.Arrays;

/** Adds sparse matrices, and keeps only the largest entries of each column. */
public final class StrongestColumns {
  private final int rows;
  private final int limit;
  private final boolean diagonal;
  private final int[] starts;
  private int[] indices;
  private float[] values;
  private int column;

  /**
   * An empty builder.
   *
   * @param limit the most entries in a column
   * @param diagonal whether an entry on the diagonal is always one of them
   * @param offered about how many entries all columns will be offered together
   */
  private StrongestColumns(int rows, int columns, int limit, boolean diagonal, long offered) {
    this.rows = rows;
    this.limit = limit;
    this.diagonal = diagonal;
    starts = new int[columns + 1];
    indices = new int[Math.toIntExact(Math.min(offered, (long) columns * Math.min(rows, limit)))];
    values = new float[indices.length];
  }

  /** The sum of two matrices, cut to {@code limit} entries a column. O(their entries). */
  public static SparseColumns sum(
      SparseColumns first, SparseColumns second, int limit, boolean diagonal) {
    StrongestColumns sum =
        new StrongestColumns(
            first.rows(),
            first.columns(),
            limit,
            diagonal,
            (long) first.values().length + second.values().length);
    int[] places = new int[first.rows()];
    float[] sums = new float[first.rows()];
    for (int column = 0; column < first.columns(); column++) {
      sum.add(places, sums, merge(first, second, column, places, sums));
    }
    return sum.build();
  }

  /** Merges without a branch on the data, which the processor could not predict. */
  private static int merge(
      SparseColumns first, SparseColumns second, int column, int[] places, float[] sums) {
    int i = first.starts()[column];
    int j = second.starts()[column];
    int firstEnd = first.starts()[column + 1];
    int secondEnd = second.starts()[column + 1];
    int count = 0;
    for (; i < firstEnd && j < secondEnd; count++) {
      int gap = first.indices()[i] - second.indices()[j];
      int takeFirst = (gap - 1) >> 31;
      int takeSecond = ~(gap >> 31);
      places[count] = second.indices()[j] + (gap & takeFirst);
      sums[count] = masked(first.values()[i], takeFirst) + masked(second.values()[j], takeSecond);
      i -= takeFirst;
      j -= takeSecond;
    }
    SparseColumns rest = i < firstEnd ? first : second;
    int left = firstEnd - i + secondEnd - j;
    System.arraycopy(rest.indices(), i < firstEnd ? i : j, places, count, left);
    System.arraycopy(rest.values(), i < firstEnd ? i : j, sums, count, left);
    return count + left;
  }

  private static float masked(float value, int mask) {
    return Float.intBitsToFloat(Float.floatToRawIntBits(value) & mask);
  }

  /** Adds the next column from its first {@code count} entries, whose places ascend. */
  private void add(int[] places, float[] entries, int count) {
    int end = starts[column];
    int most = Math.min(count, limit);
    if (end + most > indices.length) {
      indices = Arrays.copyOf(indices, end + Math.max(most, end / 2));
      values = Arrays.copyOf(values, indices.length);
    }
    if (count <= limit) {
      System.arraycopy(places, 0, indices, end, count);
      System.arraycopy(entries, 0, values, end, count);
      end += count;
    } else {
      for (int kept : strongest(places, entries, count)) {
        indices[end] = places[kept];
        values[end++] = entries[kept];
      }
    }
    starts[++column] = end;
  }

  private int[] strongest(int[] places, float[] entries, int count) {
    int own = diagonal ? Arrays.binarySearch(places, 0, count, column) : -1;
    if (own < 0) {
      return Largest.positions(entries, 0, count, limit);
    }
    float value = entries[own];
    entries[own] = Float.POSITIVE_INFINITY;
    int[] kept = Largest.positions(entries, 0, count, limit);
    entries[own] = value;
    return kept;
  }

  /** The matrix, once every column has been added. */
  private SparseColumns build() {
    int count = starts[starts.length - 1];
    return count == indices.length
        ? new SparseColumns(rows, starts, indices, values)
        : new SparseColumns(
            rows, starts, Arrays.copyOf(indices, count), Arrays.copyOf(values, count));
  }
}
