package gems.coding;

import static gems.linalg.Kernels.ORIGIN;
import static gems.linalg.Kernels.WIDTH;

import gems.linalg.Kernels;
import gems.linalg.SparseColumns;
import java.util.Arrays;

/**
 * The few sparse atoms of one support, held so that another atom's inner products with all of them
 * cost P vector operations. They are a panel of only the rows that they use, which stays in the
 * cache; its row 0 is zero and stands for all the others.
 */
final class PickedAtoms {
  /** The most atoms that fit. */
  static final int MOST = WIDTH;

  private final SparseColumns atoms;
  private final Kernels kernels;
  private final int[] slotOfRow;
  private final int[] rowOfSlot;
  private final float[] panel;
  private final SparseColumns visitor;
  private final float[] overlaps = new float[ORIGIN + WIDTH];
  private int slots = 1;
  private int count;

  /** Room for atoms of at most so many {@code entries}. */
  PickedAtoms(SparseColumns atoms, int entries, Kernels kernels) {
    this.atoms = atoms;
    this.kernels = kernels;
    slotOfRow = new int[atoms.rows()];
    rowOfSlot = new int[2 + Math.min(atoms.rows(), MOST * entries)];
    panel = new float[ORIGIN + rowOfSlot.length * WIDTH];
    visitor = new SparseColumns(rowOfSlot.length, new int[2], new int[entries], new float[entries]);
  }

  void clear() {
    for (int slot = 1; slot < slots; slot++) {
      slotOfRow[rowOfSlot[slot]] = 0;
    }
    Arrays.fill(panel, ORIGIN + WIDTH, ORIGIN + slots * WIDTH, 0);
    slots = 1;
    count = 0;
  }

  void add(int atom) {
    for (int e = atoms.starts()[atom]; e < atoms.starts()[atom + 1]; e++) {
      int row = atoms.indices()[e];
      // Whether a row is new cannot be predicted, so there is no branch on it.
      int isNew = (slotOfRow[row] - 1) >>> 31;
      int slot = slotOfRow[row] + isNew * slots;
      slotOfRow[row] = slot;
      rowOfSlot[slots] = row;
      slots += isNew;
      panel[ORIGIN + slot * WIDTH + count] = atoms.values()[e];
    }
    count++;
  }

  /** Works out an atom's inner products with those added so far. */
  void meet(int atom) {
    int from = atoms.starts()[atom];
    int entries = atoms.entries(atom);
    for (int i = 0; i < entries; i++) {
      visitor.indices()[i] = slotOfRow[atoms.indices()[from + i]];
      visitor.values()[i] = atoms.values()[from + i];
    }
    visitor.starts()[1] = entries;
    kernels.sparseTimesPanel(visitor, 0, 1, panel, overlaps);
  }

  /** The inner product of the atom last met with the one added as number {@code pick}. */
  float overlap(int pick) {
    return overlaps[ORIGIN + pick];
  }
}
