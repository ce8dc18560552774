package gems.coding.local;

import static gems.linalg.Kernels.ORIGIN;
import static gems.linalg.Kernels.TILE;

import gems.linalg.ShortlistKernels;

/** The {@code TILE} atoms that a {@link Survey} nominates, and an exact pursuit among them. */
final class Shortlist {
  /** An atom with a smaller squared length outside the span counts as inside. */
  static final float SHORTEST = 1e-4f;

  private static final int LENGTHS = ORIGIN + TILE;

  private final Scratch scratch;
  private final ShortlistKernels loops;
  private final boolean recursive;
  private final int[] atoms = new int[TILE];
  private final int[] places = new int[TILE];
  private int count;

  /** The levels that the atoms come from. */
  private int firstLevel;

  private int endLevel;

  private float[] state = {};
  private int directions;
  private int best;
  private boolean retired;

  Shortlist(Scratch scratch, boolean recursive) {
    this.scratch = scratch;
    this.recursive = recursive;
    loops = scratch.loops;
  }

  /**
   * Takes the list from a survey of some levels, as yet with an empty support.
   *
   * @param support the most atoms that the support will have
   */
  void open(int first, int end, int support) {
    firstLevel = first;
    endLevel = end;
    state = scratch.state(support, TILE);
    count = scratch.survey.nominate(atoms);
    directions = 0;
    retired = false;
    for (int i = 0; i < TILE; i++) {
      atoms[i] = i < count ? atoms[i] : -1;
      state[ORIGIN + i] = i < count ? scratch.survey.correlation(atoms[i]) : 0;
      state[LENGTHS + i] = i < count ? 1 + scratch.shift : Float.POSITIVE_INFINITY;
    }
  }

  /** Finds the list in the rows of a home. */
  void locate(Home home) {
    loops.locate(atoms, home.runs, firstLevel, endLevel, places);
  }

  /** Notes the list's products with an atom of that home, where its direction will go. */
  void gather(GramRow row, int direction) {
    gather(row.products(), places, state, Scratch.direction(direction, TILE));
  }

  /** Makes the directions that it lacks of a support's, from the gathered products. */
  void project(Factor factor) {
    loops.addDirections(factor.rows(), directions, factor.size(), state);
    directions = factor.size();
  }

  private static void gather(float[] products, int[] places, float[] out, int to) {
    for (int i = 0; i < TILE; i++) {
      out[to + i] = products[places[i]];
    }
  }

  /** Takes a component along the newest direction out of the residual, and finds the best atom. */
  void choose(float component) {
    int line = component == 0 ? ORIGIN : Scratch.direction(directions - 1, TILE);
    best = loops.project(state, line, component, recursive);
  }

  /** What the best atom gains, or for plain OMP its squared correlation; 0 if none is of use. */
  float score() {
    while (length() < SHORTEST) {
      retire();
      choose(0);
    }
    float square = correlation() * correlation();
    boolean useful = square > scratch.noise && length() < Float.POSITIVE_INFINITY;
    return useful ? square / (recursive ? length() : 1 + scratch.shift) : 0;
  }

  int atom() {
    return atoms[best];
  }

  float correlation() {
    return state[ORIGIN + best];
  }

  /** The best atom's squared length outside the span of the support. */
  float length() {
    return state[LENGTHS + best];
  }

  /** Fills in the best atom's components along the support's directions. */
  float[] components(float[] components) {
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

  /** Tells the survey of the atoms' lengths. */
  void close() {
    for (int i = 0; i < count; i++) {
      float length = state[LENGTHS + i] / (1 + scratch.shift);
      scratch.survey.remember(i, atoms[i], length < Float.POSITIVE_INFINITY ? length : 0);
    }
  }
}
