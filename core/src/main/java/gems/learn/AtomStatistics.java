package gems.learn;

import gems.data.Block;
import gems.linalg.Dense;
import gems.linalg.Largest;
import gems.linalg.SparseColumns;
import gems.linalg.SparseVector;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the driver needs to update the atoms, summed over signals. With R the residual and X the
 * codes, these are H = R·Xᵀ and C = X·Xᵀ.
 *
 * @param correlations H, a column an atom, on its candidate rows; empty for an unused atom
 * @param couplings C, a column an atom, cut to its strongest entries, which include the diagonal
 * @param worst the worst represented signals, as replacements for idle atoms, worst first
 */
record AtomStatistics(
    SparseColumns correlations,
    SparseColumns couplings,
    List<Replacement> worst,
    double squaredError,
    long signals)
    implements Serializable {

  /** A would-be atom from a signal with this squared residual. */
  record Replacement(long id, double energy, SparseVector atom) implements Serializable {}

  /** The statistics of one block, with H on the rows of {@code candidates}, or else on all rows. */
  static AtomStatistics of(
      Block block,
      SparseColumns atoms,
      SparseColumns codes,
      @Nullable SparseColumns candidates,
      Limits limits) {
    Residuals residuals = Residuals.of(block, atoms, codes);
    SparseColumns users = codes.transposed();
    List<Replacement> worst = new ArrayList<>();
    for (int row :
        Largest.positions(residuals.energies(), 0, block.count(), limits.replacements())) {
      SparseVector atom =
          SparseVector.largestOf(
              Boolean.getBoolean("resid") ? residuals.values() : block.values(),
              row * block.size(),
              block.size(),
              limits.atomSparsity());
      worst.add(new Replacement(block.ids()[row], residuals.energies()[row], atom.normalised()));
    }
    return new AtomStatistics(
        candidates == null
            ? allRows(residuals.values(), users, block.size())
            : onRows(residuals.values(), users, candidates),
        couplings(codes, users, limits.couplings()),
        ranked(worst.stream(), limits),
        residuals.total(),
        block.count());
  }

  /** The largest entries of each column of one block's H, from which candidates are chosen. */
  static SparseColumns nominate(Block block, SparseColumns atoms, SparseColumns codes, int count) {
    float[] residuals = Residuals.of(block, atoms, codes).values();
    SparseColumns users = codes.transposed();
    float[] column = new float[block.size()];
    List<SparseVector> columns = new ArrayList<>();
    for (int atom = 0; atom < atoms.columns(); atom++) {
      if (users.entries(atom) == 0) {
        columns.add(SparseVector.ZERO);
      } else {
        Arrays.fill(column, 0);
        addResiduals(residuals, users, atom, column, 0, column.length);
        columns.add(SparseVector.largestOf(column, 0, column.length, count));
      }
    }
    return SparseColumns.of(block.size(), columns);
  }

  /** How much is kept: entries per atom of A and of C, and replacements in all. */
  record Limits(int atomSparsity, int couplings, int replacements) implements Serializable {}

  AtomStatistics merge(AtomStatistics other, Limits limits) {
    return new AtomStatistics(
        correlations.plus(other.correlations),
        cut(couplings.plus(other.couplings), limits.couplings()),
        ranked(Stream.concat(worst.stream(), other.worst.stream()), limits),
        squaredError + other.squaredError,
        signals + other.signals);
  }

  /** One of several runs of atoms; the merge of all runs is the whole. */
  AtomStatistics slice(int part, int parts) {
    int from = (int) ((long) couplings.columns() * part / parts);
    int to = (int) ((long) couplings.columns() * (part + 1) / parts);
    return new AtomStatistics(
        correlations.only(from, to),
        couplings.only(from, to),
        part == 0 ? worst : List.of(),
        part == 0 ? squaredError : 0,
        part == 0 ? signals : 0);
  }

  private static List<Replacement> ranked(Stream<Replacement> all, Limits limits) {
    return all.sorted(
            Comparator.comparingDouble(Replacement::energy)
                .reversed()
                .thenComparingLong(Replacement::id))
        .limit(limits.replacements())
        .toList();
  }

  private static SparseColumns allRows(float[] residuals, SparseColumns users, int size) {
    int[] starts = new int[users.columns() + 1];
    for (int atom = 0; atom < users.columns(); atom++) {
      starts[atom + 1] = starts[atom] + (users.entries(atom) > 0 ? size : 0);
    }
    float[] values = new float[starts[users.columns()]];
    for (int atom = 0; atom < users.columns(); atom++) {
      addResiduals(residuals, users, atom, values, starts[atom], size);
    }
    return new SparseColumns(size, starts, SparseColumns.cycle(size, values.length), values);
  }

  private static void addResiduals(
      float[] residuals, SparseColumns users, int atom, float[] sums, int offset, int size) {
    for (int e = users.starts()[atom]; e < users.starts()[atom + 1]; e++) {
      Dense.axpy(users.values()[e], residuals, users.indices()[e] * size, sums, offset, size);
    }
  }

  private static SparseColumns onRows(
      float[] residuals, SparseColumns users, SparseColumns candidates) {
    List<SparseVector> columns = new ArrayList<>();
    for (int atom = 0; atom < users.columns(); atom++) {
      SparseVector column =
          users.entries(atom) == 0 ? SparseVector.ZERO : candidates.column(atom).times(0);
      for (int e = users.starts()[atom]; e < users.starts()[atom + 1]; e++) {
        int offset = users.indices()[e] * candidates.rows();
        double weight = users.values()[e];
        for (int i = 0; i < column.entries(); i++) {
          column.values()[i] += weight * residuals[offset + column.indices()[i]];
        }
      }
      columns.add(column);
    }
    return SparseColumns.of(candidates.rows(), columns);
  }

  private static SparseColumns couplings(SparseColumns codes, SparseColumns users, int limit) {
    double[] sums = new double[codes.rows()];
    BitSet touched = new BitSet(sums.length);
    List<SparseVector> columns = new ArrayList<>();
    for (int atom = 0; atom < sums.length; atom++) {
      for (int e = users.starts()[atom]; e < users.starts()[atom + 1]; e++) {
        int signal = users.indices()[e];
        for (int k = codes.starts()[signal]; k < codes.starts()[signal + 1]; k++) {
          sums[codes.indices()[k]] += (double) users.values()[e] * codes.values()[k];
          touched.set(codes.indices()[k]);
        }
      }
      int[] others = new int[touched.cardinality()];
      double[] values = new double[others.length];
      for (int i = 0, other = touched.nextSetBit(0);
          other >= 0;
          other = touched.nextSetBit(other + 1), i++) {
        others[i] = other;
        values[i] = sums[other];
        sums[other] = 0;
      }
      touched.clear();
      columns.add(strongest(new SparseVector(others, values), atom, limit));
    }
    return SparseColumns.of(sums.length, columns);
  }

  private static SparseColumns cut(SparseColumns couplings, int limit) {
    return couplings.mapColumns((column, atom) -> strongest(column, atom, limit));
  }

  private static SparseVector strongest(SparseVector column, int atom, int limit) {
    SparseVector kept = column.largest(limit);
    return kept.at(atom) != 0 || column.at(atom) == 0
        ? kept
        : kept.plus(column.at(atom), SparseVector.unit(atom));
  }
}
