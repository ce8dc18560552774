package gems.graph;

import gems.data.BadInputException;
import gems.data.Block;
import gems.data.Dataset;
import gems.data.Log;
import gems.settings.GraphSettings;
import gems.settings.Settings;
import java.util.Arrays;

/** Builds the graph from edges, from coordinates, or from the signals alone. */
public final class Graphs {
  private static final int DEFAULT_NEIGHBOURS = 8;

  /** Nodes often list each other, and then share an edge. */
  private static final double EDGES_PER_NEIGHBOUR = 0.75;

  /** Bytes of heap per listed neighbour, from the search to the last split of the tree. */
  private static final int BYTES_PER_NEIGHBOUR = 56;

  /** Keeps the two ends of every edge within one Java array. */
  private static final long MOST_NEIGHBOURS = 700_000_000;

  private Graphs() {}

  /**
   * The graph of a list of edges. Direction is ignored, a pair that is listed more than once keeps
   * its strongest link, and self-loops and similarities of zero are dropped. One line of the log
   * says what was done.
   */
  public static Graph fromEdges(
      int size, int[] sources, int[] targets, double[] weights, Settings settings, Log log) {
    if (sources.length != targets.length || sources.length != weights.length) {
      throw BadInputException.of(
          "The edges have %d sources, %d targets and %d weights.",
          sources.length, targets.length, weights.length);
    }
    boolean distances = settings.is(GraphSettings.EDGE_WEIGHTS, "distance");
    boolean ignored = settings.is(GraphSettings.EDGE_WEIGHTS, "ignore");
    GraphBuilder list = new GraphBuilder(size);
    int loops = 0;
    int zeros = 0;
    for (int e = 0; e < sources.length; e++) {
      double weight = ignored ? 1 : weights[e];
      checkEdge(e, size, sources[e], targets[e], weight);
      if (sources[e] == targets[e]) {
        loops++;
      } else if (weight == 0 && !distances) {
        zeros++;
      } else {
        // The list keeps the largest number of a pair, which for distances must be the shortest.
        list.add(sources[e], targets[e], distances ? -weight : weight);
      }
    }
    Graph graph = list.toGraph();
    log.say(
        "Graph: %d undirected edges from %d listed (%d repeated or reversed merged into the"
            + " strongest, %d self-loops and %d of weight 0 dropped).",
        graph.edges(),
        sources.length,
        sources.length - loops - zeros - graph.edges(),
        loops,
        zeros);
    if (!distances) {
      return graph;
    }
    Graph lengths = graph.withWeights(Arrays.stream(graph.weights()).map(Math::abs).toArray());
    return EdgeWeights.weigh(lengths, lengths.largestWeights(), settings);
  }

  private static void checkEdge(int edge, int size, int source, int target, double weight) {
    if (Math.min(source, target) < 0 || Math.max(source, target) >= size) {
      throw BadInputException.of(
          "Edge %d joins nodes %d and %d, but the nodes are 0 to %d.",
          edge, source, target, size - 1);
    }
    if (weight < 0 || !Double.isFinite(weight)) {
      throw BadInputException.of(
          "Edge %d has the weight %s. Weights must be finite and not negative.", edge, weight);
    }
  }

  /**
   * Joins each node to its nearest ones, and makes that symmetric by union. Distances are along
   * great circles for geographic nodes. O(N log N), unless all pairs are asked for.
   */
  public static Graph fromCoordinates(Nodes nodes, Settings settings) {
    Places places = Places.of(nodes);
    int count = neighbours(nodes.size(), settings);
    if (count == nodes.size() - 1) {
      return NeighbourGraph.complete(nodes.size(), places::distance, settings);
    }
    return NeighbourGraph.of(
        places.nearest(count), kept -> places.subset(kept).nearest(1), settings);
  }

  /**
   * The same, with each node placed at its values in the signals. The work runs on executors, and
   * only the graph reaches the caller. See {@link NodeProfiles} and {@link Neighbours} for when it
   * is exact.
   */
  public static Graph fromSignals(Dataset atNodes, Settings settings, long seed) {
    int size = atNodes.size();
    int count = neighbours(size, settings);
    return NodeProfiles.of(atNodes, seed)
        .map((partition, profiles) -> fromPoints(profiles, size, count, settings, seed))
        .collect()
        .get(0);
  }

  private static Graph fromPoints(
      float[] points, int size, int count, Settings settings, long seed) {
    int dimension = points.length / size;
    if (count == size - 1) {
      DensePoints all = new DensePoints(points, dimension);
      return NeighbourGraph.complete(
          size, (first, second) -> Math.sqrt(all.squaredDistance(first, second)), settings);
    }
    return NeighbourGraph.of(
        Neighbours.among(points, dimension, count, seed),
        kept -> Neighbours.among(Block.gather(points, dimension, kept), dimension, 1, seed),
        settings);
  }

  /** About how many edges a graph from coordinates or signals has. Refuses too many. */
  public static double expectedEdges(int size, Settings settings) {
    return size * Math.min(EDGES_PER_NEIGHBOUR * neighbours(size, settings), (size - 1) / 2.0);
  }

  /** The neighbours of each node, after checking that so many fit. */
  private static int neighbours(int size, Settings settings) {
    int asked =
        settings.getOr(
            GraphSettings.NEIGHBOURS,
            settings.is(GraphSettings.KERNEL, "gaussian") ? 0 : DEFAULT_NEIGHBOURS);
    int count = asked == 0 ? size - 1 : Math.min(asked, size - 1);
    long listed = (long) size * count;
    long heap = Runtime.getRuntime().maxMemory();
    if (listed > Math.min(MOST_NEIGHBOURS, heap / BYTES_PER_NEIGHBOUR)) {
      throw BadInputException.of(
          "Joining each of %d nodes to %d others needs about %.1f GB, and the driver has %.1f GB."
              + " Set {neighbours} to a small number, such as 8.",
          size, count, listed * 1e-9 * BYTES_PER_NEIGHBOUR, heap * 1e-9);
    }
    return count;
  }
}
