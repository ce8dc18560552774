package gems.coding;

import static gems.linalg.Kernels.ORIGIN;
import static gems.linalg.Kernels.TILE;
import static gems.linalg.Kernels.WIDTH;

import gems.linalg.Dense;
import gems.linalg.Kernels;
import gems.linalg.SparseColumns;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * Inner products with sparse atoms.
 *
 * <p>Signals are interleaved, so that a non-zero of A costs one multiply-add per vector of signals.
 * Row j of the Gram matrix is the sum of the P rows of A that atom j uses. The coarse basis
 * functions, which many atoms share, are held as dense rows and added as vectors; the others are
 * scattered. Kept rows fill large slabs, which the garbage collector does not copy.
 */
final class SparseProducts extends Products {
  /** A row of A is held dense if one atom in this many uses it. */
  private static final int DENSE_SHARE = 16;

  /** Rows are kept only if one in this many fits: fewer would seldom be read again. */
  private static final int KEPT_SHARE = 4;

  /** Just under 16 MB, so that a slab with its header fills whole regions of the heap. */
  private static final int SLAB = (1 << 22) - 64;

  private final SparseColumns byRow;
  private final float[][] denseRows;
  private final AtomicReferenceArray<Row> kept;
  private volatile int room;
  private float[] slab = new float[0];
  private int slabUsed;

  SparseProducts(SparseColumns atoms, Kernels kernels, long budget) {
    super(atoms, kernels, budget);
    byRow = atoms.transposed();
    denseRows = new float[atoms.rows()][];
    for (int row = 0; row < atoms.rows(); row++) {
      if (byRow.starts()[row + 1] - byRow.starts()[row] >= padded / DENSE_SHARE) {
        denseRows[row] = new float[padded];
        byRow.addColumn(row, 1, denseRows[row], 0);
      }
    }
    kept = new AtomicReferenceArray<>(atoms.columns());
    long fitting = budget / ((long) Float.BYTES * padded);
    room = fitting * KEPT_SHARE < atoms.columns() ? 0 : (int) Math.min(fitting, atoms.columns());
  }

  @Override
  Row row(int atom, float[] spare, int from) {
    Row row = kept.get(atom);
    if (row != null) {
      return row;
    }
    Row place = room > 0 ? reserve() : null;
    row = place == null ? new Row(spare, from) : place;
    compute(atom, row);
    if (place != null) {
      kept.set(atom, place);
    }
    return row;
  }

  private synchronized @Nullable Row reserve() {
    if (room == 0) {
      return null;
    }
    if (slabUsed + padded > slab.length) {
      slab =
          new float[(int) Math.min(Math.max(SLAB, ORIGIN + padded), ORIGIN + (long) room * padded)];
      slabUsed = ORIGIN;
    }
    room--;
    slabUsed += padded;
    return new Row(slab, slabUsed - padded);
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
    float[] panel = new float[ORIGIN + Math.multiplyExact(atoms.rows(), WIDTH)];
    float[] products = new float[ORIGIN + TILE * WIDTH];
    float[] correlations = new float[Math.multiplyExact(Math.min(signals, WIDTH), stride)];
    return new Correlator() {
      @Override
      public int batch() {
        return WIDTH;
      }

      @Override
      public void correlate(float[] values, int first, int count) {
        Dense.pack(values, first * atoms.rows(), 1, atoms.rows(), atoms.rows(), count, panel);
        for (int atom = 0; atom < atoms.columns(); atom += TILE) {
          int length = Math.min(TILE, atoms.columns() - atom);
          kernels.sparseTimesPanel(atoms, atom, atom + length, panel, products);
          for (int signal = 0; signal < count; signal++) {
            unpack(products, signal, correlations, signal * stride + atom, length);
          }
        }
      }

      @Override
      public Row of(int signal) {
        return new Row(correlations, signal * stride);
      }
    };
  }

  private static void unpack(float[] panel, int vector, float[] out, int from, int length) {
    for (int i = 0; i < length; i++) {
      out[from + i] = panel[ORIGIN + i * WIDTH + vector];
    }
  }
}
