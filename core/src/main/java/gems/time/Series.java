package gems.time;

import java.io.Serializable;
import java.util.Arrays;

/**
 * Each node's values over a {@link Stretch} of equal steps, in the model's units.
 *
 * @param values an array for each node; NaN is a missing cell
 * @param times of each column
 */
public record Series(float[][] values, long[] times) implements Serializable {
  /** The number of nodes. */
  public int size() {
    return values.length;
  }

  /** The number of columns. */
  public int length() {
    return times.length;
  }

  /** Whether any node has a value in a column. */
  public boolean hasValue(int column) {
    return Arrays.stream(values).anyMatch(own -> !Float.isNaN(own[column]));
  }

  /** An array of zeros for each node. */
  public float[][] zeros() {
    return new float[size()][length()];
  }

  /** Other values at the same times. */
  public Series withValues(float[][] other) {
    return new Series(other, times);
  }

  /** A copy of some arrays. */
  public static float[][] copy(float[][] arrays) {
    return Arrays.stream(arrays).map(float[]::clone).toArray(float[][]::new);
  }
}
