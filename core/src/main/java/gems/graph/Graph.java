package gems.graph;

import gems.data.NamedArrays;
import gems.linalg.SparseVector;
import java.io.Serializable;
import java.util.Arrays;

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

  /** A copy of one node's neighbours and weights. */
  public SparseVector edgesOf(int node) {
    return new SparseVector(
        Arrays.copyOfRange(neighbours, starts[node], starts[node + 1]),
        Arrays.copyOfRange(weights, starts[node], starts[node + 1]));
  }

  /** The same edges with other weights, which lie beside {@link #neighbours}. */
  public Graph withWeights(double[] other) {
    return new Graph(starts, neighbours, other);
  }

  /** This graph scaled so that its Laplacian has the given trace; itself if it has no edges. */
  public Graph withTrace(double trace) {
    double heaviest = Arrays.stream(weights).max().orElse(0);
    if (heaviest == 0) {
      return this;
    }
    double factor = trace / Arrays.stream(weights).map(weight -> weight / heaviest).sum();
    return withWeights(Arrays.stream(weights).map(weight -> weight / heaviest * factor).toArray());
  }

  /** The sum of each node's weights. */
  public double[] degrees() {
    double[] degrees = new double[size()];
    for (int node = 0; node < degrees.length; node++) {
      for (int e = starts[node]; e < starts[node + 1]; e++) {
        degrees[node] += weights[e];
      }
    }
    return degrees;
  }

  /** The largest of each node's weights, or 0 if it has no edge. */
  public double[] largestWeights() {
    double[] largest = new double[size()];
    for (int node = 0; node < largest.length; node++) {
      for (int e = starts[node]; e < starts[node + 1]; e++) {
        largest[node] = Math.max(largest[node], weights[e]);
      }
    }
    return largest;
  }

  /** The product Lx, in a new array. */
  public double[] laplacianTimes(double[] vector) {
    double[] product = new double[size()];
    laplacianTimes(vector, product);
    return product;
  }

  /**
   * Writes the product Lx into another array. Summing differences keeps smooth vectors accurate.
   */
  public void laplacianTimes(double[] vector, double[] product) {
    for (int node = 0; node < size(); node++) {
      double own = vector[node];
      double sum = 0;
      for (int e = starts[node]; e < starts[node + 1]; e++) {
        sum += weights[e] * (own - vector[neighbours[e]]);
      }
      product[node] = sum;
    }
  }

  /**
   * Each node's connected component. Components count from 0, in the order of their lowest nodes.
   */
  public int[] components() {
    int[] labels = new int[size()];
    Arrays.fill(labels, -1);
    int[] queue = new int[size()];
    int queued = 0;
    int count = 0;
    for (int root = 0, next = 0; root < labels.length; root++) {
      if (labels[root] < 0) {
        labels[root] = count++;
        queue[queued++] = root;
      }
      for (; next < queued && queued < labels.length; next++) {
        for (int e = starts[queue[next]]; e < starts[queue[next] + 1]; e++) {
          if (labels[neighbours[e]] < 0) {
            labels[neighbours[e]] = labels[root];
            queue[queued++] = neighbours[e];
          }
        }
      }
    }
    return labels;
  }

  /** The subgraph on some nodes, which are given in ascending order and renumbered from 0. */
  public Graph induced(int[] nodes) {
    int[] ranks = new int[size()];
    for (int i = 0; i < nodes.length; i++) {
      ranks[nodes[i]] = i + 1;
    }
    int[] begins = new int[nodes.length + 1];
    for (int i = 0, kept = 0; i < nodes.length; i++) {
      for (int e = starts[nodes[i]]; e < starts[nodes[i] + 1]; e++) {
        kept += Math.min(1, ranks[neighbours[e]]);
      }
      begins[i + 1] = kept;
    }
    int[] others = new int[begins[nodes.length]];
    double[] strengths = new double[others.length];
    int at = 0;
    for (int node : nodes) {
      for (int e = starts[node]; e < starts[node + 1]; e++) {
        if (ranks[neighbours[e]] > 0) {
          others[at] = ranks[neighbours[e]] - 1;
          strengths[at++] = weights[e];
        }
      }
    }
    return new Graph(begins, others, strengths);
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
