package gems.coding;

import gems.data.Block;
import gems.data.Partitions;
import gems.data.Shared;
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

  /** Codes a block. */
  public static Residuals of(Block block, Coder coder, int sparsity) {
    return new Residuals(block, coder.atoms(), coder.code(block.values(), sparsity));
  }

  /** Every residual, one after another. */
  public float[] all() {
    float[] all = new float[block.values().length];
    float[] one = new float[block.size()];
    for (int signal = 0; signal < block.count(); signal++) {
      of(signal, one);
      System.arraycopy(one, 0, all, signal * one.length, one.length);
    }
    return all;
  }

  /** Codes every block, and sums the squared residuals. */
  public static double sum(Partitions<Block> blocks, Shared<Coder> coder, int sparsity) {
    return blocks
        .map((partition, block) -> of(block, coder.get(), sparsity).total())
        .reduce(Double::sum);
  }

  private double total() {
    float[] residual = new float[block.size()];
    double sum = 0;
    for (int signal = 0; signal < block.count(); signal++) {
      sum += of(signal, residual);
    }
    return sum;
  }
}
