package gems.coding;

import gems.linalg.Kernels;
import gems.linalg.SparseColumns;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * The inner products that a pursuit needs: of the atoms with signals, and with each other.
 *
 * <p>Rows of the Gram matrix AᵀA are computed by the thread that first needs them, and kept if
 * there is room. So threads share the work, and a few signals pay for a few rows. A row has the
 * same bits whether it was kept or not, so the heap's size changes no result.
 */
abstract class Products {
  /** {@link #padded} numbers of an array. */
  record Row(float[] values, int from) {}

  /** One thread's buffers for correlating signals with every atom. */
  interface Correlator {
    /** The most signals in one call. */
    int batch();

    /** Correlates {@code count} signals, starting at signal {@code first}. */
    void correlate(float[] signals, int first, int count);

    /** The correlations of a signal of the last batch, valid until the next call. */
    Row of(int signal);
  }

  final SparseColumns atoms;
  final Kernels kernels;

  /** The number of atoms, rounded up to whole tiles. The atoms added are zero. */
  final int padded;

  /** The squared length of each atom. */
  final double[] diagonal;

  final GramBudget.Account account;

  private final AtomicReferenceArray<double[]> preciseRows;
  private final boolean keepPrecise;

  Products(SparseColumns atoms, Kernels kernels, GramBudget budget) {
    this.atoms = atoms;
    this.kernels = kernels;
    int count = atoms.columns();
    padded = (count + Kernels.TILE - 1) & -Kernels.TILE;
    diagonal = new double[padded];
    for (int j = 0; j < count; j++) {
      double sum = 0;
      for (int e = atoms.starts()[j]; e < atoms.starts()[j + 1]; e++) {
        sum += (double) atoms.values()[e] * atoms.values()[e];
      }
      diagonal[j] = sum;
    }
    keepPrecise = (long) Double.BYTES * count * count <= budget.bytes / 4;
    account = budget.new Account(this, count);
    preciseRows = new AtomicReferenceArray<>(count);
  }

  /** Picks the layout from the atoms alone. */
  static Products of(SparseColumns atoms, Kernels kernels, GramBudget budget) {
    return DenseProducts.suits(atoms)
        ? new DenseProducts(atoms, kernels, budget)
        : new SparseProducts(atoms, kernels, budget);
  }

  /** Drops every kept row. The budget calls this, and only while no thread is coding. */
  void forget() {
    for (int atom = 0; atom < preciseRows.length(); atom++) {
      preciseRows.setPlain(atom, null);
    }
  }

  /** Buffers for coding this many signals. */
  abstract Correlator correlator(int signals);

  /** A row of the Gram matrix, not to be changed. One that is not kept is put in {@code spare}. */
  abstract Row row(int atom, float[] spare, int from);

  /** One thread's screening picker, or null if none suits. */
  @Nullable Picker screening(Pursuit pursuit, int sparsity) {
    return null;
  }

  /** A row of the Gram matrix in doubles, not to be changed. */
  final double[] preciseRow(int atom) {
    double[] row = preciseRows.get(atom);
    if (row == null) {
      row = computePreciseRow(atom);
      if (keepPrecise && account.tryTake((long) Double.BYTES * row.length)) {
        preciseRows.set(atom, row);
      }
    }
    return row;
  }

  abstract double[] computePreciseRow(int atom);

  /** One signal's correlations in doubles. */
  double[] preciseCorrelations(float[] signals, int from) {
    int[] starts = atoms.starts();
    int[] indices = atoms.indices();
    float[] values = atoms.values();
    double[] correlations = new double[atoms.columns()];
    for (int j = 0; j < correlations.length; j++) {
      double sum = 0;
      for (int e = starts[j]; e < starts[j + 1]; e++) {
        sum += (double) values[e] * signals[from + indices[e]];
      }
      correlations[j] = sum;
    }
    return correlations;
  }
}
