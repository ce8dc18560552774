package gems.coding.local;

import static gems.linalg.Kernels.WIDTH;
import static gems.linalg.PanelKernels.COMPONENTS;
import static gems.linalg.PanelKernels.LENGTHS;
import static gems.linalg.PanelKernels.PRODUCTS;
import static gems.linalg.PanelKernels.SHORTEST;

import gems.coding.local.LocalGram.Home;
import java.util.Arrays;

/**
 * The groups of atoms that a {@link RegionPursuit} follows step by step. Each has its state in the
 * arena, as {@link gems.linalg.PanelKernels} lays it out. An atom that may not be picked has an
 * infinite length.
 */
final class Candidates {
  private static final int FIRST_BLOCK = 32 * WIDTH;

  private final Scratch scratch;
  private int count;

  /** For each group: its first slot, its level, and its block in the arena. */
  private int[] slots = new int[16];

  private int[] levels = new int[16];
  private int[] starts = new int[16];
  private int[] blocks = new int[16];

  /** For each group: the places in the support of the atoms that it meets, and their number. */
  private int[][] members = new int[16][];

  private int[] met = new int[16];

  /** The group and lane of the best atom, and its score. */
  private int group;

  private int lane;
  private float score;

  Candidates(Scratch scratch) {
    this.scratch = scratch;
  }

  /**
   * Follows one more group, from its present correlations. It is not scored yet.
   *
   * @param within only the atoms that meet this region may be picked
   * @return its number
   */
  int add(int level, int slot, Home within, float[] correlations, int from) {
    if (count == slots.length) {
      slots = Arrays.copyOf(slots, 2 * count);
      levels = Arrays.copyOf(levels, 2 * count);
      starts = Arrays.copyOf(starts, 2 * count);
      blocks = Arrays.copyOf(blocks, 2 * count);
      members = Arrays.copyOf(members, 2 * count);
      met = Arrays.copyOf(met, 2 * count);
    }
    int start = scratch.arena.take(FIRST_BLOCK);
    slots[count] = slot;
    levels[count] = level;
    starts[count] = start;
    blocks[count] = FIRST_BLOCK;
    members[count] = new int[(FIRST_BLOCK - PRODUCTS) / WIDTH];
    float[] state = scratch.arena.values;
    System.arraycopy(correlations, from, state, start, WIDTH);
    for (int i = 0; i < WIDTH; i++) {
      boolean inside = slot + i >= within.firsts[level] && slot + i < within.ends[level];
      state[start + LENGTHS + i] = inside ? 1 + scratch.shift : Float.POSITIVE_INFINITY;
      state[start + COMPONENTS + i] = 0;
    }
    return count++;
  }

  /** Tells a group of an atom of the support. */
  void introduce(int number, int member, int atom, Home home) {
    if (!home.meets(levels[number], slots[number])) {
      return;
    }
    if (met[number] == members[number].length) {
      grow(number);
    }
    float[] state = scratch.arena.values;
    int line = starts[number] + PRODUCTS + met[number] * WIDTH;
    home.copyLine(atom, levels[number], slots[number], state, line);
    members[number][met[number]++] = member;
    int own = atom - scratch.gram.atom(slots[number], home.level);
    if (home.level == levels[number] && own >= 0 && own < WIDTH) {
      state[starts[number] + LENGTHS + own] = Float.POSITIVE_INFINITY;
    }
  }

  private void grow(int number) {
    int start = scratch.arena.take(2 * blocks[number]);
    float[] state = scratch.arena.values;
    System.arraycopy(state, starts[number], state, start, blocks[number]);
    scratch.arena.giveBack(starts[number], blocks[number]);
    starts[number] = start;
    blocks[number] *= 2;
    members[number] = Arrays.copyOf(members[number], (blocks[number] - PRODUCTS) / WIDTH);
  }

  /** Leaves a new group with its lengths outside a span. */
  void shorten(int number, InverseFactor factor) {
    factor.shorten(starts[number], members[number], met[number]);
  }

  /** Moves every group on by the direction in the scratch, which a new atom has brought. */
  void advance(int member, int atom, Home home, float component, float shrink) {
    for (int number = 0; number < count; number++) {
      introduce(number, member, atom, home);
    }
    for (int number = 0; number < count; number++) {
      scratch.kernels.along(
          scratch.arena.values, starts[number], members[number], met[number], scratch.direction);
    }
    choose(component, shrink);
  }

  /** Finds the best atom again. */
  void choose() {
    choose(0, 0);
  }

  private void choose(float component, float shrink) {
    if (count == 0) {
      return;
    }
    float[] state = scratch.arena.values;
    int best = scratch.kernels.project(state, starts, count, component, shrink);
    group = best / WIDTH;
    lane = best % WIDTH;
    float square = correlation() * correlation();
    score =
        square > scratch.noise
            ? square / Math.max(SHORTEST, state[starts[group] + LENGTHS + lane])
            : 0;
  }

  /** The best atom's squared correlation over its squared length; 0 if it is of no use. */
  float score() {
    return score;
  }

  int atom() {
    return scratch.gram.atom(slots[group] + lane, levels[group]);
  }

  float correlation() {
    return scratch.arena.values[starts[group] + lane];
  }

  /** Projects the best atom on a span, and gives its squared length inside. */
  float projectOn(InverseFactor factor) {
    float[] state = scratch.arena.values;
    for (int e = 0, at = starts[group] + PRODUCTS + lane; e < met[group]; e++, at += WIDTH) {
      scratch.products[e] = state[at];
    }
    return factor.project(members[group], met[group]);
  }

  /** Never offers the best atom again. */
  void reject() {
    scratch.arena.values[starts[group] + LENGTHS + lane] = Float.POSITIVE_INFINITY;
    choose();
  }

  /** Whether any group of a level is followed. */
  boolean has(int level) {
    for (int number = 0; number < count; number++) {
      if (levels[number] == level) {
        return true;
      }
    }
    return false;
  }

  /** Of a number for each group of a level from a slot on, sets those followed here to −1. */
  void strikeOut(int level, int first, float[] perGroup) {
    for (int number = 0; number < count; number++) {
      if (levels[number] == level) {
        perGroup[(slots[number] - first) / WIDTH] = -1;
      }
    }
  }

  void release() {
    for (int number = 0; number < count; number++) {
      scratch.arena.giveBack(starts[number], blocks[number]);
    }
  }
}
