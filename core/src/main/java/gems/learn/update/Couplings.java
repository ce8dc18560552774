package gems.learn.update;

import gems.linalg.Largest;
import gems.linalg.SparseColumns;
import java.util.Arrays;

/**
 * C = X·Xᵀ for one block, a column at a time, cut to each column's strongest entries and its
 * diagonal. Only the entries that are kept are put in order.
 */
final class Couplings {
  private final SparseColumns codes;
  private final double[] sums;

  /** For each atom, one more than the last column in which it had an entry. */
  private final int[] lastMet;

  /** The atoms of the current column, as they were met, and their entries. */
  private final int[] met;

  private final float[] entries;
  private final long[] kept;
  private final int[] keptBefore;
  private int count;

  private Couplings(SparseColumns codes) {
    this.codes = codes;
    int atoms = codes.rows();
    sums = new double[atoms];
    lastMet = new int[atoms];
    met = new int[atoms + 1];
    entries = new float[atoms];
    kept = new long[(atoms + 63) / 64];
    keptBefore = new int[kept.length];
  }

  /**
   * The couplings, with at most {@code limit} entries in a column.
   *
   * @param users Xᵀ
   */
  static SparseColumns of(SparseColumns codes, SparseColumns users, int limit) {
    int atoms = codes.rows();
    long pairs = 0;
    for (int signal = 0; signal < codes.columns(); signal++) {
      pairs += (long) codes.entries(signal) * codes.entries(signal);
    }
    int[] starts = new int[atoms + 1];
    int[] indices = new int[Math.toIntExact(Math.min(pairs, (long) atoms * limit))];
    float[] values = new float[indices.length];
    Couplings column = new Couplings(codes);
    for (int atom = 0; atom < atoms; atom++) {
      starts[atom + 1] = starts[atom];
      if (users.entries(atom) > 0) {
        column.sum(atom, users);
        starts[atom + 1] += column.keep(limit, indices, values, starts[atom]);
      }
    }
    return new SparseColumns(
        atoms, starts, Arrays.copyOf(indices, starts[atoms]), Arrays.copyOf(values, starts[atoms]));
  }

  /** Sums a column. Its own atom comes first. */
  private void sum(int atom, SparseColumns users) {
    int stamp = atom + 1;
    met[0] = atom;
    lastMet[atom] = stamp;
    int found = 1;
    for (int use = users.starts()[atom]; use < users.starts()[atom + 1]; use++) {
      int signal = users.indices()[use];
      double weight = users.values()[use];
      for (int e = codes.starts()[signal], end = codes.starts()[signal + 1]; e < end; e++) {
        int other = codes.indices()[e];
        sums[other] += weight * codes.values()[e];
        met[found] = other;
        found += (lastMet[other] - stamp) >>> 31;
        lastMet[other] = stamp;
      }
    }
    count = found;
    for (int i = 0; i < found; i++) {
      entries[i] = (float) sums[met[i]];
      sums[met[i]] = 0;
    }
  }

  /** Stores the strongest entries in the order of their rows, and returns their number. */
  private int keep(int limit, int[] indices, float[] values, int to) {
    float diagonal = entries[0];
    entries[0] = Float.POSITIVE_INFINITY;
    int[] strongest = Largest.positions(entries, 0, count, limit);
    entries[0] = diagonal;
    for (int i : strongest) {
      kept[met[i] >>> 6] |= 1L << met[i];
    }
    for (int word = 1, before = 0; word < kept.length; word++) {
      before += Long.bitCount(kept[word - 1]);
      keptBefore[word] = before;
    }
    for (int i : strongest) {
      int row = met[i];
      int at = to + keptBefore[row >>> 6] + Long.bitCount(kept[row >>> 6] & ((1L << row) - 1));
      indices[at] = row;
      values[at] = entries[i];
    }
    Arrays.fill(kept, 0);
    return strongest.length;
  }
}
