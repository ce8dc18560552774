package gems.gaussian;

import gems.data.Block;
import gems.data.Dataset;
import gems.data.Seeds;
import gems.data.Shared;
import gems.graph.Graph;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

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
  private static final int MOST_TASKS = 32;

  /** More parents must lower the squared error to this share. */
  private static final double CLEAR_GAIN = 0.995;

  /**
   * The freedom of a fit.
   *
   * @param ridge the share by which each variance is raised before a regression
   */
  public record Shape(int parents, double ridge) implements Serializable {}

  private final Dataset sample;
  private final List<int[]> regions;

  /** For a sample without gaps, which is read twice. */
  public MarkovFit(Dataset sample, Graph graph, long seed) {
    this.sample = sample;
    long cells = Math.max(1, sample.count() * sample.size());
    regions =
        regions(graph, sample.size(), (int) Math.max(128, Math.min(2048, MOST_PRODUCTS / cells)));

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
  public Shape choose(Dataset heldOut) {
    long most = Math.min(sample.count() / 4, Math.max(4, MOST_COEFFICIENTS / sample.size()));
    try (Shared<int[][]> first = sample.blocks().share(new int[][] {regions.get(0)})) {
      return sample
          .sampleAt(first, sample.count(), 0)
          .zip(
              heldOut.sampleAt(first, heldOut.count(), 0),
              (known, unseen) -> choose(new MarkovRegion(known), unseen, most))
          .collect()
          .get(0);
    }
  }

  private static Shape choose(MarkovRegion region, Block heldOut, long most) {
    float[] held = region.series(heldOut);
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

  /** Tasks share out the regions, and each gets the sample at its own nodes only. */
  public MarkovField fit(Shape shape) {
    int tasks = Math.min(MOST_TASKS, regions.size());
    int[][] groups = new int[tasks][];
    int[][] sizes = new int[tasks][];
    for (int task = 0; task < tasks; task++) {
      List<int[]> own =
          regions.subList(task * regions.size() / tasks, (task + 1) * regions.size() / tasks);
      groups[task] = own.stream().flatMapToInt(Arrays::stream).toArray();
      sizes[task] = own.stream().mapToInt(nodes -> nodes.length).toArray();
    }
    try (Shared<int[][]> shared = sample.blocks().share(groups)) {
      return joined(
          sample
              .sampleAt(shared, sample.count(), 0)
              .map((task, signals) -> fit(signals, sizes[task], shape))
              .collect()
              .stream()
              .flatMap(List::stream)
              .toList(),
          shape.parents());
    }
  }

  private static List<MarkovField> fit(Block signals, int[] sizes, Shape shape) {
    List<MarkovField> fields = new ArrayList<>();
    int first = 0;
    for (int size : sizes) {
      Block own = signals.columns(IntStream.range(first, first + size).toArray());
      fields.add(new MarkovRegion(own).fit(shape));
      first += size;
    }
    return fields;
  }

  private MarkovField joined(List<MarkovField> fields, int slots) {
    int[] parents = new int[sample.size() * slots];
    float[] coefficients = new float[parents.length];
    float[] variance = new float[sample.size()];
    for (int region = 0; region < fields.size(); region++) {
      int[] nodes = regions.get(region);
      MarkovField own = fields.get(region);
      for (int i = 0; i < nodes.length; i++) {
        variance[nodes[i]] = own.variance()[i];
        System.arraycopy(own.coefficients(), i * slots, coefficients, nodes[i] * slots, slots);
        for (int slot = 0; slot < slots; slot++) {
          parents[nodes[i] * slots + slot] = nodes[own.parents()[i * slots + slot]];
        }
      }
    }
    return new MarkovField(parents, coefficients, variance);
  }
}
