package gems.learn.update;

import java.io.Serializable;
import java.util.Arrays;

/**
 * The rows on which each atom's column of H is summed.
 *
 * @param starts where each atom's rows begin, and then their number
 * @param rows ascending for each atom
 */
record CandidateRows(int[] starts, int[] rows) implements Serializable {
  static CandidateRows of(int[][] byAtom) {
    int[] starts = new int[byAtom.length + 1];
    for (int atom = 0; atom < byAtom.length; atom++) {
      starts[atom + 1] = Math.addExact(starts[atom], byAtom[atom].length);
    }
    int[] rows = new int[starts[byAtom.length]];
    for (int atom = 0; atom < byAtom.length; atom++) {
      System.arraycopy(byAtom[atom], 0, rows, starts[atom], byAtom[atom].length);
    }
    return new CandidateRows(starts, rows);
  }

  int count(int atom) {
    return starts[atom + 1] - starts[atom];
  }

  int[] of(int atom) {
    return Arrays.copyOfRange(rows, starts[atom], starts[atom + 1]);
  }
}
