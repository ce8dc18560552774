package gems.coding;

import gems.data.Block;
import gems.linalg.Dense;
import gems.linalg.SparseColumns;

/** What the codes leave of a block, worked out a signal at a time so that it stays in the cache. */
public record Residuals(Block block, SparseColumns atoms, SparseColumns codes) {
  /** Puts a signal's residual at the start of {@code out}, and returns its squared length. */
  public float of(int signal, float[] out) {
    int size = block.size();
    System.arraycopy(block.values(), signal * size, out, 0, size);
    for (int e = codes.starts()[signal]; e < codes.starts()[signal + 1]; e++) {
      atoms.addColumn(codes.indices()[e], -codes.values()[e], out, 0);
    }
    return Dense.dot(out, 0, out, 0, size);
  }
}
