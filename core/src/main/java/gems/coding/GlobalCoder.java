package gems.coding;

import gems.coding.Products.Correlator;
import gems.coding.Products.Row;
import gems.data.Block;
import gems.linalg.Kernels;
import gems.linalg.SparseColumns;
import gems.linalg.SparseVector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The coder of atoms A that may lie anywhere in an orthonormal basis, which its signals are in too.
 *
 * <p>This is Batch-OMP: a signal costs P·K multiply-adds for Aᵀz and K·T²/2 for the pursuit. All
 * coders in a process share a quarter of the heap for rows of their Gram matrices; codes do not
 * depend on how many fit. Atoms of any length are judged as if of unit length, and a zero or
 * dependent atom is never picked.
 */
public final class GlobalCoder implements Coder {
  private static final long serialVersionUID = 1L;

  private final SparseColumns atoms;
  private final Pursuit pursuit;
  private transient @Nullable Products products;

  /** Costs nothing: tables are built at first use, once per process. */
  public GlobalCoder(SparseColumns atoms, Pursuit pursuit) {
    this.atoms = atoms;
    this.pursuit = pursuit;
  }

  /** A coder on given kernels, with a budget of its own for Gram rows. */
  GlobalCoder(SparseColumns atoms, Pursuit pursuit, Kernels kernels, GramBudget budget) {
    this(atoms, pursuit);
    products = Products.of(atoms, kernels, budget);
  }

  @Override
  public SparseColumns atoms() {
    return atoms;
  }

  /** The bytes of the Gram matrix as a pursuit reads it: half as many where it is screened. */
  public static double gramBytes(int atoms, int atomSparsity, int sparsity) {
    boolean screened =
        SparseProducts.suitsScreen(atoms, atomSparsity) && sparsity <= PickedAtoms.MOST;
    return (screened ? 2.0 : 4.0) * atoms * atoms;
  }

  @Override
  public SparseColumns code(float[] signals, int sparsity, double target) {
    int size = atoms.rows();
    if (Thresholding.isIdentity(atoms)) {
      List<SparseVector> codes = new ArrayList<>(Coder.count(signals, atoms.rows()));
      for (int from = 0; from < signals.length; from += size) {
        codes.add(Thresholding.code(signals, from, size, sparsity, enough(signals, from, target)));
      }
      return SparseColumns.of(size, codes);
    }
    Products tables = products();
    return codeEach(
        signals,
        Math.min(sparsity, size),
        (signal, correlations, fast, precise) -> {
          int from = signal * size;
          double energy = tables.kernels.dot(signals, from, signals, from, size);
          SparseVector code =
              Double.isNaN(energy) ? null : fast.code(correlations, 0, energy, target);
          if (code != null) {
            return code;
          }
          double enough = enough(signals, from, target);
          if (enough <= 0) {
            return SparseVector.ZERO;
          }
          code = fast.exactFit(signals, from);
          return code != null
              ? code
              : precise.code(tables.preciseCorrelations(signals, from), 0, enough);
        });
  }

  @Override
  public SparseColumns code(float[] signals, int sparsity, double[] shifts, SparseColumns pulls) {
    Products tables = products();
    return codeEach(
        signals,
        sparsity,
        (signal, correlations, fast, precise) -> {
          pulls.addColumn(signal, 1, correlations.values(), correlations.from());
          SparseVector code = fast.code(correlations, shifts[signal], Double.NaN, 0);
          if (code != null) {
            return code;
          }
          double[] exact = tables.preciseCorrelations(signals, signal * atoms.rows());
          for (int e = pulls.starts()[signal]; e < pulls.starts()[signal + 1]; e++) {
            exact[pulls.indices()[e]] += pulls.values()[e];
          }
          return precise.code(exact, shifts[signal], Double.POSITIVE_INFINITY);
        });
  }

  @Override
  public float[] residuals(float[] signals, SparseColumns codes) {
    float[] residuals = signals.clone();
    for (int signal = 0; signal < codes.columns(); signal++) {
      for (int e = codes.starts()[signal]; e < codes.starts()[signal + 1]; e++) {
        atoms.addColumn(codes.indices()[e], -codes.values()[e], residuals, signal * atoms.rows());
      }
    }
    return residuals;
  }

  @Override
  public double[] squaredErrors(float[] signals, SparseColumns codes) {
    Residuals residuals = new Residuals(Block.of(atoms.rows(), signals), atoms, codes);
    float[] residual = new float[atoms.rows()];
    double[] errors = new double[codes.columns()];
    Arrays.setAll(errors, signal -> residuals.of(signal, residual));
    return errors;
  }

  /** Codes one signal from its correlations, which it may change. */
  private interface Rule {
    SparseVector code(int signal, Row correlations, FastPursuit fast, PrecisePursuit precise);
  }

  private SparseColumns codeEach(float[] signals, int sparsity, Rule rule) {
    int count = Coder.count(signals, atoms.rows());
    int steps = Math.min(sparsity, atoms.columns());
    if (steps == 0 || count == 0) {
      return SparseColumns.of(atoms.columns(), Collections.nCopies(count, SparseVector.ZERO));
    }
    GramBudget.Account account = products().account;
    account.open((long) count * steps);
    try {
      return pursue(signals, count, steps, rule);
    } finally {
      account.close();
    }
  }

  private SparseColumns pursue(float[] signals, int count, int steps, Rule rule) {
    FastPursuit fast =
        new FastPursuit(products(), pursuit, steps, products().screening(pursuit, steps));
    PrecisePursuit precise = new PrecisePursuit(products(), pursuit, steps);
    Correlator correlator = products().correlator(count);
    List<SparseVector> codes = new ArrayList<>(count);
    for (int first = 0; first < count; first += correlator.batch()) {
      int batch = Math.min(correlator.batch(), count - first);
      correlator.correlate(signals, first, batch);
      for (int i = 0; i < batch; i++) {
        codes.add(rule.code(first + i, correlator.of(i), fast, precise));
      }
    }
    return SparseColumns.of(atoms.columns(), codes);
  }

  /** The energy that a signal's code must explain. */
  private double enough(float[] signals, int from, double target) {
    double energy = 0;
    for (int i = from; i < from + atoms.rows(); i++) {
      energy += (double) signals[i] * signals[i];
    }
    if (!Double.isFinite(energy)) {
      throw new IllegalArgumentException(
          "Signal " + from / atoms.rows() + " has a value that is not finite.");
    }
    // Without a target, rounding in this sum must not end a pursuit early.
    return target == 0 && energy > 0 ? Double.POSITIVE_INFINITY : energy - target;
  }

  private synchronized Products products() {
    if (products == null) {
      products = Products.of(atoms, Kernels.best(), GramBudget.PROCESS);
    }
    return products;
  }
}
