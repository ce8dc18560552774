package gems.data;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Centred and scaled signals, one after another, at the nodes or as coefficients in a basis.
 *
 * @param size numbers per signal
 * @param ids each signal's zero-based row in the input, ascending
 * @param values {@code count() * size} numbers; NaN is a missing cell, at the nodes only
 */
public record Block(int size, long[] ids, float[] values) implements Serializable {
  /** Numbers the signals from zero. */
  public static Block of(int size, float[] values) {
    return new Block(size, LongStream.range(0, values.length / size).toArray(), values);
  }

  /** Joins blocks in the order given. A single one is not copied. */
  public static Block join(int size, List<Block> parts) {
    if (parts.size() == 1) {
      return parts.get(0);
    }
    long[] ids = parts.stream().flatMapToLong(part -> Arrays.stream(part.ids)).toArray();
    float[] values = new float[Math.multiplyExact(ids.length, size)];
    int end = 0;
    for (Block part : parts) {
      System.arraycopy(part.values, 0, values, end, part.values.length);
      end += part.values.length;
    }
    return new Block(size, ids, values);
  }

  /** The number of signals. */
  public int count() {
    return ids.length;
  }

  /** The same signals with other numbers. */
  public Block withValues(float[] other) {
    return new Block(size, ids, other);
  }

  /** The signals whose id passes the test; this block itself if all do. */
  public Block filter(LongPredicate keep) {
    int[] rows = IntStream.range(0, count()).filter(row -> keep.test(ids[row])).toArray();
    return rows.length == count() ? this : rows(rows);
  }

  /** A copy of the signals at some places in this block, in the order given. */
  public Block rows(int[] rows) {
    return new Block(
        size, Arrays.stream(rows).mapToLong(row -> ids[row]).toArray(), gather(values, size, rows));
  }

  /** A copy of the signals at some of their cells, in the order given. */
  public Block columns(int[] cells) {
    float[] taken = new float[count() * cells.length];
    for (int row = 0; row < count(); row++) {
      for (int i = 0; i < cells.length; i++) {
        taken[row * cells.length + i] = values[row * size + cells[i]];
      }
    }
    return new Block(cells.length, ids, taken);
  }

  /** A copy of some rows of {@code size} numbers each, in the order given. */
  public static float[] gather(float[] values, int size, int[] rows) {
    float[] gathered = new float[rows.length * size];
    for (int i = 0; i < rows.length; i++) {
      System.arraycopy(values, rows[i] * size, gathered, i * size, size);
    }
    return gathered;
  }

  /** The ids of the signals that are not wholly missing. */
  public long[] idsWithValues() {
    return IntStream.range(0, count())
        .filter(row -> IntStream.range(0, size).anyMatch(i -> !Float.isNaN(values[row * size + i])))
        .mapToLong(row -> ids[row])
        .toArray();
  }

  /** Whether any cell is missing. */
  public boolean hasGaps() {
    for (float value : values) {
      if (Float.isNaN(value)) {
        return true;
      }
    }
    return false;
  }
}
