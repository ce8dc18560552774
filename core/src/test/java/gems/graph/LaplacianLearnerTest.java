package gems.graph;

import static gems.graph.TestGraphs.weight;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import gems.data.Signals;
import gems.linalg.SparseColumns;
import gems.linalg.SparseVector;
import gems.settings.GraphSettings;
import gems.settings.Settings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class LaplacianLearnerTest {
  /**
   * Columns of very different lengths, in which a cell is zero with the chance {@code 1 − share}.
   */
  private static SparseColumns points(int size, int dimension, double share, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    List<SparseVector> columns = new ArrayList<>();
    for (int node = 0; node < size; node++) {
      int[] rows = IntStream.range(0, dimension).filter(i -> random.nextDouble() < share).toArray();
      double[] values = random.doubles(rows.length, -1, 1).toArray();
      columns.add(new SparseVector(rows, values).times(Math.exp(random.nextGaussian())));
    }
    return SparseColumns.of(dimension, columns);
  }

  private static Graph learn(SparseColumns points, double ratio) {
    return LaplacianLearner.learn(points, Graph.empty(points.columns()), ratio);
  }

  /** On a simplex, a point is optimal if no pair's derivative is below that of a pair in use. */
  @Property(tries = 60, seed = "4")
  void meetsTheOptimalityConditionsOnAllPairs(
      @ForAll @IntRange(min = 2, max = 120) int size,
      @ForAll @IntRange(min = -4, max = 4) int decade,
      @ForAll boolean sparse,
      @ForAll long seed) {
    SparseColumns points = points(size, 30, sparse ? 0.07 : 1, seed);
    double ratio = Math.pow(10, decade);
    Graph graph = learn(points, ratio);
    double[] degrees = graph.degrees();
    double lowest = Double.POSITIVE_INFINITY;
    double highestInUse = 0;
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < i; j++) {
        SparseVector a = points.column(i);
        SparseVector b = points.column(j);
        double derivative =
            ratio * (a.dot(a) + b.dot(b) - 2 * a.dot(b))
                + 2 * (degrees[i] + degrees[j])
                + 4 * weight(graph, i, j);
        lowest = Math.min(lowest, derivative);
        highestInUse = Math.max(highestInUse, weight(graph, i, j) > 0 ? derivative : 0);
      }
    }
    assertThat(Arrays.stream(degrees).sum()).isCloseTo(size, within(1e-7));
    assertThat(highestInUse).isCloseTo(lowest, within(1e-6 * lowest));
  }

  @Test
  void choosesAboutEightEdgesPerNodeAtAnyScale() {
    SparseColumns points = points(400, 10, 1, 1);
    for (int step = 0; step < 3; step++) {
      assertThat(2.0 * learn(points, Double.NaN).edges() / 400).isBetween(7.5, 8.5);
      IntStream.range(0, points.values().length).forEach(i -> points.values()[i] *= 1e-6f);
    }
  }

  @Test
  void copesWithCoincidentPointsAndExtremeRatios() {
    assertThat(learn(points(40, 3, 0, 1), Double.NaN).edges()).isEqualTo(40 * 39 / 2);
    assertThat(learn(points(1, 3, 1, 1), Double.NaN).edges()).isZero();
    assertThat(learn(points(2, 3, 1, 1), Double.NaN).weights()).containsExactly(1, 1);
    assertThat(learn(points(40, 3, 1, 1), 1e12).weights())
        .containsExactly(new double[] {20, 20}, within(1e-9));
    assertThat(learn(points(40, 3, 1, 1), 1e-12).edges()).isEqualTo(40 * 39 / 2);
  }

  @Test
  void walkingFindsNearlyTheSameGraph() {
    int size = 1000;
    Nodes nodes = TestGraphs.scattered(size, 5);
    List<SparseVector> places =
        Arrays.stream(new Signals(2, nodes.coordinates()).rows()).map(SparseVector::dense).toList();
    Points points = Points.of(SparseColumns.of(2, places));
    Graph start = Graphs.fromCoordinates(nodes, Settings.NONE.with(GraphSettings.NEIGHBOURS, 3));
    Graph exact = LaplacianLearner.overAllPairs(points, 1000);
    Graph walked = LaplacianLearner.overNearPairs(points, start, 1000);

    double moved = 0;
    for (int node = 0; node < size; node++) {
      for (int e = exact.starts()[node]; e < exact.starts()[node + 1]; e++) {
        moved += Math.abs(exact.weights()[e] - weight(walked, node, exact.neighbours()[e]));
      }
    }
    assertThat(moved / size).isLessThan(0.02);
  }
}
