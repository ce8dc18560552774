package gems.learn.local;

import gems.basis.Regions;
import java.util.Arrays;

/**
 * Shares K atoms among the regions.
 *
 * <p>Where K allows, the finest regions get an atom for each node, so that every signal can be
 * coded exactly. The other levels get equal shares, but less where T leaves a region fewer than a
 * few atoms a signal. A region gets no more than its signals can teach, and the large regions of a
 * large graph get few, since each of their atoms meets all atoms within.
 */
public final class AtomCounts {
  /** The atoms per signal from which a region gets its full share. */
  private static final double AMPLE_USES = 4;

  /** Below that, its share falls with this power of its uses. */
  private static final double DECAY = 0.4;

  /** A level's part of the Gram matrix is about twice its atoms a region, times the nodes. */
  private static final int CELLS_OF_LEVEL = 1 << 21;

  private static final int LEAST_CAP = 32;

  /** Beyond this many atoms, a region needs several signals for each, or they only copy them. */
  private static final int USUAL_CAP = 100;

  private static final int SIGNALS_PER_ATOM = 8;

  private final double[] weights;
  private final double[] floors;
  private final double[] caps;

  private AtomCounts(Regions regions, int atoms, int sparsity, long signals) {
    int size = regions.size(0);
    int finest = regions.first(regions.levels() - 1);
    double supported = Math.min(signals, Math.max(USUAL_CAP, signals / SIGNALS_PER_ATOM));
    double most = Math.min(Math.max(4, supported), Math.max(LEAST_CAP, CELLS_OF_LEVEL / size));
    weights = new double[regions.count()];
    floors = new double[weights.length];
    caps = new double[weights.length];
    for (int region = 0; region < weights.length; region++) {
      double share = (double) regions.size(region) / size;
      weights[region] = share * StrictMath.pow(Math.min(1, share * sparsity / AMPLE_USES), DECAY);
      floors[region] = region >= finest && atoms >= 1.5 * size ? regions.size(region) : 0;
      caps[region] = Math.max(floors[region], Math.min(2.0 * regions.size(region), most));
    }
    while (Arrays.stream(caps).sum() < atoms) {
      Arrays.setAll(caps, region -> 1.25 * caps[region]);
    }
  }

  /** Each region's number of atoms, for T atoms a signal and so many signals to learn from. */
  public static int[] of(Regions regions, int atoms, int sparsity, long signals) {
    AtomCounts limits = new AtomCounts(regions, atoms, sparsity, signals);
    double low = 0;
    double high = 1;
    while (Arrays.stream(limits.filledTo(high)).sum() < atoms) {
      high *= 2;
    }
    while (high - low > 0.01) {
      double middle = (low + high) / 2;
      if (middle == low || middle == high) {
        break;
      } else if (Arrays.stream(limits.filledTo(middle)).sum() < atoms) {
        low = middle;
      } else {
        high = middle;
      }
    }
    // Fractions are carried from region to region, and what is left at the end goes to the root.
    double[] shares = limits.filledTo(low);
    int[] counts = new int[shares.length];
    double sum = 0;
    int given = 0;
    for (int region = counts.length - 1; region > 0; region--) {
      sum += shares[region];
      counts[region] = (int) sum - given;
      given += counts[region];
    }
    counts[0] = atoms - given;
    return counts;
  }

  private double[] filledTo(double height) {
    double[] shares = new double[weights.length];
    Arrays.setAll(
        shares,
        region -> Math.max(floors[region], Math.min(caps[region], height * weights[region])));
    return shares;
  }
}
