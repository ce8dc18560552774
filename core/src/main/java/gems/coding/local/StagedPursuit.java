package gems.coding.local;

import gems.linalg.SparseVector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.stream.IntStream;

/**
 * Codes one signal in time linear in the graph, at a fixed T/N.
 *
 * <p>A stage of a {@link RegionPursuit} costs the square of its support. So once one has picked
 * about {@link #FORK} atoms, the regions within it go on by themselves, and its own atoms are no
 * longer offered. Among all regions at work, the one that promises most goes next.
 *
 * <p>Picking in stages costs some accuracy. To win it back, the order-recursive pursuit picks a
 * tenth more atoms than it may keep, and then removes the cheapest. Last, a least-squares fit on
 * the whole support mends what the regions did not know of each other.
 */
final class StagedPursuit {
  private static final int FORK = 96;

  /**
   * A region's picks are spread evenly over so many stages, or more where each would exceed this.
   */
  private static final int STAGES = 6;

  private static final int QUOTA = 12;

  /** It picks one spare atom for so many, and a few more. */
  private static final int SPARE = 10;

  private static final int MORE_SPARE = 2;

  /** A region up to this size is not divided. */
  private static final int SMALL_NODES = 128;

  /** A region picks no atom that gains less than this share of what another promises. */
  private static final float TURN = 0.5f;

  private static final Comparator<RegionPursuit> BEST_FIRST =
      (a, b) ->
          a.promise() == b.promise()
              ? Integer.compare(a.region(), b.region())
              : Float.compare(b.promise(), a.promise());

  private final Scratch scratch;
  private final int sparsity;
  private final double enough;
  private final boolean recursive;
  private final PriorityQueue<RegionPursuit> waiting = new PriorityQueue<>(BEST_FIRST);

  /** The atoms so far, and the region that picked each. */
  private int[] support = new int[128];

  private int[] pickers = new int[128];
  private int count;
  private double explained;

  /** The atoms that the code needs at most, and those to pick. */
  private int needed;

  private int wanted;

  private StagedPursuit(Scratch scratch, int sparsity, double enough, boolean recursive) {
    this.scratch = scratch;
    this.sparsity = sparsity;
    this.enough = enough;
    this.recursive = recursive;
    need(sparsity);
  }

  /** Codes the scratch's signal with at most so many atoms, or until enough is explained. */
  static SparseVector code(Scratch scratch, int sparsity, double enough, boolean recursive) {
    scratch.survey.reset();
    return new StagedPursuit(scratch, sparsity, enough, recursive).run();
  }

  private void need(int atoms) {
    needed = atoms;
    wanted = atoms + (recursive ? atoms / SPARE + MORE_SPARE : 0);
  }

  private SparseVector run() {
    RegionPursuit whole = new RegionPursuit(scratch);
    waiting.add(whole);
    while (count < wanted && !waiting.isEmpty() && waiting.element().promise() > 0) {
      RegionPursuit region = waiting.remove();
      if (shouldFork(region)) {
        waiting.addAll(region.fork());
      } else {
        float least = waiting.isEmpty() ? 0 : TURN * waiting.element().promise();
        region.stage(least, quota(region), willFork(region), gain -> picked(region, gain));
        waiting.add(region);
      }
    }
    if (waiting.peek() == whole) {
      List<Removal> removals = new ArrayList<>();
      for (Removal removal : whole.removals(Math.max(0, count - needed) + slack())) {
        if (!accept(removal)) {
          break;
        }
        removals.add(removal);
      }
      return whole.code(removals);
    }
    return TreeFit.solve(scratch, pruned());
  }

  /** For an error target, removals may end with fewer atoms than first reached it. */
  private int slack() {
    return recursive && explained >= enough ? needed / SPARE + 1 : 0;
  }

  /** About how many more atoms each region at work will pick. */
  private double share(RegionPursuit region) {
    return Math.min(needed - count, (enough - explained) / region.promise()) / (waiting.size() + 1);
  }

  private int quota(RegionPursuit region) {
    double toTarget = enough < Double.MAX_VALUE ? (enough - explained) / region.promise() : wanted;
    double more = Math.min(wanted - count, toTarget) / (waiting.size() + 1);
    double usual = Math.max(1, Math.min(QUOTA, (region.picked() + more) / STAGES));
    return (int) Math.ceil(more / Math.max(1, Math.round(more / usual)));
  }

  private boolean willFork(RegionPursuit region) {
    return isDivisible(region) && region.picked() + share(region) >= 1.5 * FORK;
  }

  private boolean isDivisible(RegionPursuit region) {
    return count < needed && scratch.gram.regions.size(region.region()) > SMALL_NODES;
  }

  /** Near the end, a few more stages are cheaper than new regions. */
  private boolean shouldFork(RegionPursuit region) {
    return isDivisible(region) && region.picked() >= (share(region) >= FORK / 2 ? FORK : 2 * FORK);
  }

  private boolean picked(RegionPursuit region, float gain) {
    if (count == support.length) {
      support = Arrays.copyOf(support, 2 * count);
      pickers = Arrays.copyOf(pickers, 2 * count);
    }
    support[count] = region.lastAtom();
    pickers[count++] = region.region();
    explained += gain;
    if (explained >= enough && count < needed) {
      need(count);
    }
    return count < wanted;
  }

  private boolean accept(Removal removal) {
    if (count <= sparsity && explained - removal.cost() < enough) {
      return false;
    }
    count--;
    explained -= removal.cost();
    return true;
  }

  /** The removals that a region has left to offer. */
  private record Offers(RegionPursuit region, List<Removal> removals) {}

  /** The support, ascending, after the cheapest removals of all regions. */
  private int[] pruned() {
    int[] atoms = Arrays.copyOf(support, count);
    Arrays.sort(atoms);
    // No region forks after the spare picks begin, so these alone are removals enough.
    int[] spare = Arrays.copyOfRange(pickers, Math.min(needed, count), count);
    Arrays.sort(spare);
    PriorityQueue<Offers> offers =
        new PriorityQueue<>(Comparator.comparingDouble(each -> each.removals.get(0).cost()));
    for (RegionPursuit region : spare.length > 0 ? waiting : List.<RegionPursuit>of()) {
      int own = rank(spare, region.region() + 1) - rank(spare, region.region());
      List<Removal> removals =
          region.removals(Math.max(own, 2 + 2 * spare.length / waiting.size()));
      if (!removals.isEmpty()) {
        offers.add(new Offers(region, removals));
      }
    }
    boolean[] removed = new boolean[atoms.length];
    while (!offers.isEmpty() && accept(offers.element().removals.get(0))) {
      Offers best = offers.remove();
      removed[Arrays.binarySearch(atoms, best.region.atomOf(best.removals.get(0)))] = true;
      if (best.removals.size() > 1) {
        offers.add(new Offers(best.region, best.removals.subList(1, best.removals.size())));
      }
    }
    return IntStream.range(0, atoms.length).filter(i -> !removed[i]).map(i -> atoms[i]).toArray();
  }

  /** How many of some ascending numbers are below a bound. */
  private static int rank(int[] sorted, int bound) {
    int place = Arrays.binarySearch(sorted, bound);
    while (place > 0 && sorted[place - 1] == bound) {
      place--;
    }
    return place >= 0 ? place : -place - 1;
  }
}
