package gems.graph;

import gems.data.BadInputException;
import gems.data.Signals;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Moves signals from one list of nodes to another.
 *
 * @param places for each wanted node its place among those present, or −1
 */
public record NodeMatch(int[] places, int present) implements Serializable {
  /** Matches by id, and refuses lists that share none. */
  public static NodeMatch of(List<String> present, List<String> wanted) {
    NodeMatch match = new NodeMatch(NodeIds.places(wanted, present), present.size());
    if (match.shared() == 0) {
      throw BadInputException.of(
          "The model and the signals share no node: the ids begin %s on one side, and %s on the other.",
          present.stream().limit(3).toList(), wanted.stream().limit(3).toList());
    }
    return match;
  }

  /** How many nodes both lists have. */
  public int shared() {
    return (int) Arrays.stream(places).filter(place -> place >= 0).count();
  }

  /** The way back, from the wanted nodes to those present. */
  public NodeMatch inverse() {
    int[] back = new int[present];
    Arrays.fill(back, -1);
    IntStream.range(0, places.length).filter(i -> places[i] >= 0).forEach(i -> back[places[i]] = i);
    return new NodeMatch(back, places.length);
  }

  /** Signals on the wanted nodes; a node that is not present is missing. */
  public Signals rearrange(Signals signals) {
    if (Arrays.equals(places, IntStream.range(0, present).toArray())) {
      return signals;
    }
    double[] values = new double[signals.count() * places.length];
    Arrays.setAll(
        values,
        cell -> {
          int place = places[cell % places.length];
          return place < 0 ? Double.NaN : signals.values()[cell / places.length * present + place];
        });
    return new Signals(places.length, values);
  }
}
