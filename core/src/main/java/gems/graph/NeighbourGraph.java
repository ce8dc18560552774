package gems.graph;

import gems.data.Settings;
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
    if (count == 0) {
      return Graph.empty(size);
    }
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
      attachCrowds(coincident.toGraph().components(), nearestAmong, lengths, reach);
    }
    return Kernel.weigh(lengths.toGraph(), reach, settings);
  }

  private static void attachCrowds(
      int[] place, Function<int[], Neighbours> nearestAmong, GraphBuilder lengths, double[] reach) {
    int[] first = new int[IntStream.of(place).max().orElseThrow() + 1];
    if (first.length == 1) {
      return;
    }
    for (int node = place.length - 1; node >= 0; node--) {
      first[place[node]] = node;
    }
    Neighbours nearest = nearestAmong.apply(first);
    for (int node = 0; node < place.length; node++) {
      if (reach[node] == 0) {
        reach[node] = nearest.distances()[place[node]];
        lengths.add(node, first[nearest.indices()[place[node]]], reach[node]);
      }
    }
  }
}
