package gems.graph;

import gems.data.BadInputException;
import gems.data.Signals;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Moves signals from one list of nodes to another.
 *
 * @param places for each wanted node its place among those present, or −1
 */
public record NodeMatch(int[] places, int present) implements Serializable {
  private static final int SEVERAL = -1;

  /** As {@link #between}, but refuses lists that share no node. */
  public static NodeMatch of(List<String> present, List<String> wanted) {
    NodeMatch match = between(present, wanted);
    if (match.shared() == 0) {
      throw BadInputException.of(
          "The model and the signals share no node: the ids begin %s on one side, and %s on the other.",
          present.stream().limit(3).toList(), wanted.stream().limit(3).toList());
    }
    return match;
  }

  /**
   * Matches by id. Of the ids that are left, two match if they differ only in letter case, and no
   * third does.
   */
  public static NodeMatch between(List<String> present, List<String> wanted) {
    int[] places = NodeIds.places(wanted, present);
    NodeMatch exact = new NodeMatch(places.clone(), present.size());
    Map<String, Integer> spare = byLowerCase(present, exact.inverse().lacking());
    byLowerCase(wanted, exact.lacking())
        .forEach(
            (id, node) -> {
              if (node != SEVERAL) {
                places[node] = spare.getOrDefault(id, -1);
              }
            });
    return new NodeMatch(places, present.size());
  }

  private static Map<String, Integer> byLowerCase(List<String> ids, IntStream nodes) {
    Map<String, Integer> places = new HashMap<>();
    nodes.forEach(
        node ->
            places.merge(
                NodeIds.key(ids.get(node)).toUpperCase(Locale.ROOT).toLowerCase(Locale.ROOT),
                node,
                (first, second) -> SEVERAL));
    return places;
  }

  /** How many nodes both lists have. */
  public int shared() {
    return places.length - (int) lacking().count();
  }

  /** The wanted nodes that are not present. */
  public IntStream lacking() {
    return IntStream.range(0, places.length).filter(node -> places[node] < 0);
  }

  /** The way back, from the wanted nodes to those present. */
  public NodeMatch inverse() {
    int[] back = new int[present];
    Arrays.fill(back, -1);
    IntStream.range(0, places.length).filter(i -> places[i] >= 0).forEach(i -> back[places[i]] = i);
    return new NodeMatch(back, places.length);
  }

  /** The way to the nodes that are present but not wanted. */
  public NodeMatch rest() {
    return new NodeMatch(inverse().lacking().toArray(), present);
  }

  /** Signals on the wanted nodes; a node that is not present is missing. */
  public Signals rearrange(Signals signals) {
    return rearrange(signals, Double.NaN);
  }

  /** The same, with another value at each node that is not present. */
  public Signals rearrange(Signals signals, double absent) {
    if (Arrays.equals(places, IntStream.range(0, present).toArray())) {
      return signals;
    }
    double[] given = signals.values();
    double[] values = new double[Math.multiplyExact(signals.count(), places.length)];
    for (int start = 0, cell = 0; start < given.length; start += present) {
      for (int place : places) {
        values[cell++] = place < 0 ? absent : given[start + place];
      }
    }
    return new Signals(places.length, values);
  }
}
