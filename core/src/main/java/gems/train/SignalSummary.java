package gems.train;

import gems.data.BadInputException;
import gems.data.Partitions;
import gems.data.Signals;
import gems.linalg.Kernels;
import gems.model.Scaling;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * What one pass over the raw signals finds: their number in each partition, each node's mean, the
 * spread, and a digest.
 *
 * @param observed per node, the cells that are not missing
 * @param spread the sum of squared departures from each node's mean
 * @param least the least value
 * @param digest a polynomial hash of all values in order, the same for any partitioning
 * @param kernels the arithmetic that the first executor has, for the log
 */
public record SignalSummary(
    int[] counts,
    double[] observed,
    double[] mean,
    double spread,
    double least,
    long digest,
    String kernels)
    implements Serializable {
  private static final long RADIX = 0x9E3779B97F4A7C15L;

  /** A spread of this share of the means is their rounding: the signals are all the same. */
  private static final double ROUNDING = 1e-12;

  public static SignalSummary of(Partitions<Signals> signals, int size) {
    return signals.map((partition, part) -> of(part, size)).reduce(SignalSummary::merge);
  }

  static SignalSummary of(Signals signals, int size) {
    if (signals.size() != size) {
      throw BadInputException.of(
          "The signals have %d values each, but there are %d nodes.", signals.size(), size);
    }
    double[] values = signals.values();
    double[] observed = new double[size];
    double[] mean = new double[size];
    long digest = 0;
    double least = Double.POSITIVE_INFINITY;
    for (int start = 0; start < values.length; start += size) {
      for (int node = 0; node < size; node++) {
        double value = values[start + node];
        long bits = Double.doubleToLongBits(value);
        digest = digest * RADIX + (bits ^ bits >>> 32);
        if (!Double.isNaN(value)) {
          observed[node]++;
          least = value < least ? value : least;
          mean[node] += value;
        }
      }
    }
    Arrays.setAll(mean, node -> mean[node] / Math.max(1, observed[node]));
    double spread = 0;
    for (int start = 0; start < values.length; start += size) {
      for (int node = 0; node < size; node++) {
        double departure = values[start + node] - mean[node];
        spread += Double.isNaN(values[start + node]) ? 0 : departure * departure;
      }
    }
    return new SignalSummary(
        new int[] {signals.count()}, observed, mean, spread, least, digest, Kernels.best().name());
  }

  /** Pools the moments without cancellation. This survey's arrays are reused. */
  SignalSummary merge(SignalSummary next) {
    double pooled = spread + next.spread;
    for (int node = 0; node < mean.length; node++) {
      double share = next.observed[node] / Math.max(1, observed[node] + next.observed[node]);
      double step = next.mean[node] - mean[node];
      pooled += step * step * observed[node] * share;
      mean[node] += step * share;
      observed[node] += next.observed[node];
    }
    long shifted = digest;
    long power = RADIX;
    for (long cells = next.count() * mean.length; cells > 0; cells >>= 1, power *= power) {
      shifted *= (cells & 1) == 1 ? power : 1;
    }
    return new SignalSummary(
        IntStream.concat(Arrays.stream(counts), Arrays.stream(next.counts)).toArray(),
        observed,
        mean,
        pooled,
        Math.min(least, next.least),
        shifted + next.digest,
        kernels);
  }

  public long count() {
    return Arrays.stream(counts).asLongStream().sum();
  }

  public long missing() {
    return count() * mean.length - cells();
  }

  /** The number of cells that are not missing. */
  long cells() {
    return (long) Arrays.stream(observed).sum();
  }

  /** The nodes without any value. */
  public int[] emptyNodes() {
    return IntStream.range(0, mean.length).filter(node -> observed[node] == 0).toArray();
  }

  /** The nodes that have values, but only in a part of the signals. */
  int[] nodesOnlyIn(SignalSummary part) {
    return IntStream.range(0, mean.length)
        .filter(node -> observed[node] > 0 && observed[node] == part.observed[node])
        .toArray();
  }

  /** Each node's mean without some of the signals, as {@link #scaling} would give it. */
  double[] meanWithout(SignalSummary part) {
    double[] left = new double[mean.length];
    double[] means = new double[mean.length];
    for (int node = 0; node < mean.length; node++) {
      left[node] = observed[node] - part.observed[node];
      means[node] =
          mean[node]
              + (mean[node] - part.mean[node]) * part.observed[node] / Math.max(1, left[node]);
    }
    return new SignalSummary(counts, left, means, spread, least, digest, kernels)
        .scaling(true)
        .mean();
  }

  /** A node that was never observed gets the mean of the others. */
  public Scaling scaling(boolean centred) {
    double cells = Arrays.stream(observed).sum();
    if (cells == 0) {
      throw new BadInputException(
          count() == 0
              ? "There are no signals to learn from."
              : "Every cell of the signals is missing.");
    }
    double energy = spread;
    double overall = 0;
    double level = 0;
    for (int node = 0; node < mean.length; node++) {
      energy += centred ? 0 : observed[node] * mean[node] * mean[node];
      level = Math.max(level, Math.abs(mean[node]));
      overall += observed[node] / cells * mean[node];
    }
    if (!Double.isFinite(energy)) {
      throw new BadInputException(
          "The signals hold an infinite value, or one too large to square.");
    }
    double[] offsets = new double[mean.length];
    for (int node = 0; centred && node < mean.length; node++) {
      offsets[node] = observed[node] > 0 ? mean[node] : overall;
    }
    double scale = Math.sqrt(energy / cells);
    return new Scaling(offsets, scale > ROUNDING * level ? scale : 1);
  }
}
