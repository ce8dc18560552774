package gems.data;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Signals in the user's units, one after another. NaN is a missing cell.
 *
 * @param size nodes per signal
 * @param values {@code count() * size} numbers
 */
public record Signals(int size, double[] values) implements Serializable {
  /** Copies rows of equal length. */
  public static Signals of(double[][] rows) {
    if (rows.length == 0 || rows[0].length == 0) {
      throw new BadInputException("There are no signals, or they have no nodes.");
    }
    int size = rows[0].length;
    double[] values = new double[Math.multiplyExact(rows.length, size)];
    for (int i = 0; i < rows.length; i++) {
      if (rows[i].length != size) {
        throw BadInputException.of(
            "Signal %d has %d values, but signal 0 has %d.", i, rows[i].length, size);
      }
      System.arraycopy(rows[i], 0, values, i * size, size);
    }
    return new Signals(size, values);
  }

  /** Joins runs of signals in the order given. */
  public static Signals join(int size, List<Signals> parts) {
    double[] values =
        new double[parts.stream().mapToInt(part -> part.values.length).reduce(0, Math::addExact)];
    int end = 0;
    for (Signals part : parts) {
      System.arraycopy(part.values, 0, values, end, part.values.length);
      end += part.values.length;
    }
    return new Signals(size, values);
  }

  /** The number of signals. */
  public int count() {
    return values.length / size;
  }

  /** A copy of one signal. */
  public double[] row(int signal) {
    return Arrays.copyOfRange(values, signal * size, (signal + 1) * size);
  }

  /** A copy of all signals. */
  public double[][] rows() {
    return IntStream.range(0, count()).mapToObj(this::row).toArray(double[][]::new);
  }

  /** A copy in which some nodes are missing; these signals themselves if there are none. */
  public Signals without(int[] nodes) {
    if (nodes.length == 0) {
      return this;
    }
    double[] fewer = values.clone();
    for (int start = 0; start < fewer.length; start += size) {
      for (int node : nodes) {
        fewer[start + node] = Double.NaN;
      }
    }
    return new Signals(size, fewer);
  }

  /** A copy of the signals from {@code from} up to, and without, {@code to}. */
  public Signals slice(int from, int to) {
    return new Signals(size, Arrays.copyOfRange(values, from * size, to * size));
  }
}
