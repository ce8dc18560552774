package gems.data;

import java.util.SplittableRandom;

/** Randomness derived from the user's seed and a stable id, never from earlier calls. */
public final class Seeds {
  private Seeds() {}

  /** A generator for one purpose and one id, such as a signal's row. */
  public static SplittableRandom random(long seed, String purpose, long id) {
    return new SplittableRandom(hash(seed, purpose, id));
  }

  /** A number in [0, 1) that depends on the arguments alone. */
  public static double uniform(long seed, String purpose, long id) {
    return (hash(seed, purpose, id) >>> 11) * 0x1.0p-53;
  }

  /** Scrambles the bits of a number, one to one. */
  public static long mix(long value) {
    return new SplittableRandom(value).nextLong();
  }

  private static long hash(long seed, String purpose, long id) {
    return mix(mix(mix(seed) + purpose.hashCode()) + id);
  }
}
