package gems.learn.local;

import gems.basis.Regions;
import java.util.Arrays;

/** Shares K atoms among the regions. */
public final class AtomCounts {
  private AtomCounts() {}

  static double knob(String name, double usual) {
    return Double.parseDouble(System.getProperty(name, "" + usual));
  }

  /** Each region's number of atoms. */
  public static int[] of(Regions regions, int atoms, int sparsity, long signals) {
    int size = regions.size(0);
    int finest = regions.first(regions.levels() - 1);
    double[] weights = new double[regions.count()];
    double[] floors = new double[weights.length];
    double[] caps = new double[weights.length];
    for (int region = 0; region < weights.length; region++) {
      double share = (double) regions.size(region) / size;
      double uses = share * sparsity / knob("uses", 4);
      weights[region] =
          share
              * (uses < 1
                  ? StrictMath.pow(uses, knob("decay", 0.7))
                  : StrictMath.pow(uses, knob("rise", 0)));
      floors[region] =
          region >= finest && atoms >= 1.5 * size
              ? Math.ceil(knob("floor", 1) * regions.size(region))
              : 0;
      caps[region] =
          Math.max(
              floors[region],
              Math.min(
                  knob("capSize", 2) * regions.size(region),
                  Math.max(4, signals * knob("capSignals", 0.4))));
      if (region == 0) {
        floors[region] = Math.max(floors[region], 1);
      }
    }
    while (Arrays.stream(caps).sum() < atoms) {
      Arrays.setAll(caps, region -> 1.25 * caps[region]);
    }
    double low = 0;
    double high = 1e30;
    double[] shares = new double[weights.length];
    for (int step = 0; step < 150; step++) {
      double middle = (low + high) / 2;
      if (fill(middle, weights, floors, caps, shares) < atoms) {
        low = middle;
      } else {
        high = middle;
      }
    }
    fill(high, weights, floors, caps, shares);
    int[] counts = new int[weights.length];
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

  private static double fill(
      double height, double[] weights, double[] floors, double[] caps, double[] shares) {
    double sum = 0;
    for (int region = 0; region < shares.length; region++) {
      shares[region] = Math.max(floors[region], Math.min(caps[region], height * weights[region]));
      sum += shares[region];
    }
    return sum;
  }
}
