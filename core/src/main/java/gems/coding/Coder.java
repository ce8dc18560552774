package gems.coding;

import gems.coding.Products.Correlator;
import gems.coding.Products.Row;
import gems.linalg.Kernels;
import gems.linalg.SparseColumns;
import gems.linalg.SparseVector;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Sparse coding over fixed atoms: for each signal z, greedily, min ‖z − Ax‖² with at most T
 * non-zeros in x. Safe for use by several threads.
 *
 * <p>This is Batch-OMP: a signal costs P·K multiply-adds for Aᵀz and K·T²/2 for the pursuit. All
 * coders in a process share a quarter of the heap for rows of their Gram matrices; codes do not
 * depend on how many fit. Atoms of any length are judged as if of unit length, and a zero or
 * dependent atom is never picked.
 */
public final class Coder implements Serializable {
  private static final long serialVersionUID = 1L;

  private final SparseColumns atoms;
  private final Pursuit pursuit;
  private transient @Nullable Products products;

  /** Costs nothing: tables are built at first use, once per process. */
  public Coder(SparseColumns atoms, Pursuit pursuit) {
    this.atoms = atoms;
    this.pursuit = pursuit;
  }

  /** A coder on given kernels, with a budget of its own for Gram rows. */
  Coder(SparseColumns atoms, Pursuit pursuit, Kernels kernels, GramBudget budget) {
    this(atoms, pursuit);
    products = Products.of(atoms, kernels, budget);
  }

  /** The atoms, a column each. */
  public SparseColumns atoms() {
    return atoms;
  }

  /** Names the kernels that run in this process, and the reason for a fallback, for the log. */
  public static String kernels() {
    return Kernels.best().name();
  }

  /** The bytes of the Gram matrix as a pursuit reads it: half as many where it is screened. */
  public static double gramBytes(int atoms, int atomSparsity, int sparsity) {
    boolean screened =
        SparseProducts.suitsScreen(atoms, atomSparsity) && sparsity <= PickedAtoms.MOST;
    return (screened ? 2.0 : 4.0) * atoms * atoms;
  }

  /** Codes signals that lie one after another, each with at most {@code sparsity} atoms. */
  public SparseColumns code(float[] signals, int sparsity) {
    return code(signals, sparsity, 0);
  }

  /** The same, but a signal's pursuit stops once its squared residual is at most {@code target}. */
  public SparseColumns code(float[] signals, int sparsity, double target) {
    int size = atoms.rows();
    if (Thresholding.isIdentity(atoms)) {
      List<SparseVector> codes = new ArrayList<>(count(signals));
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

  /**
   * Codes each signal i for min ‖z − Ax‖² + sᵢ‖x‖² − 2pᵢᵀx: a pursuit with the Gram matrix AᵀA +
   * sᵢI and the correlations Aᵀz + pᵢ.
   *
   * @param shifts each sᵢ, not negative
   * @param pulls each pᵢ, as a column of K rows
   */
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

  /** Codes one signal from its correlations, which it may change. */
  private interface Rule {
    SparseVector code(int signal, Row correlations, FastPursuit fast, PrecisePursuit precise);
  }

  private SparseColumns codeEach(float[] signals, int sparsity, Rule rule) {
    int count = count(signals);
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

  private int count(float[] signals) {
    if (signals.length % atoms.rows() != 0) {
      throw new IllegalArgumentException(
          signals.length + " numbers are not whole signals of " + atoms.rows() + ".");
    }
    return signals.length / atoms.rows();
  }

  private synchronized Products products() {
    if (products == null) {
      products = Products.of(atoms, Kernels.best(), GramBudget.PROCESS);
    }
    return products;
  }
}
