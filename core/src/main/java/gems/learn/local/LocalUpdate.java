package gems.learn.local;

import gems.basis.LocalBasis;
import gems.coding.Coder;
import gems.data.Block;
import gems.data.Dataset;
import gems.data.Partitions;
import gems.data.Scope;
import gems.data.Shared;
import gems.learn.DictionaryUpdate;
import gems.learn.update.AtomSolver;
import gems.linalg.SparseColumns;
import gems.settings.LearningSettings;
import gems.settings.Settings;

/**
 * The update of local atoms: in one job the executors sum {@link LocalStatistics}, which are a few
 * times the size of the dictionary at most, and the driver runs a {@link LocalSweep}.
 */
public final class LocalUpdate implements DictionaryUpdate {
  /** Enough for all functions of the finest regions, whatever P is. */
  private static final int FEWEST_ROWS = 16;

  private final Shared<LocalBasis> basis;
  private final Shared<RegionRows> strongest;
  private final AtomSolver solver;
  private final Settings settings;

  /**
   * Reads the signals once, to choose the functions that each region's atoms may use.
   *
   * @param scope owns what the update shares
   */
  public LocalUpdate(
      LocalBasis basis, Dataset atNodes, Settings settings, AtomSolver solver, Scope scope) {
    this.basis = scope.share(atNodes.blocks(), basis);
    this.solver = solver;
    this.settings = settings;
    int rows = rowsOfRegion(basis.size(), settings.get(LearningSettings.ATOM_SPARSITY));
    strongest =
        scope.share(atNodes.blocks(), RegionRows.strongest(atNodes.blocks(), this.basis, rows));
  }

  /** The most functions from which the atoms of a region choose their P. */
  public static int rowsOfRegion(int size, int atomSparsity) {
    return (int) Math.min(size, Math.max(FEWEST_ROWS, 3L * atomSparsity));
  }

  @Override
  public SparseColumns initial(Dataset atNodes) {
    return FirstAtoms.draw(atNodes, basis, strongest, settings);
  }

  @Override
  public Outcome update(
      Partitions<Block> blocks, Partitions<SparseColumns> codes, Shared<Coder> coder, Scope scope) {
    Shared<LocalBasis> shared = basis;
    SparseColumns old = coder.get().atoms();
    Shared<RegionRows> rows = scope.share(blocks, strongest.get().including(basis.get(), old));
    LocalStatistics total =
        blocks
            .zip(
                codes,
                (block, own) ->
                    LocalStatistics.of(block, shared.get(), coder.get().atoms(), own, rows.get()))
            .reduce(LocalStatistics::merge);
    return new Outcome(
        new LocalSweep(basis.get(), old, total, rows.get(), solver).run(),
        total.squaredError(),
        total.signals());
  }
}
