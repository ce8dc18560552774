package gems.coding.local;

import gems.linalg.SparseVector;
import java.util.Arrays;
import java.util.Comparator;
import java.util.PriorityQueue;

/**
 * Codes one signal in time linear in the graph, at a fixed T/N.
 *
 * <p>A {@link RegionPursuit} costs the square of its support a step. So once one has picked about
 * {@link #STAGE} atoms, the regions within it go on by themselves, and its own atoms are no longer
 * offered. Among all regions at work, the one with the best next atom goes next. A least-squares
 * fit on the whole support then mends what the regions did not know of each other.
 */
final class StagedPursuit {
  /** On a graph up to this size there is one stage, in which every atom is a candidate. */
  static final int EXACT_NODES = 1024;

  private static final int STAGE = Integer.getInteger("stage", 64);

  /** A region up to this size is not divided. */
  private static final int SMALL_NODES = 128;

  /** A region keeps its turn, and the cache, while its score is this share of the best other's. */
  private static final float TURN_SHARE = 0.7f;

  private static final Comparator<RegionPursuit> BEST_FIRST =
      (a, b) ->
          a.score() == b.score()
              ? Integer.compare(a.region(), b.region())
              : Float.compare(b.score(), a.score());

  private final Scratch scratch;
  private final boolean recursive;
  private final boolean exact;
  private final PriorityQueue<RegionPursuit> waiting = new PriorityQueue<>(BEST_FIRST);
  private int[] support = {};
  private int count;
  private double explained;

  StagedPursuit(Scratch scratch, boolean recursive, boolean exact) {
    this.scratch = scratch;
    this.recursive = recursive;
    this.exact = exact;
  }

  /** Codes the scratch's signal with at most so many atoms, or until enough is explained. */
  SparseVector code(int sparsity, double enough) {
    scratch.arena.clear();
    waiting.clear();
    support = support.length < sparsity ? new int[sparsity] : support;
    count = 0;
    explained = 0;
    int room = exact ? sparsity : Math.min(sparsity, 2 * STAGE);
    RegionPursuit whole = new RegionPursuit(scratch, recursive, exact, room);
    waiting.add(whole);
    boolean forked = false;
    while (count < sparsity && explained < enough && !waiting.isEmpty()) {
      RegionPursuit region = waiting.remove();
      if (region.score() == 0) {
        break;
      }
      double steps = Math.min(sparsity - count, (enough - explained) / region.score());
      int share = (int) (steps / (waiting.size() + 1));
      if (isDone(region, share)) {
        waiting.addAll(region.fork(scratch.gram.regions.children(region.region()), room));
        forked = true;
      } else {
        takeTurn(region, share, sparsity, enough);
        waiting.add(region);
      }
    }
    if (!forked) {
      return whole.code();
    }
    int[] atoms = Arrays.copyOf(support, count);
    Arrays.sort(atoms);
    return TreeFit.solve(scratch, atoms);
  }

  /** Near the end, a longer stage is cheaper than a new one. */
  private boolean isDone(RegionPursuit region, int stepsLeft) {
    boolean divisible = scratch.gram.regions.size(region.region()) > SMALL_NODES;
    return !exact
        && (region.picked() >= 2 * STAGE
            || (divisible && region.picked() >= STAGE && stepsLeft >= STAGE / 2));
  }

  /** Turns get shorter towards the end, so that the last atoms go where they do most. */
  private void takeTurn(RegionPursuit region, int stepsLeft, int sparsity, double enough) {
    float bar = waiting.isEmpty() ? 0 : TURN_SHARE * waiting.element().score();
    int steps = waiting.isEmpty() ? stepsLeft : stepsLeft / 2;
    do {
      int before = region.picked();
      explained += region.pick();
      if (region.picked() > before) {
        support[count++] = region.lastAtom();
        if (count == sparsity || explained >= enough) {
          return;
        }
        region.advance();
      }
    } while (--steps > 0 && region.score() > bar && !isDone(region, stepsLeft));
  }
}
