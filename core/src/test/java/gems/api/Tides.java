package gems.api;

import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Hourly signals on a line of nodes: a daily wave, three slow bumps, and a little noise. */
final class Tides {
  static final int SIZE = 12;
  static final double NOISE = 0.2;

  private static final LocalDateTime START = LocalDateTime.of(2024, 1, 1, 0, 0);

  private Tides() {}

  /** The hours from {@code from} up to {@code to}; the same for any call. */
  static double[][] rows(int from, int to) {
    SplittableRandom random = new SplittableRandom(3);
    double[] bumps = new double[3];
    double[][] rows = new double[to][SIZE];
    for (int hour = 0; hour < to; hour++) {
      Arrays.setAll(bumps, i -> 0.95 * bumps[i] + random.nextGaussian());
      for (int node = 0; node < SIZE; node++) {
        rows[hour][node] =
            40 + 6 * Math.sin(Math.PI * (hour + node) / 12) + NOISE * random.nextGaussian();
        for (int i = 0; i < bumps.length; i++) {
          rows[hour][node] += bumps[i] * Math.exp(-Math.pow(node - 1.5 - 4 * i, 2) / 12);
        }
      }
    }
    return Arrays.copyOfRange(rows, from, to);
  }

  static List<LocalDateTime> times(int from, int to) {
    return IntStream.range(from, to).mapToObj(START::plusHours).toList();
  }
}
