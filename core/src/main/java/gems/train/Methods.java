package gems.train;

import gems.basis.Basis;
import gems.basis.BasisLearner;
import gems.basis.Bisection;
import gems.basis.HaarBasis;
import gems.basis.IdentityBasis;
import gems.basis.LearnedBasis;
import gems.basis.LocalBasis;
import gems.basis.Tree;
import gems.coding.Coder;
import gems.data.Dataset;
import gems.data.Log;
import gems.data.NamedArrays;
import gems.data.Scope;
import gems.graph.Graph;
import gems.graph.Graphs;
import gems.learn.CodingStep;
import gems.learn.DictionaryUpdate;
import gems.learn.Learner;
import gems.learn.Method;
import gems.learn.Problem;
import gems.learn.local.AtomCounts;
import gems.learn.local.LocalUpdate;
import gems.learn.polynomial.PolynomialUpdate;
import gems.learn.update.AtomSolver;
import gems.learn.update.SweepUpdate;
import gems.linalg.SparseColumns;
import gems.model.Model;
import gems.regularise.ExactUpdate;
import gems.regularise.ManifoldCoding;
import gems.regularise.RegularisedAtoms;
import gems.regularise.SmoothAtoms;
import gems.settings.LearningMethod;
import gems.settings.LearningSettings;
import gems.settings.PaperSettings;
import gems.settings.Settings;
import java.util.List;
import java.util.Map;

/** Plugs the parts of each {@link LearningMethod} into the loop, and runs it once. */
public final class Methods implements Method {
  private final Problem problem;
  private final Settings settings;
  private final Log log;

  public Methods(Problem problem, Settings resolved, Log log) {
    this.problem = problem;
    this.settings = resolved;
    this.log = log;
  }

  /** One run of the loop, with defaults for what is not given. No tuning and no calibration. */
  public static Model learn(Problem problem, Settings given, Log log) {
    Methods methods = new Methods(problem, Defaults.resolve(given, DataShape.of(problem)), log);
    return new Learner(problem, methods, log).run(methods.start(methods.graph()), model -> {});
  }

  /** The first graph: the given one, or one from the coordinates or the signals. */
  public Graph graph() {
    if (!settings.method().usesGraph() && problem.given() == null) {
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
        settings.method() == LearningMethod.HAAR
            ? SparseColumns.identity(basis.size())
            : SparseColumns.of(basis.functionCount(), List.of());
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
    if (settings.method().isDense()) {
      return new IdentityBasis(graph.size());
    }
    Tree tree = Bisection.tree(graph);
    if (settings.is(LearningSettings.BASIS, "haar")) {
      return new HaarBasis(tree);
    }
    LearnedBasis learned =
        BasisLearner.learn(
            tree,
            problem.fit(),
            settings.get(LearningSettings.RANK),
            // Local atoms gain nothing from a basis in which whole signals are sparse.
            settings.isLocal() ? tree.size() : settings.get(LearningSettings.ATOM_SPARSITY),
            settings.get(LearningSettings.SEED));
    if (!settings.isLocal()) {
      return learned;
    }
    LocalBasis local = new LocalBasis(learned);
    return local.withAtoms(
        AtomCounts.of(
            local.regions(),
            settings.get(LearningSettings.ATOMS),
            settings.get(LearningSettings.SPARSITY),
            problem.fit().count()));
  }

  @Override
  public Steps steps(Model model, Dataset coefficients, Scope scope) {
    CodingStep independent = CodingStep.independent(model.sparsity());
    if (settings.method() == LearningMethod.POLYNOMIAL) {
      return new Steps(independent, new PolynomialUpdate(model.graph(), settings));
    }
    AtomSolver solver = solver(model);
    ManifoldCoding manifold =
        settings.get(LearningSettings.BETA) > 0 ? manifold(model, coefficients, scope) : null;
    DictionaryUpdate sweep =
        model.basis() instanceof LocalBasis local
            ? new LocalUpdate(local, coefficients, settings, solver, scope)
            : new SweepUpdate(settings, solver);
    return new Steps(
        manifold != null ? manifold : independent,
        settings.is(PaperSettings.UPDATE, "exact")
            ? new ExactUpdate(sweep::initial, solver, manifold, settings)
            : sweep);
  }

  private AtomSolver solver(Model model) {
    double alpha = settings.get(LearningSettings.ALPHA);
    Graph graph = model.graph().withTrace(model.graph().size());
    return settings.method().isDense() && alpha > 0
        ? new SmoothAtoms(graph, alpha)
        : RegularisedAtoms.solver(settings, graph, model.basis());
  }

  private ManifoldCoding manifold(Model model, Dataset coefficients, Scope scope) {
    ManifoldCoding first =
        ManifoldCoding.create(coefficients, problem.manifold(), settings, scope, log);
    NamedArrays atoms = model.parts().part(Learner.MANIFOLD_ATOMS);
    if (atoms.isEmpty()) {
      return first;
    }
    Coder coder = model.withAtoms(SparseColumns.fromArrays(atoms)).newCoder();
    return first.relearned(coefficients.blocks(), scope.share(coefficients.blocks(), coder), scope);
  }
}
