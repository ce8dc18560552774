package gems.graph;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class NeighboursTest {
  private static float[] floats(double[] values) {
    float[] copy = new float[values.length];
    IntStream.range(0, copy.length).forEach(i -> copy[i] = (float) values[i]);
    return copy;
  }

  /** Points on a coarse lattice, so that ties and coincident points are common. */
  @Property(tries = 60, seed = "3")
  void agreesWithSortingAllDistances(
      @ForAll @IntRange(min = 1, max = 120) int size,
      @ForAll @IntRange(min = 1, max = 4) int dimension,
      @ForAll @IntRange(min = 1, max = 10) int count,
      @ForAll long seed) {
    double[] points =
        new SplittableRandom(seed).ints((long) size * dimension, 0, 9).asDoubleStream().toArray();
    for (Neighbours found :
        List.of(
            Neighbours.among(points, dimension, count),
            Neighbours.among(floats(points), dimension, count, seed))) {
      int kept = Math.min(count, size - 1);
      for (int point = 0; point < size && kept > 0; point++) {
        int own = point;
        double[] distances = new double[size];
        Arrays.setAll(distances, i -> Math.sqrt(KdTree.squaredDistance(points, dimension, own, i)));
        int[] expected =
            IntStream.range(0, size)
                .filter(i -> i != own)
                .boxed()
                .sorted(Comparator.comparingDouble(i -> distances[i]))
                .limit(kept)
                .mapToInt(i -> i)
                .toArray();
        assertThat(Arrays.copyOfRange(found.distances(), own * kept, (own + 1) * kept))
            .isEqualTo(Arrays.stream(expected).mapToDouble(i -> distances[i]).toArray());
        if (distances[expected[kept - 1]] > 0) {
          assertThat(Arrays.copyOfRange(found.indices(), own * kept, (own + 1) * kept))
              .isEqualTo(expected);
        }
      }
    }
  }

  @Test
  void forestFindsNearlyAllTrueNeighbours() {
    int size = 3000;
    float[] points = floats(new SplittableRandom(1).doubles(size * 12).toArray());
    int[] exact = Neighbours.among(points, 12, 8, 0).indices();
    NeighbourLists lists = new NeighbourLists(size, 8);
    new ProjectionForest(points, 12).approximate(lists, 0);
    int[] found = lists.toNeighbours().indices();

    long hits =
        IntStream.range(0, exact.length)
            .filter(at -> IntStream.range(0, 8).anyMatch(i -> found[at / 8 * 8 + i] == exact[at]))
            .count();
    assertThat((double) hits / exact.length).isGreaterThan(0.95);
  }
}
