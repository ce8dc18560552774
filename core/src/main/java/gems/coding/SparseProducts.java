package gems.coding;

import static gems.linalg.Kernels.ORIGIN;
import static gems.linalg.Kernels.TILE;
import static gems.linalg.Kernels.WIDTH;

import gems.linalg.Kernels;
import gems.linalg.Panels;
import gems.linalg.Screen;
import gems.linalg.SparseColumns;
import gems.linalg.Workspace;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Inner products with sparse atoms.
 *
 * <p>Signals are interleaved, so that a non-zero of A costs one multiply-add per vector of signals.
 * Row j of the Gram matrix is the sum of the P rows of A that atom j uses. The coarse basis
 * functions, which many atoms share, are held as dense rows and added as vectors; the others are
 * scattered.
 */
final class SparseProducts extends Products {
  /** A row of A is held dense if one atom in this many uses it. */
  private static final int DENSE_SHARE = 16;

  /** With fewer atoms, the caches hold enough of the floats that a screen gains nothing. */
  private static final int FEWEST_TO_SCREEN = 4096;

  /** A look at one atom must cost far less than a pass over all of them. */
  private static final int ATOMS_PER_ENTRY = 32;

  /** A screen's numbers reach just past 1, so atoms may not be longer. */
  private static final double LONGEST = 1.001;

  private static final Workspace PANELS = new Workspace();

  /** The most entries in one atom. */
  final int mostEntries;

  private final SparseColumns byRow;
  private final float[][] denseRows;
  private final boolean screened;
  private final KeptRows packed;
  private final KeptRows kept;

  SparseProducts(SparseColumns atoms, Kernels kernels, GramBudget budget) {
    super(atoms, kernels, budget);
    mostEntries = IntStream.range(0, atoms.columns()).map(atoms::entries).max().orElse(0);
    byRow = atoms.transposed();
    denseRows = new float[atoms.rows()][];
    for (int row = 0; row < atoms.rows(); row++) {
      if (byRow.starts()[row + 1] - byRow.starts()[row] >= padded / DENSE_SHARE) {
        denseRows[row] = new float[padded];
        byRow.addColumn(row, 1, denseRows[row], 0);
      }
    }
    screened =
        suitsScreen(atoms.columns(), mostEntries)
            && Screen.suits(kernels)
            && Arrays.stream(diagonal).allMatch(length -> length <= LONGEST);
    packed = new KeptRows(atoms.columns(), padded / 2, budget.bytes, account);
    kept = new KeptRows(atoms.columns(), padded, budget.bytes, account);
  }

  @Override
  void forget() {
    super.forget();
    packed.forget();
    kept.forget();
  }

  /** Whether so many atoms, of at most so many entries, gain from a screen. */
  static boolean suitsScreen(int atoms, int entries) {
    return atoms >= FEWEST_TO_SCREEN && entries <= atoms / ATOMS_PER_ENTRY;
  }

  @Override
  @Nullable Picker screening(Pursuit pursuit, int sparsity) {
    return screened && sparsity <= PickedAtoms.MOST
        ? new ScreeningPicker(this, pursuit, sparsity)
        : null;
  }

  @Override
  Row row(int atom, float[] spare, int from) {
    return kept.get(atom, spare, from, row -> compute(atom, row));
  }

  /** A row as a screen packs it, not to be changed. {@code spare} has room for a row of floats. */
  Row packedRow(int atom, Screen screen, float[] spare) {
    return packed.get(
        atom,
        spare,
        0,
        row -> {
          compute(atom, new Row(spare, 0));
          screen.pack(spare, row.values(), row.from());
        });
  }

  private void compute(int atom, Row out) {
    int from = atoms.starts()[atom];
    int to = atoms.starts()[atom + 1];
    float[] weights = new float[to - from];
    float[][] rows = new float[to - from][];
    int count = 0;
    for (int e = from; e < to; e++) {
      if (denseRows[atoms.indices()[e]] != null) {
        weights[count] = atoms.values()[e];
        rows[count++] = denseRows[atoms.indices()[e]];
      }
    }
    kernels.combine(weights, rows, count, out.values(), out.from(), padded);
    for (int e = from; e < to; e++) {
      if (denseRows[atoms.indices()[e]] == null) {
        byRow.addColumn(atoms.indices()[e], atoms.values()[e], out.values(), out.from());
      }
    }
  }

  @Override
  double[] computePreciseRow(int atom) {
    double[] out = new double[atoms.columns()];
    for (int e = atoms.starts()[atom]; e < atoms.starts()[atom + 1]; e++) {
      int row = atoms.indices()[e];
      double weight = atoms.values()[e];
      for (int f = byRow.starts()[row]; f < byRow.starts()[row + 1]; f++) {
        out[byRow.indices()[f]] += weight * byRow.values()[f];
      }
    }
    return out;
  }

  @Override
  Correlator correlator(int signals) {
    // The extra cache line keeps the signals' rows from competing for the same cache sets.
    int stride = padded + 16;
    float[] panel = PANELS.floats(ORIGIN + Math.multiplyExact(atoms.rows(), WIDTH));
    float[] products = new float[ORIGIN + TILE * WIDTH];
    float[] correlations = new float[Math.multiplyExact(Math.min(signals, WIDTH), stride)];
    return new Correlator() {
      @Override
      public int batch() {
        return WIDTH;
      }

      @Override
      public void correlate(float[] values, int first, int count) {
        Panels.pack(values, first * atoms.rows(), atoms.rows(), atoms.rows(), count, panel);
        for (int atom = 0; atom < atoms.columns(); atom += TILE) {
          int length = Math.min(TILE, atoms.columns() - atom);
          kernels.sparseTimesPanel(atoms, atom, atom + length, panel, products);
          Panels.unpack(products, length, count, correlations, atom, stride);
        }
      }

      @Override
      public Row of(int signal) {
        return new Row(correlations, signal * stride);
      }
    };
  }
}
