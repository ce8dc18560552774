package gems.coding.local;

import gems.linalg.Kernels;

/**
 * A region, the atoms that meet it, and the rows of the Gram matrix for its own atoms.
 *
 * <p>Two atoms meet only if one's home holds the other's. So a region meets one run of atoms on
 * each level, and a row is a zero and then those runs, each padded with zeros to whole vectors. A
 * row leaves out the levels far above its own, whose atoms have those products in their rows.
 */
final class Home {
  /** How many levels above its own a row holds. */
  static final int MIRRORED = 3;

  /** Runs are padded to a multiple of this. */
  static final int PADDING = 8;

  private static final float[][] UNMADE = {};

  final int region;
  final int level;
  final int firstAtom;

  /** For each level: the first atom that meets the region, and the one after the last. */
  final int[] firsts;

  final int[] ends;

  /** What each level adds to an atom's number to give its place in a row. */
  final int[] places;

  final int rowLength;
  private final LocalGram gram;
  private volatile float[][] rows = UNMADE;

  Home(LocalGram gram, int region) {
    this.gram = gram;
    this.region = region;
    level = gram.regions.level(region);
    firstAtom = gram.basis.firstAtom(region);
    firsts = new int[gram.regions.levels()];
    ends = new int[firsts.length];
    places = new int[firsts.length];
    int end = 1;
    for (int other = 0; other < firsts.length; other++) {
      firsts[other] = gram.basis.firstAtom(gram.regions.firstMeeting(region, other));
      ends[other] = gram.basis.firstAtom(gram.regions.endMeeting(region, other));
      if (holds(other)) {
        places[other] = end - firsts[other];
        end += padded(ends[other] - firsts[other]);
      }
    }
    rowLength = end + PADDING;
  }

  private static int padded(int count) {
    return (count + PADDING - 1) & -PADDING;
  }

  boolean holds(int other) {
    return other >= level - MIRRORED;
  }

  /** Makes its rows and those above it, unless they exist. That uses the panel. */
  Home withRows(float[] panel) {
    if (rows == UNMADE) {
      synchronized (this) {
        if (rows == UNMADE) {
          rows = gram.rowsOf(this, panel);
        }
      }
    }
    return this;
  }

  /** The row of one of its atoms. */
  float[] row(int atom) {
    return rows[atom - firstAtom];
  }

  /** The product of one of its atoms with an atom of a level that meets it. */
  float product(int atom, int otherLevel, int other) {
    if (holds(otherLevel)) {
      return row(atom)[places[otherLevel] + other];
    }
    Home above = gram.homeOf(other);
    return above.row(other)[above.places[level] + atom];
  }

  /**
   * Adds a multiple of an atom's products with a run of atoms on a level. It may add anything to
   * the {@link #PADDING} numbers after the run.
   */
  void addRun(int atom, float factor, int other, int first, int end, float[] out, int to) {
    int from = Math.max(first, firsts[other]);
    int count = Math.min(end, ends[other]) - from;
    if (!holds(other)) {
      for (int at = from; at < from + count; at++) {
        out[to + at - first] += factor * product(atom, other, at);
      }
    } else if (count > 0) {
      Kernels kernels = gram.kernels;
      kernels.axpy(factor, row(atom), places[other] + from, out, to + from - first, padded(count));
    }
  }

  /**
   * Sets {@code out[to + i]} to an atom's product with atom i of a list, for a run on one level.
   */
  void gather(int atom, int other, int[] list, int from, int end, float[] out, int to) {
    int first = firsts[other];
    int last = ends[other] - 1;
    if (!holds(other)) {
      for (int i = from; i < end; i++) {
        out[to + i] = list[i] >= first && list[i] <= last ? product(atom, other, list[i]) : 0;
      }
      return;
    }
    float[] row = row(atom);
    int place = places[other];
    for (int i = from; i < end; i++) {
      // An atom outside the run reads the zero, with no branch to guess.
      int outside = ((list[i] - first) | (last - list[i])) >> 31;
      out[to + i] = row[(place + list[i]) & ~outside];
    }
  }
}
