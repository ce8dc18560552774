package gems.compare;

import gems.data.Block;
import gems.data.Seeds;
import java.util.SplittableRandom;

/**
 * Noise and gaps that depend on the seed and each signal's row alone, so all methods meet the same.
 */
public final class Damage {
  private Damage() {}

  /** The signals plus white Gaussian noise. */
  public static float[] noisy(Block clean, double sigma, long seed) {
    float[] values = clean.values().clone();
    for (int row = 0; row < clean.count(); row++) {
      SplittableRandom random = Seeds.random(seed, "noise", clean.ids()[row]);
      for (int i = row * clean.size(); i < (row + 1) * clean.size(); i++) {
        values[i] += (float) (sigma * random.nextGaussian());
      }
    }
    return values;
  }

  /** The signals with each cell made NaN with probability {@code share}. */
  public static float[] hidden(Block clean, double share, long seed) {
    float[] values = clean.values().clone();
    for (int row = 0; row < clean.count(); row++) {
      SplittableRandom random = Seeds.random(seed, "hidden", clean.ids()[row]);
      for (int i = row * clean.size(); i < (row + 1) * clean.size(); i++) {
        if (random.nextDouble() < share) {
          values[i] = Float.NaN;
        }
      }
    }
    return values;
  }
}
