package gems.graph;

import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The nodes' ids and, where known, their places.
 *
 * @param coordinates x and y (or longitude and latitude) of each node in turn; empty if unknown
 * @param geographic whether the coordinates are degrees on the sphere
 */
public record Nodes(List<String> ids, double[] coordinates, boolean geographic)
    implements Serializable {
  /** Nodes without places. */
  public static Nodes named(List<String> ids) {
    return new Nodes(List.copyOf(ids), new double[0], false);
  }

  /** Nodes without places whose ids count from 0. */
  public static Nodes numbered(int size) {
    return named(IntStream.range(0, size).mapToObj(Integer::toString).toList());
  }

  /** The number of nodes. */
  public int size() {
    return ids.size();
  }

  /** Whether the nodes have coordinates. */
  public boolean placed() {
    return coordinates.length > 0;
  }
}
