package gems.bench;

import gems.data.Seeds;
import gems.data.Signals;
import gems.graph.Nodes;
import java.util.Comparator;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Faults to inject into real signals. Their sizes are in deviations of the centred training data.
 */
enum Fault {
  /** One node is off by three deviations. */
  SPIKE,
  /** A twentieth of the nodes show the values of another signal. */
  STALE,
  /** The thirtieth of the nodes that lie nearest to one of them are off by one deviation. */
  PATCH,
  /** A tenth of the nodes get noise of half a deviation. */
  JITTER;

  /** A copy of the signals with this fault in each. */
  Signals inject(Signals clean, Nodes nodes, double deviation) {
    int size = clean.size();
    double[] values = clean.values().clone();
    for (int signal = 0; signal < clean.count(); signal++) {
      SplittableRandom random = Seeds.random(0, name(), signal);
      double sign = random.nextBoolean() ? deviation : -deviation;
      double[] other = clean.row((signal + 1 + random.nextInt(clean.count() - 1)) % clean.count());
      for (int node : victims(nodes, random)) {
        int cell = signal * size + node;
        values[cell] =
            switch (this) {
              case SPIKE -> values[cell] + 3 * sign;
              case STALE -> other[node];
              case PATCH -> values[cell] + sign;
              case JITTER -> values[cell] + 0.5 * deviation * random.nextGaussian();
            };
      }
    }
    return new Signals(size, values);
  }

  private int[] victims(Nodes nodes, SplittableRandom random) {
    int size = nodes.size();
    if (this == PATCH) {
      double[] at = nodes.coordinates();
      int centre = random.nextInt(size);
      return IntStream.range(0, size)
          .boxed()
          .sorted(
              Comparator.comparingDouble(
                  node ->
                      Math.hypot(
                          at[2 * node] - at[2 * centre], at[2 * node + 1] - at[2 * centre + 1])))
          .limit(1 + size / 30)
          .mapToInt(Integer::intValue)
          .toArray();
    }
    int count = this == SPIKE ? 1 : 1 + size / (this == STALE ? 20 : 10);
    return random.ints(0, size).distinct().limit(count).toArray();
  }
}
