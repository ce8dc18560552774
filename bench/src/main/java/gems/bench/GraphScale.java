package gems.bench;

import gems.basis.Bisection;
import gems.basis.HaarBasis;
import gems.basis.Tree;
import gems.graph.Graph;
import gems.graph.Graphs;
import gems.graph.Nodes;
import gems.settings.Settings;
import java.io.IOException;
import java.util.Arrays;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Times the default graph, its tree and the Haar transforms on nodes in random order in the unit
 * square. The arguments are the sizes. A first, unreported size warms the compiler.
 */
public final class GraphScale {
  private static final int WARM_UP = 30_000;
  private static final int CELLS = 1 << 24;

  private GraphScale() {}

  /** Prints a row a size. */
  public static void main(String[] sizes) throws IOException {
    Footprint footprint = new Footprint();
    row(WARM_UP);
    System.out.println(
        "| nodes | graph, s | tree, s | both, ns per N log₂ N | mean depth | edges cut at the root"
            + " | analysis, ns a cell | synthesis, ns a cell |\n|---|---|---|---|---|---|---|---|");
    for (String size : sizes) {
      System.out.println(row(Integer.parseInt(size)));
    }
    System.out.println(footprint.describe());
  }

  private static String row(int size) {
    double[] places = new SplittableRandom(1).doubles(2L * size).toArray();
    Nodes nodes = new Nodes(Nodes.numbered(size).ids(), places, false);
    float[] signals = new float[Math.max(1, CELLS / size) * size];
    for (int i = 0; i < signals.length; i++) {
      signals[i] = (float) places[i % places.length];
    }
    long start = System.nanoTime();
    Graph graph = Graphs.fromCoordinates(nodes, Settings.NONE);
    long joined = System.nanoTime();
    HaarBasis basis = new HaarBasis(Bisection.tree(graph));
    long split = System.nanoTime();
    float[] coefficients = basis.analyse(signals);
    long analysed = System.nanoTime();
    int cells = basis.synthesise(coefficients).length;
    long end = System.nanoTime();

    Tree tree = basis.tree();
    double depths =
        IntStream.range(0, size - 1)
            .mapToLong(joint -> tree.end()[joint] - tree.begin()[joint])
            .sum();
    int uncut =
        graph.induced(Arrays.stream(tree.order(), 0, tree.middle()[0]).sorted().toArray()).edges()
            + graph
                .induced(Arrays.stream(tree.order(), tree.middle()[0], size).sorted().toArray())
                .edges();
    return String.format(
        Locale.ROOT,
        "| %,d | %.2f | %.2f | %.0f | %.1f | %,d | %.1f | %.1f |",
        size,
        (joined - start) * 1e-9,
        (split - joined) * 1e-9,
        (split - start) / (size * Math.log(size) / Math.log(2)),
        depths / size,
        graph.edges() - uncut,
        (double) (analysed - split) / cells,
        (double) (end - analysed) / cells);
  }
}
