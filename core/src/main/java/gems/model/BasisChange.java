package gems.model;

import gems.basis.Basis;
import gems.basis.LocalBasis;
import gems.linalg.SparseColumns;
import gems.linalg.SparseVector;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Moves atoms to another basis: A ← the P largest of Φ_newᵀ Φ_old A, a few columns at a time. */
public final class BasisChange {
  private static final int BATCH_CELLS = 1 << 22;

  private BasisChange() {}

  /**
   * The model's atoms in the new basis, at unit length. A column is empty where the earlier model
   * has no atom for it, and the learning loop draws those.
   *
   * @param count K, which a local basis knows already
   * @param toNewNodes a column for each old node: what it gives to each new one
   */
  public static SparseColumns atoms(
      Model model, Basis basis, int count, int atomSparsity, SparseColumns toNewNodes) {
    if (basis instanceof LocalBasis local) {
      return new Rehousing(local, atomSparsity, toNewNodes).atomsOf(model);
    }
    SparseColumns old = model.atoms();
    int size = basis.size();
    int batch = Math.max(16, BATCH_CELLS / Math.max(size, old.rows()));
    int kept = Math.min(count, old.columns());
    SparseVector[] moved = new SparseVector[count];
    Arrays.fill(moved, SparseVector.ZERO);
    IntStream.range(0, (kept + batch - 1) / batch)
        .parallel()
        .forEach(
            part -> {
              int first = part * batch;
              int end = Math.min(kept, first + batch);
              float[] atOldNodes = model.basis().synthesise(old.denseColumns(first, end));
              float[] values =
                  basis.analyse(
                      toNewNodes.times(SparseColumns.dense(toNewNodes.columns(), atOldNodes)));
              for (int atom = first; atom < end; atom++) {
                SparseVector cut =
                    SparseVector.largestOf(values, (atom - first) * size, size, atomSparsity);
                moved[atom] = cut.norm() > 0 ? cut.normalised() : SparseVector.unit(atom % size);
              }
            });
    return SparseColumns.of(size, Arrays.asList(moved));
  }
}
