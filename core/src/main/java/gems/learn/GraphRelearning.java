package gems.learn;

import gems.basis.Basis;
import gems.data.Seeds;
import gems.graph.Graph;
import gems.graph.LaplacianLearner;
import gems.linalg.SparseColumns;
import gems.model.BasisChange;
import gems.model.Model;
import gems.settings.LearningSettings;
import gems.settings.Settings;
import java.util.Locale;

/**
 * The periodic driver stage: a Laplacian on which the atoms are smooth, a new tree and basis, and
 * the atoms carried over to it.
 *
 * <p>Unlike the paper, it keeps the new graph only if that lowers the held-out error. Carrying
 * atoms over loses accuracy at first, so both graphs get the same trial iterations before they are
 * judged. A graph between signals that was learned from codes belongs to the old basis, so both
 * trials run on the first one.
 */
final class GraphRelearning {
  private static final int TRIAL_ITERATIONS = 2;

  /** A smaller share of the error is the rounding of carrying the atoms over. */
  private static final double LEAST_GAIN = 1e-4;

  /** Up to this many entries, distances between the rows of D are exact. */
  private static final int EXACT_CELLS = 1 << 22;

  private static final int SKETCH_CELLS = 1 << 24;
  private static final int SKETCH_COLUMNS = 512;

  private final Problem problem;
  private final Method method;

  GraphRelearning(Problem problem, Method method) {
    this.problem = problem;
    this.method = method;
  }

  Model apply(Model model, Stage present) {
    if (!model.settings().get(LearningSettings.RELEARN_GUARD)) {
      return finish(onNewGraph(model), "new graph");
    }
    if (problem.heldOut() == null) {
      return finish(model, "graph kept, as no signals are held out to judge a new one");
    }
    Model candidate = onNewGraph(model);
    double before = errorOnOldGraph(model, present);
    try (Stage stage = new Stage(problem, method, candidate)) {
      Model tried = trial(candidate, stage);
      double after = stage.heldOutError(tried);
      String errors =
          String.format(
              Locale.ROOT, " (held-out error %.5g on the new, %.5g on the old)", after, before);
      return after < before * (1 - LEAST_GAIN)
          ? finish(candidate.withAtoms(tried.atoms()), "new graph" + errors)
          : finish(model, "old graph kept" + errors);
    }
  }

  private double errorOnOldGraph(Model model, Stage present) {
    if (model.parts().part(Learner.MANIFOLD_ATOMS).isEmpty()) {
      return present.heldOutError(trial(model, present));
    }
    Model control = model.withoutPart(Learner.MANIFOLD_ATOMS);
    try (Stage stage = new Stage(problem, method, control)) {
      return errorOnOldGraph(control, stage);
    }
  }

  private static Model trial(Model model, Stage stage) {
    Model tried = stage.withAllAtoms(model);
    for (int i = 0; i < TRIAL_ITERATIONS; i++) {
      tried = stage.iterate(tried);
    }
    return tried;
  }

  private static Model finish(Model model, String event) {
    Model noted = model.withEvent(event);
    return model.settings().get(LearningSettings.RELEARN_MANIFOLD)
        ? noted.withPart(Learner.MANIFOLD_ATOMS, model.atoms().toArrays())
        : noted;
  }

  private Model onNewGraph(Model model) {
    Settings settings = model.settings();
    Graph graph =
        LaplacianLearner.learn(
            rowsOfDictionary(model),
            model.graph(),
            settings.getOr(LearningSettings.RELEARN_RATIO, Double.NaN));
    Basis basis = method.basis(graph);
    SparseColumns atoms =
        BasisChange.atoms(
            model,
            basis,
            model.atoms().columns(),
            settings.get(LearningSettings.ATOM_SPARSITY),
            SparseColumns.identity(basis.size()));
    Model moved = model.withGraph(graph, basis, atoms).withoutPart(Learner.MANIFOLD_ATOMS);
    return model.parts().part(Model.GIVEN_GRAPH).isEmpty()
        ? moved.withPart(Model.GIVEN_GRAPH, model.graph().toArrays())
        : moved;
  }

  /**
   * A column for each node, whose distances are those between the rows of D. On a large graph the
   * atoms are first summed, with random signs, into a few columns: a count sketch, which keeps
   * squared distances in expectation.
   */
  private static SparseColumns rowsOfDictionary(Model model) {
    SparseColumns atoms = model.atoms();
    int size = model.nodes().size();
    int columns =
        (long) size * atoms.columns() <= EXACT_CELLS
            ? atoms.columns()
            : Math.max(16, Math.min(SKETCH_COLUMNS, SKETCH_CELLS / size));
    long seed = model.settings().get(LearningSettings.SEED);
    float[] sums = new float[atoms.rows() * columns];
    for (int atom = 0; atom < atoms.columns(); atom++) {
      atoms.addColumn(
          atom,
          Seeds.uniform(seed, "sketch", atom) < 0.5 ? -1 : 1,
          sums,
          atom % columns * atoms.rows());
    }
    return SparseColumns.dense(size, model.basis().synthesise(sums)).transposed();
  }
}
