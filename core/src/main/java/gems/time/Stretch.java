package gems.time;

import gems.data.Block;
import java.util.Arrays;

/**
 * Some rows laid out on a grid of equal steps, with a few empty columns at both ends.
 *
 * @param rows the input's rows, earliest first
 * @param columns the column of each
 * @param times of every column, also of those without a row
 */
public record Stretch(int[] rows, int[] columns, long[] times) {
  /** Empty columns before the first row, in which a process that starts at rest can get going. */
  public static final int LEAD = 8;

  private static final int TRAIL = 4;

  /** The columns fill whole vectors. */
  private static final int LANES = 16;

  /** The most empty columns after the last row. */
  public static final int MOST_TRAIL = TRAIL + LANES - 1;

  /** The columns that a stretch of so many steps has. */
  public static int length(int steps) {
    return (LEAD + steps + TRAIL + LANES - 1) / LANES * LANES;
  }

  /** All rows of a timeline. */
  public static Stretch of(Timeline timeline) {
    return of(timeline, timeline.places(), 0, timeline.count());
  }

  /** The rows whose rank in time is from {@code from} up to {@code to}; at least one. */
  static Stretch of(Timeline timeline, long[] places, int from, int to) {
    int[] columns = new int[to - from];
    Arrays.setAll(columns, i -> LEAD + (int) (places[from + i] - places[from]));
    long[] times = new long[length(columns[columns.length - 1] + 1 - LEAD)];
    int latest = 0;
    for (int column = 0; column < times.length; column++) {
      latest += latest + 1 < columns.length && columns[latest + 1] == column ? 1 : 0;
      times[column] =
          timeline.times()[from + latest] + (column - columns[latest]) * timeline.clock().step();
    }
    return new Stretch(Arrays.copyOfRange(timeline.rows(), from, to), columns, times);
  }

  /** Each node's series, from a block that has these rows. A column without a row is missing. */
  public Series series(Block block) {
    float[][] values = new float[block.size()][times.length];
    Arrays.stream(values).forEach(series -> Arrays.fill(series, Float.NaN));
    for (int i = 0; i < rows.length; i++) {
      int start = Arrays.binarySearch(block.ids(), rows[i]) * block.size();
      for (int node = 0; node < values.length; node++) {
        values[node][columns[i]] = block.values()[start + node];
      }
    }
    return new Series(values, times);
  }
}
