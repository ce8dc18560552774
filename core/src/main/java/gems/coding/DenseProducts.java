package gems.coding;

import gems.linalg.Dense;
import gems.linalg.Kernels;
import gems.linalg.SparseColumns;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.concurrent.locks.ReentrantLock;

/**
 * Inner products with dense atoms, as K-SVD has them, by matrix products.
 *
 * <p>The Gram matrix is kept whatever the budget, until another coder needs its room, in bands of
 * rows. A band is made of square blocks, each the product of a lower with a higher band of atoms,
 * or a copy of its mirror image if that exists. A thread whose band is being computed by another
 * computes a different one meanwhile.
 */
final class DenseProducts extends Products {
  private static final int BAND = 512;
  private static final int BATCH = 512;

  /** Below this length the sparse kernels are as fast. */
  private static final int LEAST_ROWS = 128;

  private final float[] matrix;
  private final AtomicReferenceArray<float[]> bands;
  private final ReentrantLock[] locks;

  DenseProducts(SparseColumns atoms, Kernels kernels, GramBudget budget) {
    super(atoms, kernels, budget);
    boolean full = atoms.values().length == (long) atoms.rows() * atoms.columns();
    matrix = full ? atoms.values() : atoms.times(SparseColumns.identity(atoms.columns()));
    locks = new ReentrantLock[(atoms.columns() + BAND - 1) / BAND];
    Arrays.setAll(locks, band -> new ReentrantLock());
    bands = new AtomicReferenceArray<>(locks.length);
  }

  /** Whether the atoms are mostly non-zero, and their Gram matrix is not much larger than they. */
  static boolean suits(SparseColumns atoms) {
    long cells = (long) atoms.rows() * atoms.columns();
    return atoms.rows() >= LEAST_ROWS
        && 2L * atoms.values().length > cells
        && atoms.columns() <= Math.max(4096, 4L * atoms.rows());
  }

  @Override
  Row row(int atom, float[] spare, int from) {
    int band = atom / BAND;
    for (int i = 0; i < locks.length && bands.get(band) == null; i++) {
      int other = (band + i) % locks.length;
      if (locks[other].tryLock()) {
        fillAndUnlock(other);
      }
    }
    if (bands.get(band) == null) {
      locks[band].lock();
      fillAndUnlock(band);
    }
    return new Row(bands.get(band), atom % BAND * padded);
  }

  @Override
  void forget() {
    super.forget();
    for (int band = 0; band < locks.length; band++) {
      bands.set(band, null);
    }
  }

  private void fillAndUnlock(int band) {
    try {
      if (bands.get(band) == null) {
        account.take((long) Float.BYTES * height(band) * padded);
        bands.set(band, compute(band));
      }
    } finally {
      locks[band].unlock();
    }
  }

  private int height(int band) {
    return Math.min(BAND, atoms.columns() - band * BAND);
  }

  private float[] compute(int band) {
    int size = atoms.rows();
    float[] out = new float[height(band) * padded];
    float[] block = new float[height(0) * height(0)];
    for (int other = 0; other < locks.length; other++) {
      float[] mirror = bands.get(other);
      if (mirror != null) {
        place(mirror, band * BAND, 1, padded, band, other, out);
        continue;
      }
      int low = Math.min(band, other);
      int high = Math.max(band, other);
      Dense.product(
          matrix,
          low * BAND * size,
          matrix,
          high * BAND * size,
          true,
          block,
          height(low),
          height(high),
          size);
      place(
          block,
          0,
          band == low ? height(high) : 1,
          band == low ? 1 : height(high),
          band,
          other,
          out);
    }
    return out;
  }

  /** Copies a block, whose rows lie {@code down} and columns {@code across} apart, into a band. */
  private void place(
      float[] block, int from, int down, int across, int band, int other, float[] out) {
    for (int left = 0; left < height(other); left += 8) {
      int right = Math.min(left + 8, height(other));
      for (int i = 0; i < height(band); i++) {
        for (int j = left; j < right; j++) {
          out[i * padded + other * BAND + j] = block[from + i * down + j * across];
        }
      }
    }
  }

  @Override
  double[] computePreciseRow(int atom) {
    return preciseCorrelations(matrix, atom * atoms.rows());
  }

  /** Four atoms at a time, so that their sums overlap in the processor. */
  @Override
  double[] preciseCorrelations(float[] signals, int from) {
    int size = atoms.rows();
    int last = atoms.columns() - 1;
    double[] signal = new double[size];
    Arrays.setAll(signal, i -> signals[from + i]);
    double[] sums = new double[padded];
    for (int j = 0; j <= last; j += 4) {
      int first = j * size;
      int second = Math.min(j + 1, last) * size;
      int third = Math.min(j + 2, last) * size;
      int fourth = Math.min(j + 3, last) * size;
      double a = 0;
      double b = 0;
      double c = 0;
      double d = 0;
      for (int i = 0; i < size; i++) {
        a += signal[i] * matrix[first + i];
        b += signal[i] * matrix[second + i];
        c += signal[i] * matrix[third + i];
        d += signal[i] * matrix[fourth + i];
      }
      sums[j] = a;
      sums[j + 1] = b;
      sums[j + 2] = c;
      sums[j + 3] = d;
    }
    return Arrays.copyOf(sums, last + 1);
  }

  @Override
  Correlator correlator(int signals) {
    int columns = atoms.columns();
    float[] correlations = new float[Math.min(signals, BATCH) * columns];
    float[] one = new float[padded];
    return new Correlator() {
      @Override
      public int batch() {
        return BATCH;
      }

      @Override
      public void correlate(float[] values, int first, int count) {
        Dense.product(
            values,
            first * atoms.rows(),
            matrix,
            0,
            true,
            correlations,
            count,
            columns,
            atoms.rows());
      }

      @Override
      public Row of(int signal) {
        System.arraycopy(correlations, signal * columns, one, 0, columns);
        return new Row(one, 0);
      }
    };
  }
}
