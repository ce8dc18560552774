package gems.graph;

import gems.data.NamedArrays;
import java.io.Serializable;

/**
 * A weighted, undirected graph without self-loops, as adjacency lists. Each edge is in the lists of
 * both its ends.
 *
 * @param starts where each node's list begins in the other two arrays, and then their length
 * @param neighbours ascending within a list
 */
public record Graph(int[] starts, int[] neighbours, double[] weights) implements Serializable {
  /** A graph without edges. */
  public static Graph empty(int size) {
    return new Graph(new int[size + 1], new int[0], new double[0]);
  }

  /** The number of nodes. */
  public int size() {
    return starts.length - 1;
  }

  /** The number of edges. */
  public int edges() {
    return neighbours.length / 2;
  }

  /** The stored form. */
  public NamedArrays toArrays() {
    return NamedArrays.EMPTY
        .with("starts", starts)
        .with("neighbours", neighbours)
        .with("weights", weights);
  }

  /** Reads the stored form. */
  public static Graph fromArrays(NamedArrays arrays) {
    return new Graph(arrays.ints("starts"), arrays.ints("neighbours"), arrays.doubles("weights"));
  }
}
