package gems.bench;

import gems.graph.Graph;
import gems.graph.LaplacianLearner;
import gems.linalg.SparseColumns;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Locale;

/**
 * Learns graphs for bench/peers/laplacian.py. The arguments are a folder, and then a ratio for each
 * of its numbered problems. Prints a line a problem: the seconds, and each edge's ends and weight.
 */
public final class LaplacianRun {
  private LaplacianRun() {}

  /** Runs the problems. */
  public static void main(String[] arguments) throws IOException {
    for (int problem = 0; problem < arguments.length - 1; problem++) {
      SparseColumns points = CodingFiles.readColumns(Path.of(arguments[0], "" + problem, "atoms"));
      long start = System.nanoTime();
      Graph graph =
          LaplacianLearner.learn(
              points, Graph.empty(points.columns()), Double.parseDouble(arguments[problem + 1]));
      StringBuilder line =
          new StringBuilder(String.format(Locale.ROOT, "%.3f", (System.nanoTime() - start) * 1e-9));
      for (int node = 0; node < graph.size(); node++) {
        for (int e = graph.starts()[node]; e < graph.starts()[node + 1]; e++) {
          line.append(' ').append(node).append(' ').append(graph.neighbours()[e]);
          line.append(' ').append(graph.weights()[e]);
        }
      }
      System.out.println(line);
    }
  }
}
