package gems.tasks;

import gems.basis.Basis;
import gems.basis.BasisLearner;
import gems.basis.Bisection;
import gems.basis.HaarBasis;
import gems.basis.IdentityBasis;
import gems.basis.Tree;
import gems.data.Dataset;
import gems.data.Log;
import gems.data.NamedArrays;
import gems.data.Scope;
import gems.data.Settings;
import gems.graph.Graph;
import gems.graph.Graphs;
import gems.learn.CodingStep;
import gems.learn.DictionaryUpdate;
import gems.learn.Learner;
import gems.learn.LearningSettings;
import gems.learn.Method;
import gems.learn.Model;
import gems.learn.Problem;
import gems.learn.SweepUpdate;
import gems.linalg.SparseColumns;
import java.util.List;
import java.util.Map;

/** Plugs the parts of each {@code --method} into the loop, and runs it once. */
public final class Methods implements Method {
  private final Problem problem;
  private final Settings settings;

  Methods(Problem problem, Settings resolved, Log log) {
    this.problem = problem;
    this.settings = resolved;
  }

  /** One run of the loop, with defaults for what is not given. No tuning and no calibration. */
  public static Model learn(Problem problem, Settings given, Log log) {
    Methods methods = new Methods(problem, Defaults.resolve(given, problem), log);
    return new Learner(problem, methods, log).run(methods.start(methods.graph()), model -> {});
  }

  /** Whether the atoms are dense at the nodes. */
  static boolean isDense(Settings settings) {
    return List.of("ksvd", "dgrdl", "polynomial").contains(settings.get(LearningSettings.METHOD));
  }

  /** Whether the first atoms are drawn from the signals. */
  static boolean startsFromSignals(Settings settings) {
    return !List.of("haar", "polynomial").contains(settings.get(LearningSettings.METHOD));
  }

  /** The first graph: the given one, or one from the coordinates or the signals. */
  Graph graph() {
    if (settings.is(LearningSettings.METHOD, "ksvd") && problem.given() == null) {
      return Graph.empty(problem.nodes().size());
    }
    if (settings.is(LearningSettings.TREE, "data")) {
      return Graphs.fromSignals(problem.fit(), settings, settings.get(LearningSettings.SEED));
    }
    Graph given = problem.given();
    return given != null ? given : Graphs.fromCoordinates(problem.nodes(), settings);
  }

  /** A model on a graph, before any atom is learned. */
  Model start(Graph graph) {
    return start(graph, basis(graph));
  }

  Model start(Graph graph, Basis basis) {
    SparseColumns atoms =
        settings.is(LearningSettings.METHOD, "haar")
            ? SparseColumns.identity(basis.size())
            : SparseColumns.of(basis.size(), List.of());
    return new Model(
        settings,
        problem.nodes(),
        problem.scaling(),
        graph,
        basis,
        atoms,
        List.of(),
        Map.of(),
        NamedArrays.EMPTY);
  }

  @Override
  public Basis basis(Graph graph) {
    if (isDense(settings)) {
      return new IdentityBasis(graph.size());
    }
    Tree tree = Bisection.tree(graph);
    if (settings.is(LearningSettings.BASIS, "haar")) {
      return new HaarBasis(tree);
    }
    return BasisLearner.learn(
        tree,
        problem.fit(),
        settings.get(LearningSettings.RANK),
        settings.get(LearningSettings.ATOM_SPARSITY),
        settings.get(LearningSettings.SEED));
  }

  @Override
  public CodingStep coding(Model model, Dataset coefficients, Scope scope) {
    return CodingStep.independent(model.sparsity());
  }

  @Override
  public DictionaryUpdate update(Graph graph, Basis basis) {
    int atomSparsity = settings.get(LearningSettings.ATOM_SPARSITY);
    return new SweepUpdate(settings, target -> target.largest(atomSparsity));
  }
}
