package gems.learn;

import gems.basis.Basis;
import gems.coding.Coder;
import gems.coding.Pursuit;
import gems.data.NamedArrays;
import gems.data.Settings;
import gems.graph.Graph;
import gems.graph.Nodes;
import gems.linalg.SparseColumns;
import java.io.Serializable;
import java.util.List;
import java.util.Map;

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

  /** The number of atoms per signal that it was trained for. */
  public int sparsity() {
    return settings.get(LearningSettings.SPARSITY);
  }

  /** A new coder over the atoms. Keep it: it builds its tables at first use. */
  public Coder newCoder() {
    return new Coder(atoms, Pursuit.named(settings.get(LearningSettings.PURSUIT)));
  }

  /** The values that the dictionary stores: atoms and basis. */
  public long storedNumbers() {
    return atoms.values().length + basis.storedNumbers();
  }

  /** This model with a part added. */
  public Model withPart(String name, NamedArrays part) {
    return new Model(
        settings, nodes, scaling, graph, basis, atoms, history, facts, parts.withPart(name, part));
  }
}
