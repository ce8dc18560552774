package gems.coding.local;

import static gems.linalg.ShortlistKernels.CHUNK;

import gems.basis.LocalBasis;
import gems.basis.Regions;

/**
 * A region, the atoms that meet it, and the layout of its own atoms' rows of the Gram matrix.
 *
 * <p>Two atoms meet only if one's home holds the other's. So a region meets one run of atoms on
 * each level. A row is a zero and then those runs, from the finest level up, each padded with zeros
 * to whole chunks.
 */
final class Home {
  /** A run of this length begins at a multiple of a chunk, where memory is quickest. */
  private static final int LONG_RUN = 4 * CHUNK;

  final int region;
  final int level;

  /** For each level: {@link #first}, {@link #end} and {@link #shift}. */
  final int[] runs;

  /** The atom with which each chunk begins. */
  final int[] chunkAtoms;

  /** For each level the chunk after its last, and then 0. */
  private final int[] chunkEnds;

  Home(LocalBasis basis, Regions regions, int region) {
    this.region = region;
    level = regions.level(region);
    runs = new int[3 * regions.levels()];
    chunkEnds = new int[regions.levels() + 1];
    for (int other = regions.levels() - 1; other >= 0; other--) {
      int first = basis.firstAtom(regions.firstMeeting(region, other));
      int end = basis.firstAtom(regions.endMeeting(region, other));
      int start = end - first >= LONG_RUN ? first & -CHUNK : first;
      runs[3 * other] = first;
      runs[3 * other + 1] = end;
      runs[3 * other + 2] = rowLength(other + 1) - start;
      chunkEnds[other] = firstChunk(other) + (end - start + CHUNK - 1) / CHUNK;
    }
    chunkAtoms = new int[chunkEnds[0]];
    for (int other = 0; other < regions.levels(); other++) {
      for (int chunk = firstChunk(other); chunk < endChunk(other); chunk++) {
        chunkAtoms[chunk] = 1 + chunk * CHUNK - shift(other);
      }
    }
  }

  /** The first atom of a level that meets the region. */
  int first(int other) {
    return runs[3 * other];
  }

  /** The one after the last. */
  int end(int other) {
    return runs[3 * other + 1];
  }

  /** What a level adds to an atom's number to give its place in a row. */
  int shift(int other) {
    return runs[3 * other + 2];
  }

  int firstChunk(int other) {
    return chunkEnds[other + 1];
  }

  int endChunk(int other) {
    return chunkEnds[other];
  }

  /** The chunk that holds an atom of a level's run. */
  int chunkOf(int other, int atom) {
    return (shift(other) + atom - 1) / CHUNK;
  }

  /** The length of a row that goes up to a level. */
  int rowLength(int top) {
    return 1 + chunkEnds[top] * CHUNK;
  }
}
