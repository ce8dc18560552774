package gems.learn.update;

import gems.coding.Residuals;
import gems.data.Block;
import gems.linalg.Largest;
import gems.linalg.SparseColumns;
import gems.linalg.SparseVector;
import gems.linalg.StrongestColumns;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the driver needs to update the atoms, summed over signals. With R the residual and X the
 * codes, these are H = R·Xᵀ and C = X·Xᵀ.
 *
 * @param correlations H, on the candidate rows
 * @param couplings C, a column an atom, cut to its strongest entries, which include the diagonal
 * @param worst the worst represented signals, as replacements for idle atoms, worst first
 */
record AtomStatistics(
    ResidualSums correlations,
    SparseColumns couplings,
    List<Replacement> worst,
    double squaredError,
    long signals)
    implements Serializable {

  /** A would-be atom from a signal with this squared residual. */
  record Replacement(long id, double energy, SparseVector atom) implements Serializable {}

  /** The statistics of one block, with H on the rows of {@code candidates}, or else on all rows. */
  static AtomStatistics of(Residuals residuals, @Nullable CandidateRows candidates, Limits limits) {
    Block block = residuals.block();
    SparseColumns codes = residuals.codes();
    SparseColumns users = codes.transposed();
    ResidualSums sums = ResidualSums.zero(block.size(), users, candidates);
    float[] residual = new float[ResidualSums.padded(block.size())];
    float[] energies = new float[block.count()];
    double squaredError = 0;
    for (int signal = 0; signal < energies.length; signal++) {
      energies[signal] = residuals.of(signal, residual);
      squaredError += energies[signal];
      sums.add(codes, signal, residual, candidates);
    }
    List<Replacement> worst = new ArrayList<>();
    for (int row : Largest.positions(energies, 0, energies.length, limits.replacements())) {
      SparseVector atom =
          SparseVector.largestOf(
              block.values(), row * block.size(), block.size(), limits.atomSparsity());
      worst.add(new Replacement(block.ids()[row], energies[row], atom.normalised()));
    }
    return new AtomStatistics(
        sums,
        Couplings.of(codes, users, limits.couplings()),
        ranked(worst.stream(), limits),
        squaredError,
        block.count());
  }

  /** How much is kept: entries per atom of A and of C, and replacements in all. */
  record Limits(int atomSparsity, int couplings, int replacements) implements Serializable {}

  /** The sum, which may reuse the arrays of this one. */
  AtomStatistics merge(AtomStatistics other, Limits limits) {
    return new AtomStatistics(
        correlations.plus(other.correlations),
        StrongestColumns.sum(couplings, other.couplings, limits.couplings(), true),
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
}
