package gems.learn.update;

import static gems.linalg.Kernels.ORIGIN;
import static gems.linalg.Kernels.TILE;
import static gems.linalg.Kernels.WIDTH;

import gems.coding.Residuals;
import gems.linalg.Kernels;
import gems.linalg.Largest;
import gems.linalg.SparseColumns;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The rows on which H = R·Xᵀ is worth summing, found without ever holding H.
 *
 * <p>Row n belongs to seat n mod B. For each atom, a block gives each of the B seats to its row
 * with the largest entry of H. Where two blocks agree on a row their entries add up, and otherwise
 * the larger keeps the seat. So nothing is sorted until the end, and all steps are loops over
 * floats: the lowest bits of an entry are replaced by its tag, n div B.
 *
 * @param seats B, a multiple of {@link Kernels#WIDTH}
 * @param starts where each atom's seats begin, and then their number; an unused atom has none
 */
record CandidateSearch(int rows, int seats, int[] starts, float[] entries) implements Serializable {
  /** With this many seats for each row that is wanted, few good rows compete for one. */
  private static final int SEATS_PER_ROW = 2;

  /** B, if each atom is to end with {@code wanted} rows. */
  static int seats(int rows, int wanted) {
    return (Math.min(rows, SEATS_PER_ROW * wanted) + WIDTH - 1) & -WIDTH;
  }

  /**
   * The seats by one block's H, in O(signals · T · N). H is made {@link Kernels#WIDTH} rows at a
   * time, so that the residuals on those rows stay in the cache while all atoms read them.
   */
  static CandidateSearch of(Residuals residuals, int wanted) {
    int rows = residuals.block().size();
    int seats = seats(rows, wanted);
    ResidualPanels panels = new ResidualPanels(residuals);
    int[] used = panels.usedAtoms();
    int[] starts = new int[residuals.atoms().columns() + 1];
    for (int atom : used) {
      starts[atom + 1] = seats;
    }
    for (int atom = 1; atom < starts.length; atom++) {
      starts[atom] = Math.addExact(starts[atom - 1], starts[atom]);
    }
    float[] entries = new float[starts[starts.length - 1]];
    float[] sums = new float[ORIGIN + TILE * WIDTH];
    float[] leaders = new float[used.length * WIDTH];
    Kernels kernels = Kernels.best();
    for (int seat = 0; seat < seats; seat += WIDTH) {
      Arrays.fill(leaders, 0);
      for (int row = seat; row < rows; row += seats) {
        float[] panel = panels.from(row);
        for (int first = 0; first < used.length; first += TILE) {
          int count = Math.min(TILE, used.length - first);
          kernels.sparseTimesPanel(panels.users(), first, first + count, panel, sums);
          kernels.keepLarger(
              sums, count, tagBits(rows, seats), row / seats, leaders, first * WIDTH);
        }
      }
      for (int i = 0; i < used.length; i++) {
        System.arraycopy(leaders, i * WIDTH, entries, starts[used[i]] + seat, WIDTH);
      }
    }
    return new CandidateSearch(rows, seats, starts, entries);
  }

  private static int tagBits(int rows, int seats) {
    return 2 * Integer.highestOneBit(rows / seats + 1) - 1;
  }

  /** The seats after both have had their say. This one's numbers are reused where they can be. */
  CandidateSearch merge(CandidateSearch other) {
    int atoms = starts.length - 1;
    int[] wider = new int[starts.length];
    for (int atom = 0; atom < atoms; atom++) {
      wider[atom + 1] = Math.addExact(wider[atom], has(atom) || other.has(atom) ? seats : 0);
    }
    float[] merged = wider[atoms] == entries.length ? entries : new float[wider[atoms]];
    for (int atom = 0; atom < atoms; atom++) {
      if (merged != entries && has(atom)) {
        System.arraycopy(entries, starts[atom], merged, wider[atom], seats);
      }
      if (other.has(atom)) {
        Kernels.best()
            .pool(
                other.entries,
                other.starts[atom],
                seats,
                tagBits(rows, seats),
                merged,
                wider[atom]);
      }
    }
    return new CandidateSearch(rows, seats, wider, merged);
  }

  /** One of several runs of atoms; the merge of all runs is the whole. */
  CandidateSearch slice(int part, int parts) {
    int from = starts[(int) ((starts.length - 1L) * part / parts)];
    int to = starts[(int) ((starts.length - 1L) * (part + 1) / parts)];
    return new CandidateSearch(
        rows,
        seats,
        Arrays.stream(starts).map(start -> Math.max(from, Math.min(to, start)) - from).toArray(),
        Arrays.copyOfRange(entries, from, to));
  }

  /**
   * For each atom, its support and the {@code wanted} best seated rows, ascending. On all cores.
   */
  CandidateRows candidates(SparseColumns atoms, int wanted) {
    return CandidateRows.of(
        IntStream.range(0, atoms.columns())
            .parallel()
            .mapToObj(atom -> candidates(atoms, atom, wanted))
            .toArray(int[][]::new));
  }

  private int[] candidates(SparseColumns atoms, int atom, int wanted) {
    if (!has(atom)) {
      return new int[0];
    }
    int[] best = Largest.positions(entries, starts[atom], seats, wanted);
    int[] all = Arrays.copyOf(best, best.length + atoms.entries(atom));
    int bits = tagBits(rows, seats);
    for (int i = 0; i < best.length; i++) {
      all[i] += seats * (Float.floatToRawIntBits(entries[starts[atom] + best[i]]) & bits);
    }
    System.arraycopy(atoms.indices(), atoms.starts()[atom], all, best.length, atoms.entries(atom));
    Arrays.sort(all);
    int count = 0;
    for (int row : all) {
      if (row < rows && (count == 0 || row != all[count - 1])) {
        all[count++] = row;
      }
    }
    return Arrays.copyOf(all, count);
  }

  private boolean has(int atom) {
    return starts[atom + 1] > starts[atom];
  }
}
