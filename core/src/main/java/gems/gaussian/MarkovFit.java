package gems.gaussian;

import gems.data.Seeds;
import gems.graph.Graph;
import gems.linalg.Cholesky;
import gems.linalg.Dense;
import gems.linalg.Largest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;

/**
 * Fits a {@link MarkovField} field to a sample.
 *
 * <p>The graph is cut into regions, small enough that all their covariances together cost a bounded
 * amount; a graph of up to about 2,000 nodes is one region. Within a region the nodes take a random
 * order, and each is regressed on the earlier nodes that correlate most with it.
 */
public final class MarkovFit {
  private static final int[] PARENTS = {2, 4, 8, 16, 24};
  private static final double[] RIDGES = {1e-4, 3e-3, 0.03, 0.1, 0.3};
  private static final long MOST_PRODUCTS = 1L << 33;
  private static final int MOST_COEFFICIENTS = 1 << 22;
  private static final int NODES_TRIED = 256;

  /** More parents must lower the squared error to this share. */
  private static final double CLEAR_GAIN = 0.995;

  /**
   * The freedom of a fit.
   *
   * @param ridge the share by which each variance is raised before a regression
   */
  public record Shape(int parents, double ridge) {}

  private final FilledSample sample;
  private final float[] mean;
  private final List<int[]> regions;

  public MarkovFit(FilledSample sample, float[] mean, Graph graph, long seed) {
    this.sample = sample;
    this.mean = mean;
    int most = (int) Math.max(128, Math.min(2048, MOST_PRODUCTS / sample.filled().length));
    regions = regions(graph, sample.size(), most);
    SplittableRandom random = Seeds.random(seed, "markov", 0);
    for (int[] nodes : regions) {
      for (int i = nodes.length - 1; i > 0; i--) {
        int other = random.nextInt(i + 1);
        int node = nodes[other];
        nodes[other] = nodes[i];
        nodes[i] = node;
      }
    }
  }

  /** Grows regions breadth first, each from the lowest node that has none yet. */
  private static List<int[]> regions(Graph graph, int size, int most) {
    List<int[]> regions = new ArrayList<>();
    BitSet taken = new BitSet(size);
    int pieces = (size + most - 1) / most;
    int next = 0;
    for (long piece = 0; piece < pieces; piece++) {
      int[] nodes = new int[(int) ((piece + 1) * size / pieces - piece * size / pieces)];
      for (int head = 0, end = 0; end < nodes.length; head++) {
        if (head == end) {
          next = taken.nextClearBit(next);
          taken.set(next);
          nodes[end++] = next;
        }
        int node = nodes[head];
        for (int e = graph.starts()[node];
            e < graph.starts()[node + 1] && end < nodes.length;
            e++) {
          if (!taken.get(graph.neighbours()[e])) {
            taken.set(graph.neighbours()[e]);
            nodes[end++] = graph.neighbours()[e];
          }
        }
      }
      regions.add(nodes);
    }
    return regions;
  }

  /**
   * The shape whose regressions, at some nodes of the first region, best predict held-out cells.
   */
  public Shape choose(FilledSample heldOut) {
    Region region = new Region(regions.get(0));
    float[] held = region.series(heldOut.filled());
    int most = Math.min(sample.count() / 4, Math.max(4, MOST_COEFFICIENTS / sample.size()));
    Shape best = new Shape(0, 0);
    double least = region.error(best, held);
    for (int parents : PARENTS) {
      for (int r = 0; parents <= most && r < RIDGES.length; r++) {
        Shape shape = new Shape(parents, RIDGES[r]);
        double error = region.error(shape, held);
        if (error < (parents > best.parents() ? CLEAR_GAIN : 1) * least) {
          best = shape;
          least = error;
        }
      }
    }
    return best;
  }

  public MarkovField fit(Shape shape) {
    int slots = shape.parents();
    int count = sample.count();
    int[] parents = new int[sample.size() * slots];
    float[] coefficients = new float[parents.length];
    float[] variance = new float[sample.size()];
    for (int[] nodes : regions) {
      Region region = new Region(nodes);
      for (int i = 0; i < nodes.length; i++) {
        int[] chosen = region.parents(i, slots);
        double[] weights = region.regress(i, chosen, shape.ridge());
        double own = region.raised(i, shape.ridge());
        double rest = own;
        for (int p = 0; p < chosen.length; p++) {
          parents[nodes[i] * slots + p] = nodes[chosen[p]];
          coefficients[nodes[i] * slots + p] = (float) weights[p];
          rest -= weights[p] * region.covariance[i * nodes.length + chosen[p]];
        }
        // A regression's error on new signals exceeds that on its own by this known factor.
        double optimism = (count + chosen.length) / (double) Math.max(1, count - chosen.length);
        variance[nodes[i]] = (float) (Math.max(rest, shape.ridge() * own) * optimism);
      }
    }
    return new MarkovField(parents, coefficients, variance);
  }

  /** Some nodes in their order, and their covariances. */
  private final class Region {
    private final int[] nodes;
    private final float[] covariance;
    private final float[] inverseDeviation;
    private final double floor;

    Region(int[] nodes) {
      this.nodes = nodes;
      float[] series = series(sample.filled());
      covariance =
          Dense.timesTransposed(series, series, nodes.length, nodes.length, sample.count());
      for (int i = 0; i < covariance.length; i++) {
        covariance[i] /= sample.count();
      }
      double[] variances = new double[nodes.length];
      Arrays.setAll(variances, i -> covariance[i * (nodes.length + 1)]);
      Arrays.sort(variances);
      floor = 1e-10 + 1e-5 * variances[nodes.length / 2];
      inverseDeviation = new float[nodes.length];
      for (int i = 0; i < nodes.length; i++) {
        inverseDeviation[i] = (float) (1 / Math.sqrt(raised(i, 0)));
      }
    }

    /** The centred values of each node, together. */
    float[] series(float[] signals) {
      int count = signals.length / mean.length;
      float[] series = new float[nodes.length * count];
      for (int first = 0; first < count; first += 16) {
        for (int i = 0; i < nodes.length; i++) {
          for (int s = first; s < Math.min(count, first + 16); s++) {
            series[i * count + s] = signals[s * mean.length + nodes[i]] - mean[nodes[i]];
          }
        }
      }
      return series;
    }

    double raised(int i, double ridge) {
      return covariance[i * (nodes.length + 1)] * (1 + ridge) + floor;
    }

    int[] parents(int i, int most) {
      float[] correlations = new float[i];
      for (int j = 0; j < i; j++) {
        correlations[j] = covariance[i * nodes.length + j] * inverseDeviation[j];
      }
      return Largest.positions(correlations, 0, i, Math.min(i, most));
    }

    double[] regress(int i, int[] parents, double ridge) {
      int k = parents.length;
      double[] system = new double[k * k];
      double[] right = new double[k];
      for (int p = 0; p < k; p++) {
        for (int q = 0; q < p; q++) {
          system[p * k + q] = covariance[parents[p] * nodes.length + parents[q]];
        }
        system[p * k + p] = raised(parents[p], ridge);
        right[p] = covariance[i * nodes.length + parents[p]];
      }
      return Cholesky.of(system, k).solve(right);
    }

    double error(Shape shape, float[] held) {
      int count = held.length / nodes.length;
      double sum = 0;
      for (int i = nodes.length - 1; i >= 0; i -= 1 + nodes.length / NODES_TRIED) {
        int[] parents = parents(i, shape.parents());
        double[] weights = regress(i, parents, shape.ridge());
        float[] errors = Arrays.copyOfRange(held, i * count, (i + 1) * count);
        for (int p = 0; p < parents.length; p++) {
          Dense.axpy((float) -weights[p], held, parents[p] * count, errors, 0, count);
        }
        sum += Dense.dot(errors, 0, errors, 0, count);
      }
      return sum;
    }
  }
}
