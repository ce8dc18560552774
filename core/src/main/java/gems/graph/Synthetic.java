package gems.graph;

import gems.data.BadInputException;
import gems.data.Seeds;
import gems.data.Signals;
import gems.linalg.Kernels;
import gems.settings.GraphSettings;
import gems.settings.Setting;
import gems.settings.Settings;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * The paper's piecewise-smooth signals, on nodes that are uniform in the unit square.
 *
 * <p>A signal takes two fields (I + λL)⁻¹y₀, with y₀ white noise and L of trace N: the second
 * within a disc around a random node, and the first elsewhere. It is then scaled to unit length. A
 * signal depends only on the seed and its row, so any range can be made anywhere.
 *
 * <p>The paper's graph joins all pairs, and on many nodes its fields are mostly white noise. Large
 * sets therefore use the graph of nearest neighbours.
 */
public final class Synthetic implements Serializable {
  public static final Setting<String> GRAPH =
      Setting.choice(
          "graph",
          null,
          List.of("dense", "sparse"),
          "The paper's Gaussian kernel on all pairs, or 8 nearest neighbours. Default: dense up to 4096 nodes.");
  public static final Setting<Double> SMOOTHNESS =
      Setting.number(
          "smoothness", 50.0, 0, 1e4, "Lambda of the smoothing filter (I + lambda L)^-1.");
  public static final Setting<Double> RADIUS =
      Setting.number("radius", 0.25, 0, 2, "Radius of the disc in which a signal differs.");

  /** In the order of the help text. */
  public static final List<Setting<?>> SETTINGS = List.of(GRAPH, SMOOTHNESS, RADIUS);

  private static final long serialVersionUID = 1L;
  private static final int DENSE_UP_TO = 4096;
  private static final double KERNEL_WIDTH = 0.5;

  /**
   * Signals that are smoothed together: their first fields, and then their second, fill a panel.
   */
  private static final int BATCH = Kernels.WIDTH / 2;

  private final long seed;
  private final double radius;
  private final boolean dense;
  private final double[] places;
  private final SmoothingFilter smoother;

  private Synthetic(int size, long seed, Settings settings) {
    if (size < 2) {
      throw BadInputException.of("The synthetic set needs at least 2 nodes, not %d.", size);
    }
    this.seed = seed;
    radius = settings.get(RADIUS);
    dense = settings.has(GRAPH) ? settings.is(GRAPH, "dense") : size <= DENSE_UP_TO;
    places = alongCurve(Seeds.random(seed, "places", 0).doubles(2L * size).toArray());
    smoother =
        dense
            ? KernelFilter.of(places, KERNEL_WIDTH, settings.get(SMOOTHNESS))
            : SmoothingFilter.relaxing(graph().withTrace(size), settings.get(SMOOTHNESS));
  }

  /** The set with the default settings. */
  public static Synthetic of(int size, long seed) {
    return of(size, seed, Settings.NONE);
  }

  /** Places the nodes and prepares the filter, in O(N log N). */
  public static Synthetic of(int size, long seed, Settings settings) {
    return new Synthetic(size, seed, settings);
  }

  /**
   * Rounds places to six decimals and sorts them in Z-order, so that neighbours share the cache.
   */
  private static double[] alongCurve(double[] drawn) {
    long[] codes = new long[drawn.length / 2];
    for (int i = 0; i < drawn.length; i++) {
      for (int bit = 0; bit < 16; bit++) {
        codes[i / 2] |= ((long) (drawn[i] * 65_536) >> bit & 1) << (2 * bit + i % 2);
      }
    }
    return IntStream.range(0, codes.length)
        .boxed()
        .sorted(Comparator.comparingLong(node -> codes[node]))
        .flatMapToDouble(node -> Arrays.stream(drawn, 2 * node, 2 * node + 2))
        .map(coordinate -> Math.rint(coordinate * 1e6) / 1e6)
        .toArray();
  }

  /** The nodes, whose ids count from 0. */
  public Nodes nodes() {
    return new Nodes(Nodes.numbered(places.length / 2).ids(), places, false);
  }

  /** Whether the graph joins all pairs. */
  public boolean dense() {
    return dense;
  }

  /** The settings with which {@link Graphs#fromCoordinates} gives this set's graph. */
  public Settings graphSettings() {
    return dense
        ? Settings.NONE
            .with(GraphSettings.KERNEL, "gaussian")
            .with(GraphSettings.KERNEL_WIDTH, KERNEL_WIDTH)
        : Settings.NONE;
  }

  /** Builds the graph on which the signals are smooth. */
  public Graph graph() {
    return Graphs.fromCoordinates(nodes(), graphSettings());
  }

  /** The signals of {@code count} rows, the first of which is {@code from}. */
  public Signals signals(long from, int count) {
    int size = places.length / 2;
    double[] values = new double[Math.multiplyExact(count, size)];
    float[] panel = smoother.newPanel();
    for (int done = 0; done < count; done += BATCH) {
      SplittableRandom[] randoms = new SplittableRandom[Math.min(BATCH, count - done)];
      long first = from + done;
      Arrays.setAll(randoms, i -> Seeds.random(seed, "signal", first + i));
      int[] centres = Arrays.stream(randoms).mapToInt(random -> random.nextInt(size)).toArray();
      for (int at = Kernels.ORIGIN;
          at < Kernels.ORIGIN + size * Kernels.WIDTH;
          at += Kernels.WIDTH) {
        drawNoise(randoms, panel, at);
      }
      smoother.smooth(panel);
      for (int lane = 0; lane < centres.length; lane++) {
        compose(panel, lane, centres[lane], values, (done + lane) * size);
      }
    }
    return new Signals(size, values);
  }

  private static void drawNoise(SplittableRandom[] randoms, float[] panel, int at) {
    for (int lane = 0; lane < randoms.length; lane++) {
      panel[at + lane] = (float) randoms[lane].nextGaussian();
      panel[at + BATCH + lane] = (float) randoms[lane].nextGaussian();
    }
  }

  private void compose(float[] panel, int lane, int centre, double[] values, int offset) {
    int size = places.length / 2;
    int first = panel.length - size * Kernels.WIDTH + lane;
    double energy = 0;
    for (int node = 0; node < size; node++) {
      boolean inside = KdTree.squaredDistance(places, 2, node, centre) <= radius * radius;
      double value = panel[first + node * Kernels.WIDTH + (inside ? BATCH : 0)];
      values[offset + node] = value;
      energy += value * value;
    }
    // About seven digits are kept, which is all that floats gave, and halves a text file.
    double steps = Math.pow(10, 6 + Math.round(Math.log10(size) / 2));
    double scale = steps / Math.sqrt(energy);
    for (int at = offset; at < offset + size; at++) {
      values[at] = Math.rint(values[at] * scale) / steps;
    }
  }
}
