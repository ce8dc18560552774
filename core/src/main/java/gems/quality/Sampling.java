package gems.quality;

import java.util.Arrays;

/** Spreads a sample over rows or cells without falling into step with any cycle. */
final class Sampling {
  private static final double GOLDEN = (Math.sqrt(5) - 1) / 2;

  private Sampling() {}

  /** All of {@code count} places, or else one from each of {@code most} equal stretches. */
  static int[] places(int count, int most) {
    int[] places = new int[Math.min(count, most)];
    Arrays.setAll(places, i -> count <= most ? i : (int) ((i + i * GOLDEN % 1) * count / most));
    return places;
  }
}
