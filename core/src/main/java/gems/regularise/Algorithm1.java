package gems.regularise;

import gems.coding.GlobalCoder;
import gems.coding.Pursuit;
import gems.graph.Graph;
import gems.learn.DictionaryUpdate;
import gems.learn.update.AtomSolver;
import gems.linalg.Dense;
import gems.linalg.SparseColumns;
import gems.linalg.SparseVector;
import gems.settings.LearningSettings;
import gems.settings.Settings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The paper's Algorithm 1, step for step and in memory: the reference for the distributed update.
 *
 * <p>It works on coefficients z = Φᵀy, where ΦᵀEg is Eg and ‖Φa‖ is ‖a‖. It keeps the whole
 * residual, in doubles, and an update costs O(M·T·N) and K atom problems. The paper is silent on an
 * atom that no signal uses: it restarts from the residual of the worst represented signal.
 */
public final class Algorithm1 {
  private final double[][] residuals;
  private final SparseColumns usage;
  private final AtomSolver solver;
  private final QuadraticPenalty manifold;
  private final double[] errors;

  private Algorithm1(
      float[] signals,
      SparseColumns atoms,
      SparseColumns codes,
      AtomSolver solver,
      QuadraticPenalty manifold) {
    this.solver = solver;
    this.manifold = manifold;
    usage = codes.transposed();
    int size = atoms.rows();
    residuals = new double[codes.columns()][size];
    for (int i = 0; i < signals.length; i++) {
      residuals[i / size][i % size] = signals[i];
    }
    for (int j = 0; j < atoms.columns(); j++) {
      addOuter(atoms.column(j), usage.column(j), -1);
    }
    errors =
        Arrays.stream(residuals)
            .mapToDouble(row -> SparseVector.dense(row).norm())
            .map(norm -> norm * norm)
            .toArray();
  }

  /**
   * Runs all iterations, and returns the atoms.
   *
   * @param signals coefficients, one signal after another
   * @param manifold over the signals, scaled to trace M; not read if β = 0
   * @param settings give the iterations, T, β, the pursuit and ADMM's settings
   */
  public static SparseColumns learn(
      float[] signals, SparseColumns start, AtomSolver solver, Graph manifold, Settings settings) {
    double beta = settings.get(LearningSettings.BETA);
    Pursuit pursuit = Pursuit.named(settings.get(LearningSettings.PURSUIT));
    QuadraticPenalty penalty =
        QuadraticPenalty.laplacian(
            beta > 0 ? manifold : Graph.empty(signals.length / start.rows()), beta);
    SparseColumns atoms = start;
    for (int left = settings.get(LearningSettings.ITERATIONS); left > 0; left--) {
      SparseColumns codes =
          new GlobalCoder(atoms, pursuit).code(signals, settings.get(LearningSettings.SPARSITY));
      if (beta > 0) {
        codes = new Grsc(atoms, penalty, settings).code(signals, codes);
      }
      atoms = update(signals, atoms, codes, solver, penalty).atoms();
    }
    return atoms;
  }

  /**
   * The dictionary update of one iteration.
   *
   * @param manifold βLc
   */
  static DictionaryUpdate.Outcome update(
      float[] signals,
      SparseColumns atoms,
      SparseColumns codes,
      AtomSolver solver,
      QuadraticPenalty manifold) {
    Algorithm1 state = new Algorithm1(signals, atoms, codes, solver, manifold);
    double squaredError = Arrays.stream(state.errors).sum();
    List<SparseVector> updated = new ArrayList<>();
    for (int j = 0; j < atoms.columns(); j++) {
      SparseVector weights = state.usage.column(j).normalised();
      updated.add(
          weights.entries() == 0
              ? state.restarted(atoms.column(j))
              : state.refitted(j, atoms.column(j), weights));
    }
    return new DictionaryUpdate.Outcome(
        SparseColumns.of(atoms.rows(), updated), squaredError, codes.columns());
  }

  private SparseVector refitted(int index, SparseVector old, SparseVector weights) {
    int[] users = weights.indices();
    addOuter(old, usage.column(index), 1);
    double[] target = new double[residuals[0].length];
    for (int u = 0; u < users.length; u++) {
      Dense.axpy(weights.values()[u], residuals[users[u]], target);
    }
    SparseVector atom = solved(target, old);
    double[] matches =
        Arrays.stream(users).mapToDouble(user -> atom.dot(residuals[user])).toArray();
    addOuter(atom, new SparseVector(users, manifold.restricted(users).solve(1, matches)), -1);
    return atom;
  }

  private SparseVector restarted(SparseVector old) {
    int worst = 0;
    for (int i = 1; i < errors.length; i++) {
      worst = errors[i] > errors[worst] ? i : worst;
    }
    if (errors[worst] == 0) {
      return old;
    }
    errors[worst] = 0;
    return solved(residuals[worst], old);
  }

  private SparseVector solved(double[] target, SparseVector old) {
    SparseVector atom = solver.solve(SparseVector.dense(target)).normalised();
    return atom.entries() > 0 ? atom : old;
  }

  private void addOuter(SparseVector atom, SparseVector weights, double sign) {
    for (int u = 0; u < weights.entries(); u++) {
      atom.addTo(residuals[weights.indices()[u]], sign * weights.values()[u]);
    }
  }
}
