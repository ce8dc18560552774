package gems.model;

import gems.basis.Basis;
import gems.linalg.SparseColumns;
import gems.linalg.SparseVector;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Moves atoms to another basis: A ← the P largest of Φ_newᵀ Φ_old A, a few columns at a time. */
public final class BasisChange {
  private static final int BATCH_CELLS = 1 << 22;

  private BasisChange() {}

  /**
   * The model's atoms in the new basis, at unit length.
   *
   * @param toNewNodes maps atoms at the old nodes, one after another, to the new nodes
   */
  public static SparseColumns atoms(
      Model model, Basis basis, int atomSparsity, UnaryOperator<float[]> toNewNodes) {
    SparseColumns old = model.atoms();
    int size = basis.size();
    int batch = Math.max(16, BATCH_CELLS / Math.max(size, old.rows()));
    SparseVector[] moved = new SparseVector[old.columns()];
    IntStream.range(0, (moved.length + batch - 1) / batch)
        .parallel()
        .forEach(
            part -> {
              int first = part * batch;
              int count = Math.min(batch, moved.length - first);
              float[] values =
                  basis.analyse(
                      toNewNodes.apply(
                          model.basis().synthesise(old.denseColumns(first, first + count))));
              for (int i = 0; i < count; i++) {
                SparseVector atom =
                    SparseVector.largestOf(values, i * size, size, atomSparsity).normalised();
                moved[first + i] =
                    atom.entries() > 0 ? atom : SparseVector.unit((first + i) % size);
              }
            });
    return SparseColumns.of(size, Arrays.asList(moved));
  }
}
