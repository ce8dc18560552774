package gems.gaussian;

import gems.data.Block;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Signals in memory, with an estimate in each gap.
 *
 * @param observed NaN where a cell is missing
 * @param filled the same without gaps; the very same array if there were none
 */
public record FilledSample(int size, float[] observed, float[] filled) implements Serializable {
  private static final long MOST_CELLS = 1 << 24;
  private static final int MOST_SIGNALS = 4096;
  private static final int FEWEST_SIGNALS = 32;

  /** How many signals of this size one task takes to fit a model to. */
  public static int limit(int size) {
    return (int) Math.max(FEWEST_SIGNALS, Math.min(MOST_SIGNALS, MOST_CELLS / size));
  }

  /** 1 for NaN and else 0, without a branch: scattered gaps cannot be predicted. */
  static int missing(float value) {
    int size = Float.floatToRawIntBits(value) & Integer.MAX_VALUE;
    return (Float.floatToRawIntBits(Float.POSITIVE_INFINITY) - size) >>> 31;
  }

  public int count() {
    return filled.length / size;
  }

  /** Each node's share of observed cells. */
  float[] coverage() {
    float[] shares = new float[size];
    for (int start = 0; start < observed.length; start += size) {
      for (int node = 0; node < size; node++) {
        shares[node] += 1 - missing(observed[start + node]);
      }
    }
    for (int node = 0; node < size; node++) {
      shares[node] /= count();
    }
    return shares;
  }

  /** Each node's mean square of some errors, over the observed cells; NaN if it has none. */
  public double[] meanSquares(float[] errors) {
    double[] sums = new double[size];
    for (int start = 0; start < observed.length; start += size) {
      for (int node = 0; node < size; node++) {
        double error = errors[start + node];
        sums[node] += Float.isNaN(observed[start + node]) ? 0 : error * error;
      }
    }
    float[] coverage = coverage();
    Arrays.setAll(sums, node -> sums[node] / (coverage[node] * count()));
    return sums;
  }

  /** Joins samples in the order given. */
  public static FilledSample join(List<FilledSample> parts) {
    int size = parts.get(0).size;
    return new FilledSample(
        size,
        Block.join(size, parts.stream().map(part -> Block.of(size, part.observed)).toList())
            .values(),
        Block.join(size, parts.stream().map(part -> Block.of(size, part.filled)).toList())
            .values());
  }

  /** One of several runs of nearly equal length. */
  public FilledSample run(int run, int runs) {
    return rows(IntStream.range(run * count() / runs, (run + 1) * count() / runs).toArray());
  }

  /** At most {@code most} signals at even steps. Another {@code turn} starts at another signal. */
  public FilledSample spaced(int most, int turn) {
    if (count() <= most) {
      return this;
    }
    int[] rows = new int[most];
    Arrays.setAll(rows, i -> (int) (((long) i * count() / most + turn) % count()));
    return rows(rows);
  }

  private FilledSample rows(int[] rows) {
    float[] taken = Block.gather(observed, size, rows);
    return new FilledSample(
        size, taken, filled == observed ? taken : Block.gather(filled, size, rows));
  }
}
