package gems.spacetime;

import gems.linalg.Dense;
import gems.linalg.PrincipalAxes;
import gems.linalg.SparseColumns;
import gems.linalg.SparseVector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Fits {@link Modes} to series without gaps, region by region from the largest down.
 *
 * <p>Each node is divided by its white noise, so that noise has variance 1 in every direction. A
 * region's modes are the principal axes, within the span of its atoms, of what the larger regions
 * left. Those that stand out from noise are kept, and their smoothed series are taken away. What is
 * left at the end gives each node's slow and white terms.
 */
final class ModeFit {
  private static final int MOST_MODES = 32;
  private static final double MOST_PERSISTENCE = 0.997;
  private static final float LEAST_NOISE = 0.01f;
  private static final int[] LAGS = {1, 2, 4, 8, 16, 32};

  private final int length;
  private final float[] noise;
  private final float[][] residual;

  /** At each node, the posterior variance of what was taken away. */
  private final double[] doubt;

  private final List<SparseVector> shapes = new ArrayList<>();
  private final List<double[]> dynamics = new ArrayList<>();

  private ModeFit(float[][] series, int from, int to, float[] white) {
    length = to - from;
    noise = new float[series.length];
    residual = new float[series.length][length];
    doubt = new double[series.length];
    for (int node = 0; node < series.length; node++) {
      noise[node] = (float) Math.sqrt(Math.max(LEAST_NOISE, white[node]));
      Dense.axpy(1 / noise[node], series[node], from, residual[node], 0, length);
    }
  }

  /**
   * Fits some columns.
   *
   * @param deviation by which each node was divided
   * @param white a bound on each node's white variance
   */
  static Modes fit(
      float[][] series,
      int from,
      int to,
      float[] deviation,
      float[] white,
      Iterable<AtomGroup> groups,
      long seed) {
    ModeFit fit = new ModeFit(series, from, to, white);
    groups.forEach(group -> fit.add(group, deviation, seed));
    return fit.finish();
  }

  private void add(AtomGroup group, float[] deviation, long seed) {
    int[] nodes = group.nodes();
    int size = nodes.length;
    float[] span = group.atoms().clone();
    for (int i = 0; i < span.length; i++) {
      span[i] /= deviation[nodes[i % size]] * noise[nodes[i % size]];
    }
    int rank = orthonormalise(span, size);
    if (rank == 0) {
      return;
    }
    float[] values = new float[size * length];
    for (int i = 0; i < size; i++) {
      System.arraycopy(residual[nodes[i]], 0, values, i * length, length);
    }
    float[] along = Dense.times(span, values, rank, length, size);
    // Sums of two steps leave white noise as it is, and favour what persists.
    float[] pairs = new float[(length - 1) * rank];
    for (int r = 0; r < rank; r++) {
      for (int t = 1; t < length; t++) {
        pairs[(t - 1) * rank + r] =
            0.70710678f * (along[r * length + t] + along[r * length + t - 1]);
      }
    }
    PrincipalAxes principal = PrincipalAxes.of(pairs, rank, MOST_MODES, seed);
    // The atoms have seen these rows too, so chance has more room than their span alone.
    double freedom = Math.sqrt((double) size * rank) / length;
    double chance = 1 + Math.sqrt(1.5 * freedom);
    int count = (int) Arrays.stream(principal.variances()).filter(v -> v > chance * chance).count();
    if (count == 0) {
      return;
    }
    float[] axes = Arrays.copyOf(principal.axes(), count * rank);
    for (int i = 0; i < axes.length; i++) {
      axes[i] /= (float) Math.sqrt(principal.variances()[i / rank]);
    }
    float[] directions = Dense.times(axes, span, count, size, rank);
    float[] courses = Dense.times(axes, along, count, length, rank);
    for (int mode = 0; mode < count; mode++) {
      takeAway(
          nodes,
          Arrays.copyOfRange(directions, mode * size, (mode + 1) * size),
          Arrays.copyOfRange(courses, mode * length, (mode + 1) * length),
          1 + freedom);
    }
  }

  private void takeAway(int[] nodes, float[] direction, float[] course, double floor) {
    double total = covariance(course, 0);
    double variance = Math.max(0.05 * total, total - floor);
    double persistence = Math.max(0, Math.min(MOST_PERSISTENCE, covariance(course, 1) / variance));
    float[] precision = Chain.stationary(persistence, variance, length);
    float[] ones = new float[length];
    Arrays.fill(ones, 1);
    new Chain(persistence, 0, precision, ones).solve(course);
    double slowest = 1 + precision[1] * (1 - persistence) * (1 - persistence);
    double fastest = 1 + precision[1] * (1 + persistence) * (1 + persistence);
    double[] shape = new double[nodes.length];
    for (int i = 0; i < nodes.length; i++) {
      Dense.axpy(-direction[i], course, 0, residual[nodes[i]], 0, length);
      doubt[nodes[i]] += direction[i] * direction[i] / Math.sqrt(slowest * fastest);
      shape[i] = direction[i] * noise[nodes[i]];
    }
    shapes.add(new SparseVector(nodes, shape));
    dynamics.add(new double[] {persistence, variance});
  }

  private Modes finish() {
    int size = residual.length;
    float[] white = new float[size];
    for (int node = 0; node < size; node++) {
      double unit = noise[node] * noise[node];
      double total = covariance(residual[node], 0) + doubt[node] + 0.01;
      double[] slow = slowTerm(residual[node], total);
      dynamics.add(new double[] {slow[0], unit * slow[1]});
      white[node] = (float) (unit * (total - slow[1]));
    }
    float[] persistence = new float[dynamics.size()];
    float[] variance = new float[dynamics.size()];
    for (int i = 0; i < variance.length; i++) {
      persistence[i] = (float) dynamics.get(i)[0];
      variance[i] = (float) dynamics.get(i)[1];
    }
    return new Modes(SparseColumns.of(size, shapes), persistence, variance, white);
  }

  /** The persistence and variance whose covariances at some lags are nearest to the series'. */
  private double[] slowTerm(float[] series, double total) {
    int[] lags = Arrays.stream(LAGS).filter(lag -> 4 * lag <= length).toArray();
    double[] found = Arrays.stream(lags).mapToDouble(lag -> covariance(series, lag)).toArray();
    double[] best = {0.95, 0.005 * total};
    double most = 4 * total * total / length;
    for (double rest = 0.7; rest > 1 - MOST_PERSISTENCE; rest *= 0.7) {
      double match = 0;
      double square = 0;
      double power = 1 - rest;
      for (int i = 0; i < lags.length; i++, power *= power) {
        match += power * found[i];
        square += power * power;
      }
      double variance = Math.min(0.95 * total, match / square);
      double gain = variance * (2 * match - variance * square);
      if (variance > 0 && gain > most) {
        most = gain;
        best = new double[] {1 - rest, variance};
      }
    }
    return best;
  }

  private double covariance(float[] series, int lag) {
    return (double) Dense.dot(series, 0, series, lag, length - lag) / (length - lag);
  }

  /**
   * Gram-Schmidt, twice over. The rows that add to the span move to the front; returns how many.
   */
  private static int orthonormalise(float[] rows, int size) {
    int rank = 0;
    for (int start = 0; start < rows.length && rank < size; start += size) {
      int at = rank * size;
      System.arraycopy(rows, start, rows, at, size);
      float before = Dense.dot(rows, at, rows, at, size);
      for (int i = 0; i < 2 * rank; i++) {
        int earlier = i % rank * size;
        Dense.axpy(-Dense.dot(rows, at, rows, earlier, size), rows, earlier, rows, at, size);
      }
      float after = Dense.dot(rows, at, rows, at, size);
      if (after > 1e-6f * before) {
        float factor = (float) (1 / Math.sqrt(after));
        IntStream.range(at, at + size).forEach(i -> rows[i] *= factor);
        rank++;
      }
    }
    return rank;
  }
}
