package gems.bench;

import gems.graph.Graph;
import gems.graph.Graphs;
import gems.graph.Nodes;
import gems.linalg.SparseColumns;
import gems.linalg.SparseVector;
import gems.model.Model;
import gems.tasks.Approximator;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** How local and how smooth a dictionary's atoms are, each counted as often as it is used. */
final class Locality {
  static final List<String> COLUMNS = List.of("share of nodes", "spread", "roughness");

  private Locality() {}

  /**
   * With pᵢ = dᵢ² an atom's energy at node i: the share of the nodes that it fills, 1 / (N·Σpᵢ²);
   * its radius about its centre, over that of the whole map; and dᵀLd, with L of trace N.
   */
  static double[] of(Model model, PaperSet set) {
    int size = set.nodes().size();
    Graph graph = Graphs.fromCoordinates(set.nodes(), set.settings()).withTrace(size);
    SparseColumns users =
        new Approximator(model).encode(set.test(), model.sparsity(), 0).transposed();
    double[] even = new double[size];
    Arrays.fill(even, 1.0 / size);
    double[] means = new double[COLUMNS.size()];
    for (int j = 0; j < users.columns(); j++) {
      float[] values = model.basis().synthesise(model.atoms().denseColumns(j, j + 1));
      double[] atom = IntStream.range(0, size).mapToDouble(i -> values[i]).toArray();
      double[] energy = Arrays.stream(atom).map(value -> value * value).toArray();
      double share = (double) users.entries(j) / users.indices().length;
      means[0] += share / (size * Arrays.stream(energy).map(part -> part * part).sum());
      means[1] += share * radius(energy, set.nodes()) / radius(even, set.nodes());
      means[2] +=
          share * SparseVector.dense(atom).dot(SparseVector.dense(graph.laplacianTimes(atom)));
    }
    return means;
  }

  private static double radius(double[] energy, Nodes nodes) {
    double[] places = nodes.coordinates();
    double variance = 0;
    for (int axis = 0; axis < 2; axis++) {
      double stretch = nodes.geographic() && axis == 0 ? Math.cos(Math.toRadians(places[1])) : 1;
      double mean = 0;
      double square = 0;
      for (int i = 0; i < energy.length; i++) {
        double offset = stretch * (places[2 * i + axis] - places[axis]);
        mean += energy[i] * offset;
        square += energy[i] * offset * offset;
      }
      variance += Math.max(0, square - mean * mean);
    }
    return Math.sqrt(variance);
  }
}
