package gems.learn.update;

import gems.data.Block;
import gems.data.Dataset;
import gems.data.Seeds;
import gems.linalg.SparseColumns;
import gems.linalg.SparseVector;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** The first atoms: the P largest coefficients of random signals that are not zero. */
public final class InitialAtoms {
  private InitialAtoms() {}

  /**
   * Draws atoms, the same ones for any partitioning. Where signals are fewer than atoms, each also
   * gives its next P coefficients, and so on; single basis functions fill what is left.
   */
  public static SparseColumns draw(Dataset coefficients, int atoms, int atomSparsity, long seed) {
    int size = coefficients.size();
    int layers = (int) ((atoms + coefficients.count() - 1) / coefficients.count());
    double share = (atoms + 4 * Math.sqrt(atoms)) / coefficients.count();
    List<List<SparseVector>> drawn = seeds(coefficients, share, layers, atomSparsity, seed);
    while (drawn.size() < atoms && share < 1) {
      share *= 2;
      drawn = seeds(coefficients, share, layers, atomSparsity, seed);
    }
    List<SparseVector> columns = new ArrayList<>();
    for (int layer = 0; layer < layers; layer++) {
      for (List<SparseVector> signal : drawn) {
        if (layer < signal.size() && columns.size() < atoms) {
          columns.add(signal.get(layer));
        }
      }
    }
    while (columns.size() < atoms) {
      columns.add(SparseVector.unit(columns.size() % size));
    }
    return SparseColumns.of(size, columns);
  }

  /** The atoms that a share of the signals give, in random order of the signals. */
  private static List<List<SparseVector>> seeds(
      Dataset coefficients, double share, int layers, int atomSparsity, long seed) {
    SortedMap<Double, List<SparseVector>> all = new TreeMap<>();
    coefficients
        .blocks()
        .map(
            (partition, block) -> {
              Map<Double, List<SparseVector>> found = new HashMap<>();
              for (int row = 0; row < block.count(); row++) {
                double lot = Seeds.uniform(seed, "atoms", block.ids()[row]);
                if (lot < share) {
                  found.put(lot, layersOf(block, row, layers, atomSparsity));
                }
              }
              found.values().removeIf(List::isEmpty);
              return found;
            })
        .collect()
        .forEach(all::putAll);
    return List.copyOf(all.values());
  }

  private static List<SparseVector> layersOf(Block block, int row, int layers, int atomSparsity) {
    SparseVector pool =
        SparseVector.largestOf(
            block.values(),
            row * block.size(),
            block.size(),
            (int) Math.min(block.size(), (long) layers * atomSparsity));
    List<SparseVector> atoms = new ArrayList<>();
    for (SparseVector atom = pool.largest(atomSparsity);
        atom.norm() > 0;
        atom = pool.largest(atomSparsity)) {
      atoms.add(atom.normalised());
      pool = pool.plus(-1, atom);
    }
    return atoms;
  }
}
