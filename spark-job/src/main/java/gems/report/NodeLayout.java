package gems.report;

import gems.graph.Graph;
import gems.graph.GraphBuilder;
import gems.graph.Nodes;
import gems.linalg.Largest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** Places on the page for the nodes: x and y of each in turn, with y upwards. */
final class NodeLayout {
  private static final double KILOMETRES_PER_DEGREE = 111.2;
  private static final int SECTOR = 10;

  /** Hops say nothing on a dense graph, so only each node's strongest edges count. */
  private static final int EDGES_PER_NODE = 8;

  private NodeLayout() {}

  /** The nodes' own places (in kilometres, if geographic), or else a drawing of the graph. */
  static double[] of(Nodes nodes, Graph graph) {
    if (!nodes.placed()) {
      return drawn(strongest(graph, EDGES_PER_NODE));
    }
    return nodes.geographic() ? projected(nodes.coordinates()) : nodes.coordinates();
  }

  /** The edges among the {@code perNode} strongest of either end, as shares of the largest. */
  static Graph strongest(Graph graph, int perNode) {
    double largest = Arrays.stream(graph.weights()).max().orElse(1);
    float[] shares = new float[graph.weights().length];
    for (int e = 0; e < shares.length; e++) {
      shares[e] = (float) Math.max(graph.weights()[e] / largest, Float.MIN_NORMAL);
    }
    int[] starts = graph.starts();
    GraphBuilder kept = new GraphBuilder(graph.size());
    for (int node = 0; node < graph.size(); node++) {
      for (int at :
          Largest.positions(shares, starts[node], starts[node + 1] - starts[node], perNode)) {
        kept.add(node, graph.neighbours()[starts[node] + at], shares[starts[node] + at]);
      }
    }
    return kept.toGraph();
  }

  /** The width of 360° of longitude among the places of geographic nodes. */
  static double around(Nodes nodes) {
    return 360 * KILOMETRES_PER_DEGREE * narrowing(nodes.coordinates());
  }

  private static double narrowing(double[] degrees) {
    return Math.cos(
        Math.toRadians(
            IntStream.range(0, degrees.length / 2)
                .mapToDouble(i -> degrees[2 * i + 1])
                .average()
                .orElse(0)));
  }

  /**
   * Where to cut the globe: at the widest gap in longitude, or if nodes go all around, at the
   * longitude that has fewest near it.
   */
  private static double west(double[] degrees) {
    int size = degrees.length / 2;
    double[] longitudes =
        IntStream.range(0, size).mapToDouble(i -> around(degrees[2 * i])).sorted().toArray();
    double west = longitudes[0];
    double widest = longitudes[0] + 360 - longitudes[size - 1];
    int[] counts = new int[360 / SECTOR];
    for (int i = 1; i < size; i++) {
      counts[(int) (longitudes[i] / SECTOR) % counts.length]++;
      if (longitudes[i] - longitudes[i - 1] > widest) {
        widest = longitudes[i] - longitudes[i - 1];
        west = longitudes[i];
      }
    }
    int emptiest =
        IntStream.range(0, counts.length)
            .boxed()
            .min(Comparator.comparingInt(i -> counts[i]))
            .orElse(0);
    return widest >= SECTOR ? west : (emptiest + 0.5) * SECTOR;
  }

  /** Equirectangular, and true to scale at the middle latitude. */
  private static double[] projected(double[] degrees) {
    int size = degrees.length / 2;
    double west = west(degrees);
    double narrowing = narrowing(degrees);
    double[] places = new double[degrees.length];
    for (int i = 0; i < size; i++) {
      places[2 * i] = around(around(degrees[2 * i]) - west) * narrowing * KILOMETRES_PER_DEGREE;
      places[2 * i + 1] = degrees[2 * i + 1] * KILOMETRES_PER_DEGREE;
    }
    return places;
  }

  private static double around(double longitude) {
    return longitude - 360 * Math.floor(longitude / 360);
  }

  /**
   * Draws each component in a square whose area is its number of nodes, and packs those in rows.
   */
  private static double[] drawn(Graph graph) {
    int size = graph.size();
    int[][] neighbours = new int[size][];
    Arrays.setAll(neighbours, node -> graph.edgesOf(node).indices());
    int[] hops = new int[size];
    Arrays.fill(hops, -1);
    int[] queue = new int[size];
    List<int[]> components = new ArrayList<>();
    for (int node = 0; node < size; node++) {
      if (hops[node] < 0) {
        components.add(Arrays.copyOf(queue, PivotScaling.search(neighbours, node, hops, queue)));
      }
    }
    components.sort(Comparator.comparingInt(members -> -members.length));
    double[] places = new double[2 * size];
    int[] local = new int[size];
    double width = 1.25 * Math.sqrt(size) + 1;
    double left = 0;
    double top = 0;
    double rowHeight = 0;
    for (int[] members : components) {
      double side = Math.sqrt(members.length);
      if (left + side > width) {
        left = 0;
        top -= rowHeight;
        rowHeight = 0;
      }
      for (int i = 0; i < members.length; i++) {
        local[members[i]] = i;
      }
      int[][] within = new int[members.length][];
      Arrays.setAll(
          within, i -> Arrays.stream(neighbours[members[i]]).map(node -> local[node]).toArray());
      Box box = Box.around(PivotScaling.draw(within));
      double zoom = (side - 1) / box.span();
      for (int i = 0; i < members.length; i++) {
        places[2 * members[i]] = left + zoom * (box.places()[2 * i] - box.left());
        places[2 * members[i] + 1] = top - zoom * (box.places()[2 * i + 1] - box.bottom());
      }
      left += side;
      rowHeight = Math.max(rowHeight, zoom * box.height() + 1);
    }
    return places;
  }

  /** Places, with the smallest rectangle that holds them. */
  record Box(double[] places, double left, double bottom, double width, double height) {
    static Box around(double[] places) {
      double[] least = {places[0], places[1]};
      double[] most = least.clone();
      for (int i = 0; i < places.length; i++) {
        least[i % 2] = Math.min(least[i % 2], places[i]);
        most[i % 2] = Math.max(most[i % 2], places[i]);
      }
      return new Box(places, least[0], least[1], most[0] - least[0], most[1] - least[1]);
    }

    /** The longer side, or 1 for a single point. */
    double span() {
      double longer = Math.max(width, height);
      return longer > 0 ? longer : 1;
    }
  }
}
