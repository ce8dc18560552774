package gems.io.input;

import gems.graph.Nodes;
import java.util.Arrays;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.correlation.PearsonsCorrelation;

/**
 * Tells whether weights are distances, which as similarities would make the farthest nodes the most
 * alike.
 *
 * @param name of the column of weights, or else of the file
 */
record DistanceSigns(String name, int size, int[] sources, int[] targets, double[] weights) {
  private static final Pattern NAMED =
      Pattern.compile(
          "(?is).*(dist(?!ri)|length|cost|duration|travel|(?<![a-z])(km|miles?|met(re|er)s|minutes)(?![a-z])).*");
  private static final int TELLING_EDGES = 10;
  private static final double CORRELATION = 0.7;

  /** The reason to think so, if there is one. */
  Optional<String> reason(Nodes nodes) {
    int[] links =
        IntStream.range(0, weights.length).filter(e -> sources[e] != targets[e]).toArray();
    double[] linked = Arrays.stream(links).mapToDouble(e -> weights[e]).toArray();
    if (Arrays.stream(linked).allMatch(weight -> weight == linked[0])) {
      return Optional.empty();
    }
    boolean loopsAreZero =
        IntStream.range(0, weights.length)
            .allMatch(e -> sources[e] != targets[e] || weights[e] == 0);
    double zeros = Arrays.stream(linked).filter(weight -> weight == 0).count();
    if (NAMED.matcher(name).matches()) {
      return Optional.of("their name says so");
    }
    if (loopsAreZero && links.length < weights.length && zeros < links.length / 10.0) {
      return Optional.of("a node's weight with itself is 0");
    }
    if (loopsAreZero
        && size > 3
        && links.length - zeros == size * (size - 1.0)
        && Arrays.stream(linked).anyMatch(weight -> weight > 1)) {
      return Optional.of("every pair has one, but no node with itself");
    }
    return nodes.placed()
            && links.length >= TELLING_EDGES
            && correlation(links, nodes) > CORRELATION
        ? Optional.of("they grow with the distance on the map")
        : Optional.empty();
  }

  private double correlation(int[] links, Nodes nodes) {
    double[] at = nodes.coordinates();
    double[] lengths =
        Arrays.stream(links)
            .mapToDouble(
                e ->
                    Math.hypot(
                        at[2 * sources[e]] - at[2 * targets[e]],
                        at[2 * sources[e] + 1] - at[2 * targets[e] + 1]))
            .toArray();
    return new PearsonsCorrelation()
        .correlation(lengths, Arrays.stream(links).mapToDouble(e -> weights[e]).toArray());
  }
}
