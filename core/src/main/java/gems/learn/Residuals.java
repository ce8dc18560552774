package gems.learn;

import gems.coding.Coder;
import gems.data.Block;
import gems.data.Partitions;
import gems.data.Shared;
import gems.linalg.Dense;
import gems.linalg.SparseColumns;

/**
 * What the codes leave of a block.
 *
 * @param values the residuals, one after another
 * @param energies each one's squared length
 */
record Residuals(float[] values, float[] energies) {
  static Residuals of(Block block, SparseColumns atoms, SparseColumns codes) {
    int size = block.size();
    float[] values = block.values().clone();
    float[] energies = new float[block.count()];
    for (int signal = 0; signal < energies.length; signal++) {
      for (int e = codes.starts()[signal]; e < codes.starts()[signal + 1]; e++) {
        atoms.addColumn(codes.indices()[e], -codes.values()[e], values, signal * size);
      }
      energies[signal] = (float) Dense.dot(values, signal * size, values, signal * size, size);
    }
    return new Residuals(values, energies);
  }

  /** Codes every block, and sums the squared residuals. */
  static double sum(Partitions<Block> blocks, Shared<Coder> coder, int sparsity) {
    return blocks
        .map(
            (partition, block) ->
                of(block, coder.get().atoms(), coder.get().code(block.values(), sparsity)).total())
        .reduce(Double::sum);
  }

  double total() {
    double sum = 0;
    for (float energy : energies) {
      sum += energy;
    }
    return sum;
  }
}
