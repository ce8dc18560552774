package gems.coding.local;

import static gems.linalg.Kernels.ORIGIN;
import static gems.linalg.Kernels.TILE;

import gems.linalg.Largest;
import java.util.Arrays;

/**
 * The {@code TILE} atoms that promise most, and an exact pursuit among them.
 *
 * <p>An atom's gain is its squared correlation with the residual over its squared length outside
 * the span of the support. Correlations are cheap to survey, but lengths are not. So an atom is
 * nominated with the length that it had when it was last on a shortlist, which can only have
 * fallen.
 */
final class Shortlist {
  /** An atom with a smaller squared length outside the span counts as inside. */
  static final float SHORTEST = 1e-4f;

  /** An atom that is nominated for a length below this mostly has only its rounding to offer. */
  private static final float LEAST_REMEMBERED = 0.05f;

  private static final int LENGTHS = ORIGIN + TILE;

  /** The surveyed correlations of the runs of atoms so far, each times its weight. */
  final float[] surveyed;

  private final Scratch scratch;
  private final boolean recursive;

  /** For each atom, 1 over the root of its remembered length; 0 if it may not be picked. */
  private final float[] weights;

  private int[] weighted = new int[16 * TILE];
  private int weightedCount;

  /** The surveyed runs: each one's level, first atom, and end among the correlations. */
  private final int[] levels;

  private final int[] firstAtoms;
  private final int[] runEnds;
  private int runs;

  /** The list, and where each run's atoms end in it. */
  private final int[] atoms = new int[TILE];

  private final int[] listEnds;
  private int count;

  private float[] state = {};
  private int directions;
  private int best;
  private boolean retired;

  Shortlist(Scratch scratch, boolean recursive) {
    this.scratch = scratch;
    this.recursive = recursive;
    weights = new float[scratch.gram.atoms.columns()];
    Arrays.fill(weights, 1);
    surveyed = new float[weights.length + Home.PADDING];
    levels = new int[scratch.gram.regions.levels()];
    firstAtoms = new int[levels.length];
    runEnds = new int[levels.length];
    listEnds = new int[levels.length];
  }

  /** Forgets the last signal. */
  void reset() {
    while (weightedCount > 0) {
      weights[weighted[--weightedCount]] = 1;
    }
  }

  /** Begins a survey. */
  void clear() {
    runs = 0;
  }

  /** Where the next run's correlations go among the {@link #surveyed}. */
  int nextRun() {
    return runs == 0 ? 0 : runEnds[runs - 1];
  }

  /** Takes in a run of correlations, and gives the largest gain that they promise. */
  float addRun(int level, int firstAtom, int length) {
    int from = nextRun();
    levels[runs] = level;
    firstAtoms[runs] = firstAtom;
    runEnds[runs++] = from + length;
    float largest = scratch.panels.weigh(surveyed, from, weights, firstAtom, length);
    return largest * largest / (1 + scratch.shift);
  }

  /**
   * Chooses the list from the survey, as yet with an empty support.
   *
   * @param support the most atoms that the support will have
   * @return the most that any other surveyed atom promises
   */
  float nominate(int support) {
    int[] chosen = Largest.positions(surveyed, 0, nextRun(), TILE);
    state = scratch.state(support, TILE);
    count = chosen.length;
    directions = 0;
    retired = false;
    float least = Float.POSITIVE_INFINITY;
    for (int run = 0, i = 0; run < runs; run++) {
      int offset = firstAtoms[run] - (run == 0 ? 0 : runEnds[run - 1]);
      for (; i < count && chosen[i] < runEnds[run]; i++) {
        atoms[i] = chosen[i] + offset;
        state[ORIGIN + i] = surveyed[chosen[i]] / weights[atoms[i]];
        state[LENGTHS + i] = 1 + scratch.shift;
        least = Math.min(least, surveyed[chosen[i]] * surveyed[chosen[i]]);
      }
      listEnds[run] = i;
    }
    Arrays.fill(state, ORIGIN + count, ORIGIN + TILE, 0);
    Arrays.fill(state, LENGTHS + count, LENGTHS + TILE, Float.POSITIVE_INFINITY);
    return count < TILE ? 0 : least / (1 + scratch.shift);
  }

  /**
   * Tells the list of the next atom of the support.
   *
   * @param row the atom's row of a {@link Factor}
   * @param component of the residual along its direction, if the survey did not know of it
   */
  void project(int atom, Home home, float[] row, float component) {
    int line = Scratch.direction(directions, TILE);
    for (int run = 0; run < runs; run++) {
      home.gather(
          atom, levels[run], atoms, run == 0 ? 0 : listEnds[run - 1], listEnds[run], state, line);
    }
    Arrays.fill(state, line + count, line + TILE, 0);
    scratch.panels.addDirection(row, directions++, state);
    if (component == 0) {
      scratch.panels.shorten(state, line, LENGTHS, recursive ? 1 : 0);
    } else {
      best = scratch.kernels.project(line, component, recursive ? 1 : 0, state, TILE, TILE);
    }
  }

  /** Finds the best atom, when no pick has just done so. */
  void choose() {
    best = scratch.kernels.project(ORIGIN, 0, 0, state, TILE, TILE);
  }

  /** The best atom's squared correlation over its squared length; 0 if none is of any use. */
  float score() {
    while (state[LENGTHS + best] < SHORTEST) {
      retire();
      choose();
    }
    float square = state[ORIGIN + best] * state[ORIGIN + best];
    return square > scratch.noise ? square / state[LENGTHS + best] : 0;
  }

  int atom() {
    return atoms[best];
  }

  float correlation() {
    return state[ORIGIN + best];
  }

  /** The best atom's components along the support's directions, and room for one more number. */
  float[] components() {
    float[] components = new float[directions + 1];
    for (int i = 0, at = Scratch.direction(0, TILE) + best; i < directions; i++, at += TILE) {
      components[i] = state[at];
    }
    return components;
  }

  /** Never offers the best atom again. */
  void retire() {
    state[LENGTHS + best] = Float.POSITIVE_INFINITY;
    retired = true;
  }

  /** Whether any atom of this list has been picked or passed over. */
  boolean hasRetired() {
    return retired;
  }

  /** Remembers the lengths of the atoms on the list. */
  void close() {
    if (weightedCount + count > weighted.length) {
      weighted = Arrays.copyOf(weighted, 2 * weighted.length);
    }
    for (int i = 0; i < count; i++) {
      float length = state[LENGTHS + i] / (1 + scratch.shift);
      weighted[weightedCount++] = atoms[i];
      weights[atoms[i]] =
          length < SHORTEST
              ? 0
              : 1 / (float) Math.sqrt(length < LEAST_REMEMBERED ? LEAST_REMEMBERED : length);
    }
  }
}
