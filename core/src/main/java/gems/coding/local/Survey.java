package gems.coding.local;

import static gems.linalg.Kernels.ORIGIN;
import static gems.linalg.Kernels.TILE;
import static gems.linalg.ShortlistKernels.BUCKETS;
import static gems.linalg.ShortlistKernels.BUNDLE;
import static gems.linalg.ShortlistKernels.CHUNK;

import gems.linalg.ShortlistKernels;
import gems.linalg.Workspace;
import java.util.Arrays;

/**
 * The correlations of a region's atoms with the residual, and the atoms that promise most.
 *
 * <p>An atom's gain is its squared correlation over its squared length outside the span of the
 * support. Correlations are cheap to survey, but lengths are not. So each atom has a <i>weight</i>
 * that stands for 1 over its length. It is exact when the atom leaves a {@link Shortlist}, and then
 * grows with the square of its product with each new atom of the support.
 */
final class Survey {
  private static final Workspace SURVEYS = new Workspace();

  /** What a squared product adds to a weight. */
  private static final float GROWTH = 2;

  /** An atom that is nominated for a length below this mostly has only its rounding to offer. */
  private static final float LEAST_LENGTH = 0.05f;

  /** The weight of an atom that may not be picked. */
  private static final float BARRED = -1e30f;

  /** A list may be so many atoms short. */
  private static final int SLACK = 4;

  private final Scratch scratch;
  private final ShortlistKernels loops;
  private final boolean recursive;
  private final int distance;
  private final int mask;

  /** The present signal's correlations, less those of the atoms that each region has frozen. */
  private final float[] folded;

  private final float[][] products = new float[BUNDLE][];
  private final float[] multiples = new float[2 * BUNDLE];
  private final int[] buckets = new int[BUCKETS + 1];
  private final int[] winners = new int[BUCKETS + 1];

  /** The last shortlist, and its weights. */
  private final int[] listed = new int[TILE];

  private final float[] exact = new float[TILE];
  private int listedCount;

  private float[] numbers = {};
  private int top;
  private int bar;

  Survey(Scratch scratch, boolean recursive) {
    this.scratch = scratch;
    this.recursive = recursive;
    loops = scratch.loops;
    folded = new float[scratch.gram.atoms.columns()];
    distance = (folded.length + 3 * CHUNK) & -CHUNK;
    mask = 2 * Integer.highestOneBit(folded.length / BUCKETS + 1) - 1;
  }

  /** Forgets the last signal. */
  void reset() {
    int length = ORIGIN + 2 * distance;
    numbers = numbers.length == length ? numbers : SURVEYS.floats(length);
    Arrays.fill(numbers, ORIGIN + distance, length, 1);
    listedCount = 0;
  }

  /** Forgets the last stage's offers. */
  void begin() {
    Arrays.fill(buckets, 0);
    top = 0;
  }

  /** Starts a region's atoms on a level from the signal's correlations, or from the folded ones. */
  void load(Home home, int level, boolean fromFolded) {
    int first = home.first(level);
    System.arraycopy(
        fromFolded ? folded : scratch.correlations,
        fromFolded ? first : scratch.from + first,
        numbers,
        ORIGIN + first,
        home.end(level) - first);
  }

  /** Keeps the present correlations of those atoms as the folded ones. */
  void keepFolded(Home home, int level) {
    int first = home.first(level);
    System.arraycopy(numbers, ORIGIN + first, folded, first, home.end(level) - first);
  }

  /**
   * Takes some atoms of a support out of the residual, for a region's atoms on some levels.
   *
   * @param weighed the members before this one count in the weights already
   */
  void subtract(
      Home home,
      int first,
      int end,
      Bundles bundles,
      GramRow[] rows,
      float[] coefficients,
      int weighed) {
    float growth = recursive ? GROWTH / ((1 + scratch.shift) * (1 + scratch.shift)) : 0;
    for (int bundle = 0; bundle < bundles.count(); bundle++) {
      Home own = bundles.home(bundle);
      int count = bundles.size(bundle);
      for (int i = 0; i < count; i++) {
        int member = bundles.member(bundle, i);
        products[i] = rows[member].products();
        multiples[i] = coefficients[member];
        multiples[BUNDLE + i] = member < weighed ? 0 : growth;
      }
      if (own.level >= home.level) {
        int weights = multiples[BUNDLE + count - 1] == 0 ? 0 : distance;
        subtract(own, count, own.endChunk(end), own.endChunk(first), weights);
      }
      for (int level = first; own.level < home.level && level < end; level++) {
        if (home.first(level) < home.end(level)) {
          int last = own.chunkOf(level, home.end(level) - 1);
          subtract(own, count, own.chunkOf(level, home.first(level)), last + 1, 0);
        }
      }
    }
  }

  private void subtract(Home own, int count, int firstChunk, int endChunk, int weights) {
    loops.subtract(
        products, count, multiples, own.chunkAtoms, firstChunk, endChunk, numbers, weights);
  }

  /** Notes the squared length of the atom at a place of the list, as a share of the whole. */
  void remember(int place, int atom, float length) {
    listed[place] = atom;
    exact[place] =
        length < Shortlist.SHORTEST
            ? BARRED
            : recursive ? 1 / (length < LEAST_LENGTH ? LEAST_LENGTH : length) : 1;
    listedCount = place + 1;
  }

  /** Gives the atoms of the last list their weights, in which the newest picks count already. */
  void recall() {
    for (int i = 0; i < listedCount; i++) {
      numbers[ORIGIN + distance + listed[i]] = exact[i];
    }
  }

  /** Lets a region's atoms on a level compete, and gives the largest gain that they promise. */
  float offer(Home home, int level) {
    int key = loops.fold(numbers, distance, home.first(level), home.end(level), mask, buckets);
    top = Math.max(top, key);
    return gain(key);
  }

  /** The largest gain that is on offer. */
  float best() {
    return gain(top);
  }

  private float gain(int key) {
    return Float.intBitsToFloat(key & ~mask) / (1 + scratch.shift);
  }

  /** Lists the best atom of each of the best buckets, up to a tile of them, and counts them. */
  int nominate(int[] atoms) {
    bar = findBar();
    int count = 0;
    for (int bucket = 0; bucket < BUCKETS; bucket++) {
      winners[count] = bucket;
      count += (bar - buckets[bucket]) >>> 31;
    }
    count = Math.min(count, TILE);
    for (int i = 0; i < count; i++) {
      atoms[i] = (buckets[winners[i]] & mask) * BUCKETS + winners[i];
    }
    return count;
  }

  /** About the least that a nominated atom promises; 0 if the list had room for more. */
  float threshold() {
    return gain(bar);
  }

  /**
   * The most that any other atom promises. That may be more, if it met a better one in its bucket.
   */
  float others() {
    return gain(Math.max(bar, buckets[BUCKETS]));
  }

  float correlation(int atom) {
    return numbers[ORIGIN + atom];
  }

  /** A key that nearly a tile of buckets are above, or more where they tie. */
  private int findBar() {
    int low = mask;
    int high = top;
    // The first guesses are an eighth and a 64th of the best gain.
    for (int step = 3 << 23; high - low > 1; step = Math.min(2 * step, 1 << 29)) {
      int middle = low == mask && high - step > low ? high - step : (low + high) >>> 1;
      int above = scratch.kernels.countAbove(buckets, BUCKETS, middle);
      if (above > TILE) {
        low = middle;
      } else if (above > TILE - SLACK) {
        return middle;
      } else if (low == mask && scratch.kernels.countAbove(buckets, BUCKETS, low) <= TILE) {
        return low;
      } else {
        high = middle;
      }
    }
    return high < top ? high : low;
  }
}
