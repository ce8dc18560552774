package gems.learn;

import gems.basis.Basis;
import gems.data.Dataset;
import gems.data.Scope;
import gems.graph.Graph;

/** The parts that are plugged into the learning loop. Each depends on its arguments alone. */
public interface Method {
  /** The basis that goes with a graph. */
  Basis basis(Graph graph);

  /** How the training signals are coded while the model keeps its graphs and basis. */
  CodingStep coding(Model model, Dataset coefficients, Scope scope);

  /** How the atoms are updated. */
  DictionaryUpdate update(Graph graph, Basis basis);
}
