package gems.graph;

import static gems.graph.TestGraphs.placed;
import static gems.graph.TestGraphs.weight;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import gems.data.BadInputException;
import gems.data.Block;
import gems.data.Dataset;
import gems.data.LocalPartitions;
import gems.data.Log;
import gems.data.Signals;
import gems.settings.GraphSettings;
import gems.settings.Settings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class GraphsTest {
  private static final Settings INVERSE = Settings.NONE.with(GraphSettings.KERNEL, "inverse");

  private static Graph listed(Settings settings, Log log, double... weights) {
    return Graphs.fromEdges(
        4, new int[] {0, 1, 0, 2, 1, 2}, new int[] {1, 0, 1, 2, 2, 3}, weights, settings, log);
  }

  /** The default graph from its definition, for points given as rows. */
  private static void assertDefaultGraph(Graph graph, double[][] points, double tolerance) {
    int size = points.length;
    double[][] distance = new double[size][size];
    double[] reach = new double[size];
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < size; j++) {
        for (int axis = 0; axis < points[i].length; axis++) {
          distance[i][j] = Math.hypot(distance[i][j], points[i][axis] - points[j][axis]);
        }
      }
      reach[i] = Arrays.stream(distance[i]).sorted().toArray()[8];
    }
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < size; j++) {
        double d = distance[i][j];
        boolean joined = i != j && d <= Math.max(reach[i], reach[j]);
        assertThat(weight(graph, i, j))
            .isCloseTo(joined ? Math.exp(-d * d / (reach[i] * reach[j])) : 0, within(tolerance));
      }
    }
  }

  private static Dataset partitioned(int size, float[] values, int parts) {
    Block all = Block.of(size, values);
    List<Block> blocks =
        IntStream.range(0, parts)
            .mapToObj(part -> all.filter(id -> id * parts / all.count() == part))
            .toList();
    return new Dataset(LocalPartitions.of(blocks), size, all.count());
  }

  @Test
  void mergesRepeatsAndDropsLoopsAndZeros() {
    List<String> lines = new ArrayList<>();
    Graph graph = listed(Settings.NONE, lines::add, 1, 3, 2, 9, 5, 0);

    assertThat(graph.neighbours()).containsExactly(1, 0, 2, 1);
    assertThat(graph.weights()).containsExactly(3, 3, 5, 5);
    assertThat(lines)
        .singleElement()
        .asString()
        .contains("2 undirected edges from 6", "2 repeated", "1 self-loops", "1 of weight 0");
  }

  @Test
  void readsWeightsAsDistances() {
    Settings distances = Settings.NONE.with(GraphSettings.EDGE_WEIGHTS, "distance");
    Graph graph = listed(distances, Log.SILENT, 2, 3, 7, 9, 5, 0);

    assertThat(weight(graph, 0, 1)).isCloseTo(Math.exp(-4.0 / (2 * 5)), within(1e-12));
    assertThat(weight(graph, 1, 2)).isCloseTo(Math.exp(-1), within(1e-12));
    assertThat(weight(graph, 2, 3)).isEqualTo(1);
  }

  @Test
  void refusesBadWeightsAndEnds() {
    for (double bad : new double[] {-1, Double.NaN, Double.POSITIVE_INFINITY}) {
      assertThatThrownBy(() -> listed(Settings.NONE, Log.SILENT, 1, 1, 1, 1, bad, 1))
          .isInstanceOf(BadInputException.class)
          .hasMessageContaining("Edge 4");
    }
    assertThatThrownBy(
            () ->
                Graphs.fromEdges(
                    2, new int[] {0}, new int[] {2}, new double[] {1}, Settings.NONE, Log.SILENT))
        .hasMessageContaining("0 to 1");
  }

  @Test
  void buildsTheDefaultGraphFromCoordinates() {
    Nodes nodes = TestGraphs.scattered(70, 1);

    assertDefaultGraph(
        Graphs.fromCoordinates(nodes, Settings.NONE),
        new Signals(2, nodes.coordinates()).rows(),
        1e-12);
  }

  @Test
  void buildsThePapersKernels() {
    Nodes nodes = placed(false, 0, 0, 3, 4, 0, 1);
    Settings gaussian =
        Settings.NONE.with(GraphSettings.KERNEL, "gaussian").with(GraphSettings.KERNEL_WIDTH, 2.0);

    assertThat(weight(Graphs.fromCoordinates(nodes, gaussian), 0, 1))
        .isCloseTo(Math.exp(-25 / 8.0), within(1e-12));
    Dataset asSignals = partitioned(3, new float[] {0, 3, 0, 0, 4, 1}, 2);
    assertThat(weight(Graphs.fromSignals(asSignals, gaussian, 0), 2, 1))
        .isCloseTo(Math.exp(-18 / 8.0), within(1e-12));
    assertThat(weight(Graphs.fromCoordinates(nodes, INVERSE), 0, 1)).isCloseTo(0.2, within(1e-12));
    assertThatThrownBy(() -> Graphs.fromCoordinates(TestGraphs.scattered(40_000, 1), gaussian))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("--neighbours");
  }

  @Test
  void measuresOnTheSphereAcrossTheDateLine() {
    Settings one = INVERSE.with(GraphSettings.NEIGHBOURS, 1);
    Graph signed = Graphs.fromCoordinates(placed(true, 179.5, 0, -179.5, 0, 170, 0, 169, 0), one);
    Graph around = Graphs.fromCoordinates(placed(true, 179.5, 0, 180.5, 0, 170, 0, 169, 0), one);

    assertThat(signed.neighbours()).containsExactly(1, 0, 3, 2);
    assertThat(1 / weight(signed, 0, 1)).isCloseTo(111.195, within(1e-3));
    assertThat(around.weights()).isEqualTo(signed.weights());
    assertThatThrownBy(() -> Graphs.fromCoordinates(placed(true, 0, 0, 10, 91), one))
        .hasMessageContaining("Node '1'");
  }

  @Test
  void attachesCrowdsOfCoincidentNodes() {
    double[] crowded = TestGraphs.scattered(60, 2).coordinates();
    Arrays.fill(crowded, 0, 60, 7);
    for (double[] coordinates : List.of(crowded, new double[60], new double[4], new double[2])) {
      for (String kernel : GraphSettings.KERNEL.choices()) {
        Settings settings =
            Settings.NONE.with(GraphSettings.KERNEL, kernel).with(GraphSettings.NEIGHBOURS, 8);
        Graph graph = Graphs.fromCoordinates(placed(false, coordinates), settings);

        assertThat(graph.components()).containsOnly(0);
        assertThat(DoubleStream.of(graph.weights())).allMatch(w -> w > 0 && Double.isFinite(w));
      }
    }
  }

  @Test
  void isExactOnFewSignals() {
    SplittableRandom random = new SplittableRandom(3);
    double[][] profiles = new double[40][25];
    float[] values = new float[25 * 40];
    for (int i = 0; i < values.length; i++) {
      values[i] = (float) random.nextGaussian();
      profiles[i % 40][i / 40] = values[i];
    }
    assertDefaultGraph(
        Graphs.fromSignals(partitioned(40, values, 3), Settings.NONE, 0), profiles, 1e-5);
  }

  @Test
  void sketchKeepsNeighboursDespiteGapsAndPartitions() {
    int size = 60;
    SplittableRandom random = new SplittableRandom(4);
    float[] values = new float[2000 * size];
    for (int i = 0; i < values.length; i++) {
      values[i] =
          (float)
              (i % 6 == 0 ? random.nextGaussian() : values[i - 1] + 0.1 * random.nextGaussian());
    }
    random.ints(5000, 0, values.length).forEach(cell -> values[cell] = Float.NaN);
    float[] profiles = NodeProfiles.sketched(partitioned(size, values, 7), 64, 1).collect().get(0);
    int[] nearest = Neighbours.among(profiles, 64, 5, 1).indices();

    assertThat(IntStream.range(0, nearest.length)).allMatch(at -> nearest[at] / 6 == at / 5 / 6);
    assertThat(NodeProfiles.sketched(partitioned(size, values, 1), 64, 1).collect().get(0))
        .isEqualTo(profiles);
  }

  @Test
  void scalesToTheTraceAndMultiplies() {
    Graph graph = TestGraphs.path(3).withTrace(8);

    assertThat(graph.degrees()).containsExactly(2, 4, 2);
    assertThat(graph.laplacianTimes(new double[] {1, 0, 3})).containsExactly(2, -8, 6);
  }
}
