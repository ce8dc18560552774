package gems.api;

import gems.data.BadInputException;
import gems.data.LocalPartitions;
import gems.data.Log;
import gems.data.Signals;
import gems.data.Spelling;
import gems.graph.Graph;
import gems.graph.Graphs;
import gems.graph.Nodes;
import gems.settings.Setting;
import gems.settings.Settings;
import gems.time.Timeline;
import gems.train.Partitioning;
import gems.train.Training;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Learns a {@link GraphDictionary} from signals in memory. Immutable: each {@code with} method
 * returns a new learner. Without edges or coordinates, the graph comes from the signals.
 *
 * <p>Input that cannot be used raises an {@link IllegalArgumentException} that names the cause.
 */
public final class DictionaryLearner {
  private record Edges(int[] sources, int[] targets, double[] weights) {}

  /** The names that this package's callers type, for messages. */
  static final Spelling SPELLING =
      Spelling.inCode(
          Map.of(
              "nodes", "withCoordinates or withLocations",
              "edges", "withEdges",
              "max-error", "maxError",
              "noise-sigma", "noiseSigma"),
          name -> name);

  private final Settings settings;
  private final double[] coordinates;
  private final boolean geographic;
  private final @Nullable Edges edges;

  /** A learner with the default settings. */
  public DictionaryLearner() {
    this(Settings.NONE, new double[0], false, null);
  }

  private DictionaryLearner(
      Settings settings, double[] coordinates, boolean geographic, @Nullable Edges edges) {
    this.settings = settings;
    this.coordinates = coordinates;
    this.geographic = geographic;
    this.edges = edges;
  }

  /**
   * Sets any setting of {@code gems train}, named without its dashes: {@code with("atoms", 64)}.
   *
   * @param name the setting's name
   * @param value its value, read from its {@code toString()}
   * @return a learner with that setting
   * @throws IllegalArgumentException if there is no such setting, or it does not allow the value
   */
  public DictionaryLearner with(String name, Object value) {
    Setting<?> setting =
        Training.SETTINGS.stream()
            .filter(each -> each.name().equals(name))
            .findFirst()
            .orElseThrow(() -> BadInputException.of("There is no setting '%s'.", name));
    return new DictionaryLearner(
        SPELLING.call(() -> settings.withText(setting, value.toString())),
        coordinates,
        geographic,
        edges);
  }

  /**
   * Places the nodes in the plane.
   *
   * @param x each node's first coordinate, in the order of the signals' columns
   * @param y each node's second coordinate, in the same units
   * @return a learner with these places
   * @throws IllegalArgumentException if the arrays differ in length, or a value is not finite
   */
  public DictionaryLearner withCoordinates(double[] x, double[] y) {
    return new DictionaryLearner(settings, interleave(x, y), false, edges);
  }

  /**
   * Places the nodes on the globe, in degrees.
   *
   * @param latitudes each node's latitude, in the order of the signals' columns
   * @param longitudes each node's longitude
   * @return a learner with these places
   * @throws IllegalArgumentException if the arrays differ in length, a value is not finite, or a
   *     latitude lies beyond a pole
   */
  public DictionaryLearner withLocations(double[] latitudes, double[] longitudes) {
    if (Arrays.stream(latitudes).anyMatch(latitude -> Math.abs(latitude) > 90)) {
      throw new BadInputException("A latitude must lie between -90 and 90.");
    }
    return new DictionaryLearner(settings, interleave(longitudes, latitudes), true, edges);
  }

  /**
   * Joins nodes, counted from 0, by undirected edges. A larger weight means more alike.
   *
   * @param sources one end of each edge
   * @param targets the other end of each edge
   * @param weights each edge's weight, which is not negative
   * @return a learner with this graph
   * @throws IllegalArgumentException if the arrays differ in length
   */
  public DictionaryLearner withEdges(int[] sources, int[] targets, double[] weights) {
    if (sources.length != targets.length || sources.length != weights.length) {
      throw BadInputException.of(
          "There are %d sources, %d targets and %d weights.",
          sources.length, targets.length, weights.length);
    }
    return new DictionaryLearner(
        settings,
        coordinates,
        geographic,
        new Edges(sources.clone(), targets.clone(), weights.clone()));
  }

  /**
   * Learns from a row for each signal and a column for each node. NaN is a missing cell.
   *
   * @param signals the training signals, which are left unchanged
   * @return the learned dictionary
   * @throws IllegalArgumentException if there are no signals, their lengths differ, or they do not
   *     fit the graph or the settings
   */
  public GraphDictionary learn(double[][] signals) {
    return SPELLING.call(() -> train(Signals.of(signals), null));
  }

  /**
   * Learns from signals and the time of each, on the local clock. They may come in any order.
   *
   * @param signals the training signals, which are left unchanged
   * @param times a time for each signal
   * @return the learned dictionary
   * @throws IllegalArgumentException as {@link #learn(double[][])} does, or if the times are not
   *     one for each signal, or mostly repeat
   */
  public GraphDictionary learn(double[][] signals, List<LocalDateTime> times) {
    return SPELLING.call(() -> train(Signals.of(signals), timeline(signals, times)));
  }

  static Timeline timeline(double[][] signals, List<LocalDateTime> times) {
    if (times.size() != signals.length) {
      throw BadInputException.of(
          "There are %d signals, but %d times.", signals.length, times.size());
    }
    Timeline timeline =
        Timeline.of(times.stream().mapToLong(Timeline::milliseconds).toArray(), Log.SILENT);
    if (timeline == null) {
      throw new BadInputException(
          "A sequence needs two signals or more, most of them at a time of their own. Leave the times out to treat each signal by itself.");
    }
    return timeline;
  }

  private GraphDictionary train(Signals all, @Nullable Timeline times) {
    int size = all.size();
    if (coordinates.length > 0 && coordinates.length != 2 * size) {
      throw BadInputException.of(
          "%d nodes have coordinates, but the signals have %d nodes.",
          coordinates.length / 2, size);
    }
    Graph graph =
        edges == null
            ? null
            : Graphs.fromEdges(
                size, edges.sources(), edges.targets(), edges.weights(), settings, Log.SILENT);
    Nodes nodes = new Nodes(Nodes.numbered(size).ids(), coordinates, geographic);
    return new GraphDictionary(
        Training.run(
            LocalPartitions.split(all, Partitioning.partitions(settings, size, all.count())),
            Training.Inputs.of(nodes, graph).withTimes(times),
            settings,
            Log.SILENT));
  }

  private static double[] interleave(double[] first, double[] second) {
    if (first.length != second.length) {
      throw BadInputException.of(
          "The two coordinates have %d and %d values.", first.length, second.length);
    }
    double[] both = new double[2 * first.length];
    Arrays.setAll(both, i -> i % 2 == 0 ? first[i / 2] : second[i / 2]);
    if (!Arrays.stream(both).allMatch(Double::isFinite)) {
      throw new BadInputException("Every coordinate must be a finite number.");
    }
    return both;
  }
}
