package gems.graph;

import gems.settings.Settings;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * The weighted graph of nearest neighbours, made symmetric by union.
 *
 * <p>Where more nodes share a place than a node has neighbours, they see only each other: they
 * would form an island with a neighbourhood of radius zero. Such a crowd is also joined to the
 * nearest other place, and that distance is its radius.
 */
final class NeighbourGraph {
  private NeighbourGraph() {}

  /**
   * Weighs the neighbours.
   *
   * @param nearestAmong finds, for each of some nodes, the nearest other one of them
   */
  static Graph of(Neighbours found, Function<int[], Neighbours> nearestAmong, Settings settings) {
    int size = found.size();
    int count = found.count();
    GraphBuilder lengths = new GraphBuilder(size);
    GraphBuilder coincident = new GraphBuilder(size);
    double[] reach = new double[size];
    for (int node = 0; node < size; node++) {
      for (int at = node * count; at < (node + 1) * count; at++) {
        lengths.add(node, found.indices()[at], found.distances()[at]);
        if (found.distances()[at] == 0) {
          coincident.add(node, found.indices()[at], 1);
        }
      }
      reach[node] = found.distances()[(node + 1) * count - 1];
    }
    if (IntStream.range(0, size).anyMatch(node -> reach[node] == 0)) {
      attachCrowds(coincident, nearestAmong, lengths, reach);
    }
    return EdgeWeights.weigh(lengths.toGraph(), reach, settings);
  }

  /** All pairs, written straight into the adjacency lists. */
  static Graph complete(int size, NeighbourLists.Score distance, Settings settings) {
    int[] starts = IntStream.rangeClosed(0, size).map(node -> node * (size - 1)).toArray();
    int[] neighbours = new int[starts[size]];
    double[] lengths = new double[neighbours.length];
    for (int node = 0; node < size; node++) {
      for (int lower = 0; lower < node; lower++) {
        neighbours[starts[node] + lower] = lower;
        neighbours[starts[lower] + node - 1] = node;
        lengths[starts[node] + lower] = distance.of(node, lower);
        lengths[starts[lower] + node - 1] = lengths[starts[node] + lower];
      }
    }
    Graph graph = new Graph(starts, neighbours, lengths);
    return EdgeWeights.weigh(graph, graph.largestWeights(), settings);
  }

  /**
   * A search may see a large crowd as several groups. Each round joins every such group to another,
   * until one is left at each place.
   */
  private static void attachCrowds(
      GraphBuilder coincident,
      Function<int[], Neighbours> nearestAmong,
      GraphBuilder lengths,
      double[] reach) {
    while (true) {
      int[] group = coincident.toGraph().components();
      int[] first = new int[IntStream.of(group).max().orElseThrow() + 1];
      if (first.length == 1) {
        return;
      }
      for (int node = group.length - 1; node >= 0; node--) {
        first[group[node]] = node;
      }
      Neighbours nearest = nearestAmong.apply(first);
      int[] split =
          IntStream.range(0, first.length).filter(i -> nearest.distances()[i] == 0).toArray();
      for (int i : split) {
        coincident.add(first[i], first[nearest.indices()[i]], 1);
        lengths.add(first[i], first[nearest.indices()[i]], 0);
      }
      if (split.length == 0) {
        for (int node = 0; node < group.length; node++) {
          if (reach[node] == 0) {
            reach[node] = nearest.distances()[group[node]];
            lengths.add(node, first[nearest.indices()[group[node]]], reach[node]);
          }
        }
        return;
      }
    }
  }
}
