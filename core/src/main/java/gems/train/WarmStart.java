package gems.train;

import gems.basis.Basis;
import gems.graph.Graph;
import gems.graph.NodeMatch;
import gems.graph.Nodes;
import gems.linalg.SparseColumns;
import gems.model.BasisChange;
import gems.model.Model;
import gems.model.Scaling;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Starts from an earlier model, whose nodes need not be today's. Nodes are matched by id. */
public final class WarmStart {
  private final Model earlier;

  /** For each of today's nodes its place in the earlier model, or −1. */
  private final int[] places;

  private final int shared;

  /** Matches the nodes, and refuses a model that shares none. */
  public WarmStart(Model earlier, Nodes nodes) {
    this.earlier = earlier;
    NodeMatch match = NodeMatch.of(earlier.nodes().ids(), nodes.ids());
    places = match.places();
    shared = match.shared();
  }

  /** The earlier model. */
  public Model earlier() {
    return earlier;
  }

  /** How many of today's nodes the earlier model has. */
  public int sharedNodes() {
    return shared;
  }

  /** Whether the nodes and their order are unchanged. */
  public boolean sameNodes() {
    return Arrays.equals(places, IntStream.range(0, earlier.nodes().size()).toArray());
  }

  /** Keeps the earlier means, since the atoms describe departures from those. */
  public Scaling keepMeans(Scaling today) {
    double[] mean = new double[places.length];
    Arrays.setAll(
        mean,
        node -> places[node] >= 0 ? earlier.scaling().mean()[places[node]] : today.mean()[node]);
    return new Scaling(mean, today.scale());
  }

  /** The earlier atoms in today's basis. A new node takes the mean of its known neighbours. */
  public SparseColumns atoms(Graph graph, Basis basis, int atomSparsity) {
    return BasisChange.atoms(
        earlier,
        basis,
        atomSparsity,
        old -> {
          int size = earlier.nodes().size();
          float[] values = new float[old.length / size * places.length];
          for (int i = 0; i < values.length; i++) {
            values[i] = valueAt(i % places.length, graph, old, i / places.length * size);
          }
          return values;
        });
  }

  private float valueAt(int node, Graph graph, float[] old, int offset) {
    if (places[node] >= 0) {
      return old[offset + places[node]];
    }
    double sum = 0;
    double weight = 0;
    for (int e = graph.starts()[node]; e < graph.starts()[node + 1]; e++) {
      if (places[graph.neighbours()[e]] >= 0) {
        sum += graph.weights()[e] * old[offset + places[graph.neighbours()[e]]];
        weight += graph.weights()[e];
      }
    }
    return weight > 0 ? (float) (sum / weight) : 0;
  }
}
