package gems.bench;

import gems.data.Seeds;
import gems.data.Signals;
import gems.graph.Graph;
import gems.model.Model;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Discs cut from a global grid, as clouds cut them, and their harmonic interpolation. */
final class OceanHoles {
  private static final int DISCS = 20;
  private static final double RADIUS = Math.toRadians(9);
  private static final int SWEEPS = 400;
  private static final double OVERRELAXATION = 1.7;

  private OceanHoles() {}

  /** Hides discs of 1,000 km radius about random nodes: new ones in each row, or the same. */
  static TimedTable cut(TimedTable table, boolean lasting) {
    int size = table.nodes().size();
    double[] places = table.nodes().coordinates();
    double[][] points = new double[size][];
    for (int node = 0; node < size; node++) {
      double east = Math.toRadians(places[2 * node]);
      double north = Math.toRadians(places[2 * node + 1]);
      points[node] =
          new double[] {
            Math.cos(north) * Math.cos(east), Math.cos(north) * Math.sin(east), Math.sin(north)
          };
    }
    boolean[] hidden = new boolean[table.count() * size];
    double least = Math.cos(RADIUS);
    for (int row = 0; row < table.count(); row++) {
      SplittableRandom random = Seeds.random(1, "discs", lasting ? 0 : row);
      for (int disc = 0; disc < DISCS; disc++) {
        double[] centre = points[random.nextInt(size)];
        for (int node = 0; node < size; node++) {
          double[] point = points[node];
          hidden[row * size + node] |=
              point[0] * centre[0] + point[1] * centre[1] + point[2] * centre[2] > least;
        }
      }
    }
    return table.without(cell -> hidden[cell]);
  }

  /**
   * In each row, a hidden cell's departure from its mean is the mean of its neighbours' on the
   * model's graph.
   */
  static Signals harmonic(TimedTable gappy, Model model) {
    int size = gappy.nodes().size();
    Graph graph = model.graph();
    double[] mean = model.scaling().mean();
    double[][] rows = gappy.signals().rows();
    for (double[] row : rows) {
      int[] holes = IntStream.range(0, size).filter(node -> Double.isNaN(row[node])).toArray();
      Arrays.stream(holes).forEach(node -> row[node] = mean[node]);
      for (int sweep = 0; sweep < SWEEPS; sweep++) {
        for (int node : holes) {
          double sum = 0;
          double total = 1e-30;
          for (int e = graph.starts()[node]; e < graph.starts()[node + 1]; e++) {
            sum += graph.weights()[e] * (row[graph.neighbours()[e]] - mean[graph.neighbours()[e]]);
            total += graph.weights()[e];
          }
          row[node] += OVERRELAXATION * (mean[node] + sum / total - row[node]);
        }
      }
    }
    return Signals.of(rows);
  }
}
