package gems.learn.update;

import static gems.linalg.Kernels.ORIGIN;
import static gems.linalg.Kernels.WIDTH;

import gems.coding.Residuals;
import gems.data.Block;
import gems.linalg.Panels;
import gems.linalg.SparseColumns;
import gems.linalg.Workspace;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/** A block's residuals on a few rows at a time, as a panel whose vectors are those rows. */
final class ResidualPanels {
  private static final Workspace PANELS = new Workspace();

  private final Block block;
  private final int[] used;
  private final SparseColumns users;
  private final SparseColumns byRow;
  private final float[] panel;

  ResidualPanels(Residuals residuals) {
    block = residuals.block();
    SparseColumns all = residuals.codes().transposed();
    // In this order the processor can predict the lengths of loops over an atom's users.
    used =
        IntStream.range(0, all.columns())
            .filter(atom -> all.entries(atom) > 0)
            .boxed()
            .sorted(Comparator.comparingInt(all::entries))
            .mapToInt(atom -> atom)
            .toArray();
    users = all.columns(used);
    byRow = residuals.atoms().columns(used).transposed();
    panel = PANELS.floats(ORIGIN + Math.multiplyExact(block.count(), WIDTH));
  }

  /** The atoms that the block's codes use. */
  int[] usedAtoms() {
    return used;
  }

  /** Xᵀ, with a column for each of those atoms, in their order. */
  SparseColumns users() {
    return users;
  }

  /** The panel from this row on, valid until the next call. Rows past the last are zero. */
  float[] from(int first) {
    int width = Math.min(WIDTH, block.size() - first);
    if (width < WIDTH) {
      Arrays.fill(panel, ORIGIN, ORIGIN + block.count() * WIDTH, 0);
    }
    Panels.copy(block.values(), first, block.size(), block.count(), width, panel);
    for (int lane = 0; lane < width; lane++) {
      for (int e = byRow.starts()[first + lane]; e < byRow.starts()[first + lane + 1]; e++) {
        subtract(byRow.indices()[e], byRow.values()[e], ORIGIN + lane);
      }
    }
    return panel;
  }

  private void subtract(int atom, float entry, int lane) {
    for (int e = users.starts()[atom], end = users.starts()[atom + 1]; e < end; e++) {
      panel[lane + users.indices()[e] * WIDTH] -= entry * users.values()[e];
    }
  }
}
