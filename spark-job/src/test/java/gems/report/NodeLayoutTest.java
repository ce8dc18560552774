package gems.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import gems.graph.Graph;
import gems.graph.GraphBuilder;
import gems.graph.Nodes;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class NodeLayoutTest {
  private static double distance(double[] places, int first, int second) {
    return Math.hypot(
        places[2 * first] - places[2 * second], places[2 * first + 1] - places[2 * second + 1]);
  }

  @Test
  void aGridWithoutCoordinatesIsDrawnAsAGrid() {
    int side = 20;
    GraphBuilder grid = new GraphBuilder(side * side);
    for (int node = 0; node < side * side; node++) {
      if (node % side > 0) {
        grid.add(node, node - 1, 1);
      }
      if (node >= side) {
        grid.add(node, node - side, 1);
      }
    }
    double[] places = NodeLayout.of(Nodes.numbered(side * side), grid.toGraph());
    double step = distance(places, 0, side * side - 1) / (side - 1) / Math.sqrt(2);
    for (int node = 1; node < side * side; node++) {
      assertThat(distance(places, 0, node) / step / Math.hypot(node % side, node / side))
          .isBetween(0.6, 1.4);
    }
  }

  @Test
  void starsCliquesPairsAndLoneNodesDoNotOverlap() {
    GraphBuilder graph = new GraphBuilder(40);
    IntStream.range(1, 20).forEach(leaf -> graph.add(0, leaf, Math.pow(10, leaf - 10)));
    IntStream.range(20, 30).forEach(i -> IntStream.range(20, i).forEach(j -> graph.add(i, j, 1)));
    graph.add(30, 31, 1);
    double[] places = NodeLayout.of(Nodes.numbered(40), graph.toGraph());
    for (int i = 0; i < 40; i++) {
      for (int j = 0; j < i; j++) {
        assertThat(distance(places, i, j)).isGreaterThan(0.05);
      }
    }
  }

  @Test
  void aWholeOceanIsCutWhereItIsNarrowest() {
    double[] degrees =
        IntStream.range(0, 360)
            .filter(i -> i % 2 == 0 || i < 100 || i >= 110)
            .flatMap(i -> IntStream.of(i - i % 2, i % 2))
            .asDoubleStream()
            .toArray();
    Nodes nodes = new Nodes(Nodes.numbered(degrees.length / 2).ids(), degrees, true);
    assertThat(NodeLayout.of(nodes, Graph.empty(nodes.size()))[0] / NodeLayout.around(nodes))
        .isCloseTo((360 - 105) / 360.0, within(1e-9));
  }

  @Test
  void placesAcrossTheDateLineAreNeighbours() {
    Nodes nodes = new Nodes(List.of("west", "east"), new double[] {179.5, 60, -179.5, 60}, true);
    double[] places = NodeLayout.of(nodes, Graph.empty(2));
    assertThat(places[2] - places[0]).isCloseTo(55.6, within(0.1));
  }
}
