package gems.train;

import gems.basis.Basis;
import gems.data.NamedArrays;
import gems.graph.Graph;
import gems.graph.NodeMatch;
import gems.graph.Nodes;
import gems.linalg.SparseColumns;
import gems.linalg.SparseSum;
import gems.linalg.SparseVector;
import gems.model.BasisChange;
import gems.model.Model;
import gems.model.NodeExtents;
import gems.model.Scaling;
import gems.settings.LearningSettings;
import gems.settings.Settings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Starts from an earlier model, whose nodes need not be today's. Nodes are matched by id. */
public final class WarmStart {
  private final Model earlier;

  /** For each of today's nodes its place in the earlier model, or −1. */
  private final int[] places;

  private final int shared;

  private final boolean sameGraph;

  /**
   * Matches the nodes, and refuses a model that shares none.
   *
   * @param given the user's graph over today's nodes
   * @param asked the user's own settings
   */
  public WarmStart(Model earlier, Nodes nodes, @Nullable Graph given, Settings asked) {
    this.earlier = earlier;
    NodeMatch match = NodeMatch.of(earlier.nodes().ids(), nodes.ids());
    places = match.places();
    shared = match.shared();
    sameGraph =
        Arrays.equals(places, IntStream.range(0, earlier.nodes().size()).toArray())
            && !WarmStartSettings.changesGraph(asked, earlier)
            && (asked.is(LearningSettings.TREE, "data") || !isNewMap(earlier, nodes, given));
  }

  /** Whether edges, or else coordinates, are given that the earlier model did not have. */
  private static boolean isNewMap(Model earlier, Nodes nodes, @Nullable Graph given) {
    if (given == null) {
      return nodes.placed() && !Arrays.equals(nodes.coordinates(), earlier.nodes().coordinates());
    }
    NamedArrays first = earlier.parts().part(Model.GIVEN_GRAPH);
    return !same(given, earlier.graph())
        && (first.isEmpty() || !same(given, Graph.fromArrays(first)));
  }

  private static boolean same(Graph first, Graph second) {
    return Arrays.equals(first.starts(), second.starts())
        && Arrays.equals(first.neighbours(), second.neighbours())
        && Arrays.equals(first.weights(), second.weights());
  }

  /** The earlier model. */
  public Model earlier() {
    return earlier;
  }

  /** How many of today's nodes the earlier model has. */
  public int sharedNodes() {
    return shared;
  }

  /**
   * Whether the earlier graph serves: the nodes and their order are unchanged, and no other graph
   * is given.
   *
   * @param settled the graph that a pilot run ended on, if that decides
   */
  public boolean keepsGraph(@Nullable Graph settled) {
    return sameGraph && (settled == null || same(settled, earlier.graph()));
  }

  /**
   * Keeps the earlier means, if any, since the atoms describe departures from those. A node that
   * had no value had no mean.
   */
  public Scaling keepMeans(Scaling today) {
    if (!earlier.settings().get(LearningSettings.CENTER)) {
      return today;
    }
    double[] mean = new double[places.length];
    Arrays.setAll(
        mean,
        node -> places[node] >= 0 ? earlier.scaling().mean()[places[node]] : today.mean()[node]);
    NodeMatch toToday = new NodeMatch(places, earlier.nodes().size()).inverse();
    Arrays.stream(NodeExtents.of(earlier).unseen())
        .map(unseen -> toToday.places()[unseen])
        .filter(node -> node >= 0)
        .forEach(node -> mean[node] = today.mean()[node]);
    return new Scaling(mean, today.scale());
  }

  /** The earlier atoms in today's basis. A new node takes the mean of its known neighbours. */
  public SparseColumns atoms(Graph graph, Basis basis, int count, int atomSparsity) {
    SparseSum sum = new SparseSum(earlier.nodes().size());
    List<SparseVector> sources = new ArrayList<>();
    for (int node = 0; node < places.length; node++) {
      for (int e = graph.starts()[node]; places[node] < 0 && e < graph.starts()[node + 1]; e++) {
        if (places[graph.neighbours()[e]] >= 0) {
          sum.add(places[graph.neighbours()[e]], graph.weights()[e]);
        }
      }
      SparseVector weights = places[node] >= 0 ? SparseVector.unit(places[node]) : sum.drain();
      double total = Arrays.stream(weights.values()).sum();
      sources.add(total > 0 ? weights.times(1 / total) : SparseVector.ZERO);
    }
    SparseColumns toNewNodes = SparseColumns.of(earlier.nodes().size(), sources).transposed();
    return BasisChange.atoms(earlier, basis, count, atomSparsity, toNewNodes);
  }
}
