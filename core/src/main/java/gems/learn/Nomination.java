package gems.learn;

import gems.linalg.Kernels;
import gems.linalg.Largest;
import gems.linalg.SparseColumns;
import gems.linalg.StrongestColumns;

/** Chooses the rows on which H = R·Xᵀ is worth summing, without ever holding H. */
final class Nomination {
  private Nomination() {}

  /** The {@code count} largest entries of each column of one block's H. O(signals · T · N). */
  static SparseColumns of(Residuals residuals, int count) {
    int size = residuals.block().size();
    int padded = (size + Kernels.TILE - 1) & -Kernels.TILE;
    float[][] rows = new float[residuals.block().count()][padded];
    for (int signal = 0; signal < rows.length; signal++) {
      residuals.of(signal, rows[signal]);
    }
    SparseColumns users = residuals.codes().transposed();
    StrongestColumns nominated =
        new StrongestColumns(
            size, users.columns(), count, false, (long) users.values().length * count);
    float[][] terms = new float[rows.length][];
    float[] weights = new float[rows.length];
    float[] column = new float[padded];
    float[] entries = new float[count];
    for (int atom = 0; atom < users.columns(); atom++) {
      int[] places = {};
      if (users.entries(atom) > 0) {
        for (int i = 0; i < users.entries(atom); i++) {
          terms[i] = rows[users.indices()[users.starts()[atom] + i]];
          weights[i] = users.values()[users.starts()[atom] + i];
        }
        Kernels.best().combine(weights, terms, users.entries(atom), column, 0, padded);
        places = Largest.positions(column, 0, size, count);
      }
      for (int i = 0; i < places.length; i++) {
        entries[i] = column[places[i]];
      }
      nominated.add(places, entries, places.length);
    }
    return nominated.build();
  }

  /** Each atom's support, and the {@code count} rows with the largest sums of nominations. */
  static SparseColumns candidates(SparseColumns nominated, SparseColumns atoms, int count) {
    SparseColumns none = nominated.only(0, 0);
    return StrongestColumns.sum(
        StrongestColumns.sum(nominated, none, count, false), atoms, atoms.rows(), false);
  }
}
