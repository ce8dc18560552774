package gems.learn;

import gems.coding.Coder;
import gems.data.Block;
import gems.data.Dataset;
import gems.data.Partitions;
import gems.data.Scope;
import gems.data.Settings;
import gems.data.Shared;
import gems.linalg.SparseColumns;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The distributed atom update: executors sum {@link AtomStatistics}, and the driver sweeps the
 * atoms.
 *
 * <p>Where H is small, or the atoms are dense, one job returns all of it. Otherwise a first job
 * nominates each atom's 2P largest entries in each partition, and a second sums H exactly on the
 * winners and the present support. The driver then receives O(KP) numbers, and nothing of size N×K
 * exists anywhere.
 */
public final class SweepUpdate implements DictionaryUpdate {
  /** Up to this many entries, summed over partitions, shipping all of H beats a second job. */
  private static final long WHOLE_CELLS = Long.getLong("whole", 6_000_000);

  /** Beyond this many entries, summed over partitions, executors merge by runs of atoms. */
  private static final long DIRECT_CELLS = 1 << 23;

  private static final int COUPLINGS = Integer.getInteger("coup", 128);

  /** At most one atom in this many is replaced in an iteration. */
  private static final int REPLACEMENT_SHARE = Integer.getInteger("share", 16);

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
    AtomStatistics.Limits limits =
        new AtomStatistics.Limits(atomSparsity, COUPLINGS, atoms / REPLACEMENT_SHARE + 1);
    AtomStatistics total;
    if (size <= 9L * atomSparsity || (long) size * atoms * blocks.count() <= WHOLE_CELLS) {
      total =
          sum(
              blocks.zip(
                  codes,
                  (block, code) ->
                      AtomStatistics.of(block, coder.get().atoms(), code, null, limits)),
              size,
              limits);
    } else {
      Partitions<SparseColumns> kept = scope.cache(codes);
      Shared<SparseColumns> rows = scope.share(blocks, candidates(blocks, kept, coder));
      total =
          sum(
              blocks.zip(
                  kept,
                  (block, code) ->
                      AtomStatistics.of(block, coder.get().atoms(), code, rows.get(), limits)),
              3 * atomSparsity,
              limits);
    }
    return new Outcome(new Sweep(old, total, solver).run(), total.squaredError(), total.signals());
  }

  /** For each atom, ones on its support and on the rows that the partitions nominate most. */
  private SparseColumns candidates(
      Partitions<Block> blocks, Partitions<SparseColumns> codes, Shared<Coder> coder) {
    int count = 2 * atomSparsity;
    int columns = atoms;
    SparseColumns nominated =
        total(
            blocks.zip(
                codes,
                (block, code) -> AtomStatistics.nominate(block, coder.get().atoms(), code, count)),
            count,
            (part, parts) ->
                whole ->
                    whole.only(
                        (int) ((long) columns * part / parts),
                        (int) ((long) columns * (part + 1) / parts)),
            (first, second) ->
                first.plus(second).mapColumns((column, atom) -> column.largest(2 * count)));
    SparseColumns old = coder.get().atoms();
    return nominated.mapColumns(
        (column, atom) -> column.largest(count).pattern().plus(1, old.column(atom).pattern()));
  }

  private AtomStatistics sum(
      Partitions<AtomStatistics> parts, int rows, AtomStatistics.Limits limits) {
    return total(
        parts,
        rows + COUPLINGS,
        (part, count) -> whole -> whole.slice(part, count),
        (first, second) -> first.merge(second, limits));
  }

  /** Merges in a fixed order; large values meet in one shuffle, keyed by runs of atoms. */
  private <T> T total(
      Partitions<T> parts,
      int entriesPerAtom,
      Partitions.Join<Integer, Integer, UnaryOperator<T>> slicer,
      Partitions.Join<T, T, T> merge) {
    if (parts.count() <= 2
        || (long) entriesPerAtom * atoms * Math.min(parts.count(), Partitions.FAN_IN)
            <= DIRECT_CELLS) {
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
