package gems.learn.update;

import gems.coding.Coder;
import gems.coding.Residuals;
import gems.data.Block;
import gems.data.Dataset;
import gems.data.Partitions;
import gems.data.Scope;
import gems.data.Shared;
import gems.learn.DictionaryUpdate;
import gems.linalg.SparseColumns;
import gems.settings.LearningSettings;
import gems.settings.Settings;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The distributed atom update: executors sum {@link AtomStatistics}, and the driver sweeps the
 * atoms.
 *
 * <p>Where H is small, or the atoms are dense, one job returns all of it. Otherwise a first job
 * finds, by a {@link CandidateSearch}, 2P promising rows for each atom, and a second sums H exactly
 * on those and the present support. The driver then receives O(KP) numbers, and nothing of size N×K
 * exists anywhere.
 */
public final class SweepUpdate implements DictionaryUpdate {
  /** Up to this many entries, summed over partitions, shipping all of H beats a second job. */
  private static final long WHOLE_CELLS = 6_000_000;

  /** So it does for an H of at most this size, a quarter of a full block, in few partitions. */
  private static final long SMALL_CELLS = 1 << 21;

  private static final long SMALL_CELLS_IN_ALL = 1 << 28;

  /** Beyond this many bytes, summed over partitions, executors merge by runs of atoms. */
  private static final long DIRECT_BYTES = 1 << 27;

  private static final int FEWEST_COUPLINGS = 32;
  private static final int MOST_COUPLINGS = 128;

  /** At most one atom in this many is replaced in an iteration. */
  private static final int REPLACEMENT_SHARE = 16;

  private final int atoms;
  private final int atomSparsity;
  private final AtomSolver solver;
  private final long seed;

  /** An update for K atoms of P entries. */
  public SweepUpdate(Settings settings, AtomSolver solver) {
    this.atoms = settings.get(LearningSettings.ATOMS);
    this.atomSparsity = settings.get(LearningSettings.ATOM_SPARSITY);
    this.seed = settings.get(LearningSettings.SEED);
    this.solver = solver;
  }

  @Override
  public SparseColumns initial(Dataset coefficients) {
    return InitialAtoms.draw(coefficients, atoms, atomSparsity, seed);
  }

  @Override
  public Outcome update(
      Partitions<Block> blocks, Partitions<SparseColumns> codes, Shared<Coder> coder, Scope scope) {
    SparseColumns old = coder.get().atoms();
    int size = old.rows();
    int couplings = couplings(atomSparsity, blocks.count());
    AtomStatistics.Limits limits =
        new AtomStatistics.Limits(atomSparsity, couplings, atoms / REPLACEMENT_SHARE + 1);
    boolean whole = sendsWholeH(size, atoms, atomSparsity, blocks.count());
    Partitions<SparseColumns> kept = whole ? codes : scope.cache(codes);
    Shared<CandidateRows> rows =
        whole ? null : scope.share(blocks, candidates(blocks, kept, coder));
    AtomStatistics total =
        total(
            blocks.zip(
                kept,
                (block, code) ->
                    AtomStatistics.of(
                        new Residuals(block, coder.get().atoms(), code),
                        rows == null ? null : rows.get(),
                        limits)),
            (whole ? size : 3L * atomSparsity) * Float.BYTES + couplings * 8L,
            (part, count) -> all -> all.slice(part, count),
            (first, second) -> first.merge(second, limits));
    Sweep sweep = new Sweep(old, total, rows == null ? null : rows.get(), solver);
    return new Outcome(sweep.run(), total.squaredError(), total.signals());
  }

  /**
   * The entries kept in a column of C. Every partition pays for them, so many keep only about P.
   */
  public static int couplings(int atomSparsity, int partitions) {
    return partitions <= 2
        ? MOST_COUPLINGS
        : Math.max(FEWEST_COUPLINGS, Math.min(MOST_COUPLINGS, atomSparsity));
  }

  /** The numbers in which a used atom's rows are nominated. */
  public static int seats(int size, int atomSparsity) {
    return CandidateSearch.seats(size, 2 * atomSparsity);
  }

  /** Whether one job returns all of H, or else rows are nominated first. */
  public static boolean sendsWholeH(int size, int atoms, int atomSparsity, int partitions) {
    long cells = (long) size * atoms;
    return size <= 9L * atomSparsity
        || cells * partitions <= (cells <= SMALL_CELLS ? SMALL_CELLS_IN_ALL : WHOLE_CELLS);
  }

  /** For each atom, entries on its support and on the rows that the partitions nominate most. */
  private CandidateRows candidates(
      Partitions<Block> blocks, Partitions<SparseColumns> codes, Shared<Coder> coder) {
    int count = 2 * atomSparsity;
    SparseColumns old = coder.get().atoms();
    return total(
            blocks.zip(
                codes,
                (block, code) ->
                    CandidateSearch.of(new Residuals(block, coder.get().atoms(), code), count)),
            (long) Float.BYTES * seats(old.rows(), atomSparsity),
            (part, parts) -> all -> all.slice(part, parts),
            CandidateSearch::merge)
        .candidates(old, count);
  }

  /** Merges in a fixed order; large values meet in one shuffle, keyed by runs of atoms. */
  private <T> T total(
      Partitions<T> parts,
      long bytesPerAtom,
      Partitions.Join<Integer, Integer, UnaryOperator<T>> slicer,
      Partitions.Join<T, T, T> merge) {
    if (parts.count() <= 2
        || bytesPerAtom * atoms * Math.min(parts.count(), Partitions.FAN_IN) <= DIRECT_BYTES) {
      return parts.reduce(merge);
    }
    int runs = Math.min(parts.count(), 8);
    return parts
        .<T>exchange(
            runs,
            (partition, whole) ->
                IntStream.range(0, runs)
                    .boxed()
                    .collect(
                        Collectors.toMap(run -> run, run -> slicer.apply(run, runs).apply(whole))))
        .map((run, slices) -> slices.stream().reduce(merge::apply).orElseThrow())
        .reduce(merge);
  }
}
