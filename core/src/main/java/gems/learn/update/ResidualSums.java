package gems.learn.update;

import gems.linalg.Dense;
import gems.linalg.Kernels;
import gems.linalg.SparseColumns;
import gems.linalg.SparseVector;
import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * H = R·Xᵀ, a column an atom, on the candidate rows or on all rows. Whoever reads it knows the
 * candidates, so no row numbers are held or sent. An unused atom's column is empty. Full columns
 * are padded to whole cache lines.
 *
 * @param starts where each column begins, and then the length of {@code values}
 */
record ResidualSums(int rows, int[] starts, float[] values) implements Serializable {
  /** Zeros, with room for the atoms that have users. */
  static ResidualSums zero(int rows, SparseColumns users, @Nullable CandidateRows candidates) {
    int[] starts = new int[users.columns() + 1];
    starts[0] = Kernels.ORIGIN;
    for (int atom = 0; atom < users.columns(); atom++) {
      int length = candidates == null ? padded(rows) : candidates.count(atom);
      starts[atom + 1] = Math.addExact(starts[atom], users.entries(atom) > 0 ? length : 0);
    }
    return new ResidualSums(rows, starts, new float[starts[users.columns()]]);
  }

  static int padded(int rows) {
    return (rows + 15) & -16;
  }

  /** Adds a signal's residual, of {@link #padded} length, to the columns of its code's atoms. */
  void add(SparseColumns codes, int signal, float[] residual, @Nullable CandidateRows candidates) {
    int first = codes.starts()[signal];
    int count = codes.entries(signal);
    if (candidates != null) {
      for (int e = first; e < first + count; e++) {
        add(codes.indices()[e], codes.values()[e], residual, candidates);
      }
      return;
    }
    int[] columns = new int[count];
    for (int i = 0; i < count; i++) {
      columns[i] = starts[codes.indices()[first + i]];
    }
    Kernels.best()
        .addToEach(codes.values(), first, residual, values, columns, count, residual.length);
  }

  private void add(int atom, float weight, float[] residual, CandidateRows candidates) {
    int from = starts[atom];
    int[] indices = candidates.rows();
    int shift = candidates.starts()[atom] - from;
    for (int i = from, end = starts[atom + 1]; i < end; i++) {
      values[i] += weight * residual[indices[shift + i]];
    }
  }

  /** The sum. This one's numbers are reused where they can be. */
  ResidualSums plus(ResidualSums other) {
    int atoms = starts.length - 1;
    int[] wider = new int[starts.length];
    wider[0] = starts[0];
    for (int atom = 0; atom < atoms; atom++) {
      wider[atom + 1] = Math.addExact(wider[atom], Math.max(entries(atom), other.entries(atom)));
    }
    float[] sums = wider[atoms] == values.length ? values : new float[wider[atoms]];
    for (int atom = 0; atom < atoms; atom++) {
      if (sums != values) {
        System.arraycopy(values, starts[atom], sums, wider[atom], entries(atom));
      }
      Dense.axpy(1, other.values, other.starts[atom], sums, wider[atom], other.entries(atom));
    }
    return new ResidualSums(rows, wider, sums);
  }

  /** Keeps one run of columns; the others are empty. */
  ResidualSums only(int from, int to) {
    int[] kept = new int[starts.length];
    Arrays.setAll(kept, atom -> starts[Math.max(from, Math.min(to, atom))] - starts[from]);
    return new ResidualSums(rows, kept, Arrays.copyOfRange(values, starts[from], starts[to]));
  }

  /** A copy of a used atom's column, whose rows are {@code indices}. */
  SparseVector column(int atom, int[] indices) {
    double[] copy = new double[indices.length];
    int from = starts[atom];
    for (int i = 0; i < copy.length; i++) {
      copy[i] = values[from + i];
    }
    return new SparseVector(indices, copy);
  }

  private int entries(int atom) {
    return starts[atom + 1] - starts[atom];
  }
}
