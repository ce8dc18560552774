package gems.learn;

import gems.basis.Basis;
import gems.data.Dataset;
import gems.data.Scope;
import gems.graph.Graph;
import gems.model.Model;

/** The parts that are plugged into the learning loop. Each depends on its arguments alone. */
public interface Method {
  /** The basis that goes with a graph. */
  Basis basis(Graph graph);

  /** The two halves of an iteration. */
  record Steps(CodingStep coding, DictionaryUpdate update) {}

  /** The steps for as long as the model keeps its graphs and basis. The scope owns their state. */
  Steps steps(Model model, Dataset coefficients, Scope scope);
}
