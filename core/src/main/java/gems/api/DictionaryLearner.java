package gems.api;

import static gems.api.Arguments.SPELLING;
import static gems.api.Arguments.present;

import gems.data.BadInputException;
import gems.data.LocalPartitions;
import gems.data.Log;
import gems.data.Partitions;
import gems.data.Signals;
import gems.data.Spelling;
import gems.graph.Graph;
import gems.graph.Graphs;
import gems.graph.NodeIds;
import gems.graph.Nodes;
import gems.quality.BlockFindings;
import gems.quality.Findings;
import gems.quality.Precedent;
import gems.settings.LearningSettings;
import gems.settings.Setting;
import gems.settings.Settings;
import gems.settings.TaskSettings;
import gems.settings.TimeSettings;
import gems.time.Timeline;
import gems.train.Partitioning;
import gems.train.Training;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Learns a {@link GraphDictionary} from signals in memory. Immutable: each {@code with} method
 * returns a new learner. Without edges or coordinates, the graph comes from the signals.
 *
 * <p>Input that cannot be used raises an {@link IllegalArgumentException} that names the cause.
 */
public final class DictionaryLearner {
  private record Edges(int[] sources, int[] targets, double[] weights) {}

  /** The graph and its nodes, as far as they were given. */
  private record Network(
      @Nullable List<String> ids,
      double[] coordinates,
      boolean geographic,
      @Nullable Edges edges) {}

  private final Settings settings;

  /** How messages name the settings: by the method that set each, if it has one of its own. */
  private final Spelling spelling;

  private final Network network;
  private final ProgressListener listener;

  /** A learner with the default settings. */
  public DictionaryLearner() {
    this(Settings.NONE, SPELLING, new Network(null, new double[0], false, null), step -> {});
  }

  private DictionaryLearner(
      Settings settings, Spelling spelling, Network network, ProgressListener listener) {
    this.settings = settings;
    this.spelling = spelling;
    this.network = network;
    this.listener = listener;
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
    return set(setting, present(value, "The value of " + name), name);
  }

  /**
   * Sets the size of the dictionary. The default is about twice the nodes.
   *
   * @param atoms the number of atoms
   * @return a learner with that setting
   * @throws IllegalArgumentException if it is below 1
   */
  public DictionaryLearner withAtoms(int atoms) {
    return set(LearningSettings.ATOMS, atoms, "withAtoms");
  }

  /**
   * Sets the length of a code. The default grows with the graph.
   *
   * @param atoms the most atoms for a signal
   * @return a learner with that setting
   * @throws IllegalArgumentException if it is below 1
   */
  public DictionaryLearner withSparsity(int atoms) {
    return set(LearningSettings.SPARSITY, atoms, "withSparsity");
  }

  /**
   * Sets how much an atom holds. The default is 30 to 40.
   *
   * @param functions the most basis functions in an atom
   * @return a learner with that setting
   * @throws IllegalArgumentException if it is below 1
   */
  public DictionaryLearner withAtomSparsity(int functions) {
    return set(LearningSettings.ATOM_SPARSITY, functions, "withAtomSparsity");
  }

  /**
   * Fixes the passes of coding and atom update. By default they end when the held-out error stops
   * falling.
   *
   * @param iterations the number of passes
   * @return a learner with that setting
   * @throws IllegalArgumentException if it is negative
   */
  public DictionaryLearner withIterations(int iterations) {
    return set(LearningSettings.ITERATIONS, iterations, "withIterations");
  }

  /**
   * Sets the seed, which decides every random choice.
   *
   * @param seed any number
   * @return a learner with that setting
   */
  public DictionaryLearner withSeed(long seed) {
    return set(LearningSettings.SEED, seed, "withSeed");
  }

  /**
   * Says whether each atom is kept within one region of the graph, as by default.
   *
   * @param local false for atoms that span the graph
   * @return a learner with that setting
   */
  public DictionaryLearner withLocal(boolean local) {
    return set(LearningSettings.LOCAL, local, "withLocal");
  }

  /**
   * Says whether the settings that were not given are chosen on held-out signals.
   *
   * @param tune true to search, which takes many short runs
   * @return a learner with that setting
   */
  public DictionaryLearner withTuning(boolean tune) {
    return set(TaskSettings.TUNE, tune, "withTuning");
  }

  /**
   * Says whether signals without times are a sequence, for {@link
   * GraphDictionary#sequence(double[][])}.
   *
   * @param equalSteps true if they follow each other at equal steps
   * @return a learner with that setting
   */
  public DictionaryLearner withEqualSteps(boolean equalSteps) {
    return set(TimeSettings.TIME, equalSteps ? "rows" : "auto", "time");
  }

  /**
   * Reports each iteration, each trial of tuning, and what is odd in the input.
   *
   * @param other the listener, in place of any earlier one
   * @return a learner that reports to it
   */
  public DictionaryLearner withProgress(ProgressListener other) {
    return new DictionaryLearner(settings, spelling, network, present(other, "The listener"));
  }

  /**
   * Names the nodes, so that commands and Spark ML match a saved model to their inputs by id.
   * Without ids the nodes are 0 to N−1.
   *
   * @param ids each node's id, in the order of the signals' columns
   * @return a learner with these ids
   * @throws IllegalArgumentException if an id is empty, or occurs twice
   */
  public DictionaryLearner withNodeIds(List<String> ids) {
    if (present(ids, "ids").stream().anyMatch(id -> id == null || id.isBlank())) {
      throw new BadInputException("Every node needs an id that is not empty.");
    }
    NodeIds.repeated(ids)
        .ifPresent(
            id -> {
              throw BadInputException.of("Node '%s' occurs twice.", id);
            });
    return on(
        new Network(
            List.copyOf(ids), network.coordinates(), network.geographic(), network.edges()));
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
    return on(new Network(network.ids(), interleave(x, y), false, network.edges()));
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
    double[] places = interleave(longitudes, latitudes);
    if (Arrays.stream(latitudes).anyMatch(latitude -> Math.abs(latitude) > 90)) {
      throw new BadInputException("A latitude must lie between -90 and 90.");
    }
    return on(new Network(network.ids(), places, true, network.edges()));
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
    if (present(sources, "sources").length != present(targets, "targets").length
        || sources.length != present(weights, "weights").length) {
      throw BadInputException.of(
          "There are %d sources, %d targets and %d weights.",
          sources.length, targets.length, weights.length);
    }
    Edges edges = new Edges(sources.clone(), targets.clone(), weights.clone());
    return on(new Network(network.ids(), network.coordinates(), network.geographic(), edges));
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
    return spelling.call(() -> train(Arguments.signals(signals), null));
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
    Signals all = Arguments.signals(signals);
    return spelling.call(() -> train(all, Arguments.timeline(all, times)));
  }

  private DictionaryLearner set(Setting<?> setting, Object value, String typed) {
    Spelling before = spelling;
    Spelling after = name -> name.equals(setting.name()) ? typed : before.of(name);
    return new DictionaryLearner(
        after.call(() -> settings.withText(setting, value.toString())), after, network, listener);
  }

  private DictionaryLearner on(Network other) {
    return new DictionaryLearner(settings, spelling, other, listener);
  }

  private GraphDictionary train(Signals all, @Nullable Timeline times) {
    int size = all.size();
    Nodes nodes = nodes(size);
    Log log = new ListenerLog(listener, spelling);
    Edges edges = network.edges();
    Graph graph =
        edges == null
            ? null
            : Graphs.fromEdges(
                size, edges.sources(), edges.targets(), edges.weights(), settings, log);
    Partitions<Signals> signals =
        LocalPartitions.split(all, Partitioning.partitions(settings, size, all.count()));
    Findings.of(
            signals
                .map((partition, block) -> BlockFindings.of(block, List.of(), Precedent.NONE))
                .collect(),
            nodes.ids())
        .warnings()
        .forEach(warning -> listener.onWarning(warning.in(spelling)));
    return new GraphDictionary(
        Training.run(signals, Training.Inputs.of(nodes, graph).withTimes(times), settings, log));
  }

  private Nodes nodes(int size) {
    int placed = network.coordinates().length / 2;
    if (placed > 0 && placed != size) {
      throw BadInputException.of(
          "%d nodes have coordinates, but the signals have %d nodes.", placed, size);
    }
    List<String> ids = network.ids() != null ? network.ids() : Nodes.numbered(size).ids();
    if (ids.size() != size) {
      throw BadInputException.of(
          "%d nodes have ids, but the signals have %d nodes.", ids.size(), size);
    }
    return new Nodes(ids, network.coordinates(), network.geographic());
  }

  private static double[] interleave(double[] first, double[] second) {
    if (present(first, "A coordinate").length != present(second, "A coordinate").length) {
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
