package gems.model;

import gems.basis.Basis;
import gems.basis.LocalBasis;
import gems.coding.Coder;
import gems.coding.GlobalCoder;
import gems.coding.Pursuit;
import gems.coding.local.LocalCoder;
import gems.data.BadInputException;
import gems.data.NamedArrays;
import gems.graph.Graph;
import gems.graph.Nodes;
import gems.linalg.SparseColumns;
import gems.settings.LearningSettings;
import gems.settings.Settings;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A learned dictionary D = ΦA with all that is needed to use it.
 *
 * @param settings every setting that it was trained with, defaults included
 * @param graph the graph that the basis was built on; without edges if the method needs none
 * @param atoms A, whose columns have unit length
 * @param facts about the training run, such as the number of signals and a digest of them
 * @param parts further arrays, each under the name of the part that owns them
 */
public record Model(
    Settings settings,
    Nodes nodes,
    Scaling scaling,
    Graph graph,
    Basis basis,
    SparseColumns atoms,
    List<Iteration> history,
    Map<String, String> facts,
    NamedArrays parts)
    implements Serializable {

  /** The part that holds the first graph, once {@link #graph} has been re-learned. */
  public static final String GIVEN_GRAPH = "givenGraph";

  /** The fact that gives the least value of the training signals. */
  public static final String LEAST_VALUE = "leastValue";

  /** The number of atoms per signal that it was trained for. */
  public int sparsity() {
    return settings.get(LearningSettings.SPARSITY);
  }

  /** One atom at the nodes. A number that is no atom's is refused. */
  public double[] atom(int number) {
    int count = atoms.columns();
    if (number < 0 || number >= count) {
      throw BadInputException.of("There is no atom %d: the atoms are 0 to %d.", number, count - 1);
    }
    float[] values =
        basis.combine(
            atoms, new SparseColumns(count, new int[] {0, 1}, new int[] {number}, new float[] {1}));
    return IntStream.range(0, values.length).mapToDouble(node -> values[node]).toArray();
  }

  /** A new coder over the atoms. Keep it: it builds its tables at first use. */
  public Coder newCoder() {
    Pursuit pursuit = Pursuit.named(settings.get(LearningSettings.PURSUIT));
    return basis instanceof LocalBasis local
        ? new LocalCoder(local, atoms, pursuit)
        : new GlobalCoder(atoms, pursuit);
  }

  /** The numbers that the dictionary needs: the basis, and the atoms, with indices if sparse. */
  public long storedNumbers() {
    return Math.min(2L * atoms.values().length, (long) atoms.rows() * atoms.columns())
        + basis.storedNumbers();
  }

  /** A squared error in the model's units, summed over signals, as an RMSE in the user's. */
  public double rmse(double squaredError, long signals) {
    return scaling.scale() * Math.sqrt(squaredError / Math.max(1, signals) / nodes.size());
  }

  /** This model with other atoms. */
  public Model withAtoms(SparseColumns other) {
    return new Model(settings, nodes, scaling, graph, basis, other, history, facts, parts);
  }

  /** This model with other settings. */
  public Model withSettings(Settings other) {
    return new Model(other, nodes, scaling, graph, basis, atoms, history, facts, parts);
  }

  /** This model with another history. */
  public Model withHistory(List<Iteration> other) {
    return new Model(settings, nodes, scaling, graph, basis, atoms, other, facts, parts);
  }

  /** This model with a fact added. */
  public Model withFact(String name, Object value) {
    Map<String, String> more = new TreeMap<>(facts);
    more.put(name, value.toString());
    return new Model(settings, nodes, scaling, graph, basis, atoms, history, more, parts);
  }

  /** This model without a part. */
  public Model withoutPart(String name) {
    return new Model(
        settings, nodes, scaling, graph, basis, atoms, history, facts, parts.withoutPart(name));
  }

  public Model withGraph(Graph otherGraph, Basis otherBasis, SparseColumns otherAtoms) {
    return new Model(
        settings, nodes, scaling, otherGraph, otherBasis, otherAtoms, history, facts, parts);
  }

  public Model withIteration(Iteration next) {
    return withHistory(Stream.concat(history.stream(), Stream.of(next)).toList());
  }

  /** Notes an event at the last iteration. */
  public Model withEvent(String event) {
    Iteration last = history.get(history.size() - 1);
    return withHistory(history.subList(0, history.size() - 1))
        .withIteration(new Iteration(last.number(), last.error(), last.heldOutError(), event));
  }

  /** This model with a part added. */
  public Model withPart(String name, NamedArrays part) {
    return new Model(
        settings, nodes, scaling, graph, basis, atoms, history, facts, parts.withPart(name, part));
  }
}
