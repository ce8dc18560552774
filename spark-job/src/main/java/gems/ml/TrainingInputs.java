package gems.ml;

import gems.data.BadInputException;
import gems.data.Log;
import gems.graph.Graph;
import gems.graph.Graphs;
import gems.graph.Nodes;
import gems.io.input.EdgeList;
import gems.io.input.NodeList;
import gems.io.store.CheckpointStore;
import gems.io.store.ModelStore;
import gems.io.text.ReadOptions;
import gems.model.Checkpoints;
import gems.settings.Setting;
import gems.settings.Settings;
import gems.train.Training;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.ml.param.Params;
import org.jspecify.annotations.Nullable;

/** What an estimator's Params say about the graph, the first model and the checkpoints. */
final class TrainingInputs {
  /** A sentence, other than a message's first, that names a flag. */
  private static final Pattern ADVICE_WITH_FLAG =
      Pattern.compile("(?<=\\.) (?:(?!\\. ).)*(?<= )--[a-z]");

  private final Params stage;
  private final Settings given;
  private final Configuration hadoop;
  private final Log log;

  TrainingInputs(Params stage, Configuration hadoop, Log log) {
    this.stage = stage;
    this.given = DeclaredParams.read(stage, DeclaredParams.withLearning(List.of()));
    this.hadoop = hadoop;
    this.log = log;
  }

  /** Reads and checks all of it, for the nodes of the input column. */
  Training.Inputs over(List<String> ids) {
    Nodes nodes = nodes(ids);
    return new Training.Inputs(
        nodes,
        graph(ids),
        null,
        given.has(DeclaredParams.INIT_MODEL)
            ? ModelStore.load(given.get(DeclaredParams.INIT_MODEL), hadoop)
            : null,
        digest ->
            given.has(DeclaredParams.CHECKPOINT)
                ? new CheckpointStore(given.get(DeclaredParams.CHECKPOINT), digest, hadoop)
                : Checkpoints.NONE);
  }

  private Nodes nodes(List<String> ids) {
    double[][] rows = rowsUnlessFile(DeclaredParams.COORDINATES, DeclaredParams.NODES_PATH);
    if (rows == null) {
      return given.has(DeclaredParams.NODES_PATH)
          ? fromFile(
              DeclaredParams.COORDINATES,
              () ->
                  NodeList.read(
                          given.get(DeclaredParams.NODES_PATH),
                          ReadOptions.DEFAULT,
                          Map.of(),
                          hadoop,
                          log)
                      .alignedTo(ids, "the DataFrame", log))
          : Nodes.named(ids);
    }
    if (rows.length != ids.size()) {
      throw BadInputException.of(
          "coordinates has %d rows, but there are %d nodes.", rows.length, ids.size());
    }
    boolean geographic = given.get(DeclaredParams.GEOGRAPHIC);
    double[] places = new double[2 * rows.length];
    for (int node = 0; node < rows.length; node++) {
      double[] row = rows[node];
      if (row.length != 2
          || !Arrays.stream(row).allMatch(Double::isFinite)
          || (geographic && (Math.abs(row[0]) > 90 || Math.abs(row[1]) > 360))) {
        throw BadInputException.of(
            "Row %d of coordinates is %s, not %s.",
            node,
            Arrays.toString(row),
            geographic ? "a latitude and a longitude" : "two finite numbers");
      }
      places[2 * node] = row[geographic ? 1 : 0];
      places[2 * node + 1] = row[geographic ? 0 : 1];
    }
    return new Nodes(ids, places, geographic);
  }

  private @Nullable Graph graph(List<String> ids) {
    double[][] rows = rowsUnlessFile(DeclaredParams.EDGES, DeclaredParams.EDGES_PATH);
    if (rows == null) {
      return given.has(DeclaredParams.EDGES_PATH)
          ? fromFile(
              DeclaredParams.EDGES,
              () ->
                  EdgeList.read(
                          given.get(DeclaredParams.EDGES_PATH), ReadOptions.DEFAULT, hadoop, log)
                      .graph(ids, given, log))
          : null;
    }
    int[] sources = new int[rows.length];
    int[] targets = new int[rows.length];
    double[] weights = new double[rows.length];
    for (int edge = 0; edge < rows.length; edge++) {
      double[] row = rows[edge];
      if (row.length < 2 || row.length > 3 || row[0] != (int) row[0] || row[1] != (int) row[1]) {
        throw BadInputException.of(
            "Row %d of edges is %s, not two whole numbers and perhaps a weight.",
            edge, Arrays.toString(row));
      }
      sources[edge] = (int) row[0];
      targets[edge] = (int) row[1];
      weights[edge] = row.length == 3 ? row[2] : 1;
    }
    return Graphs.fromEdges(ids.size(), sources, targets, weights, given, log);
  }

  /** The readers' ways out are often flags, which have no Params. Here is another. */
  private static <T> T fromFile(String param, Supplier<T> reading) {
    try {
      return DeclaredParams.SPELLING.call(reading);
    } catch (BadInputException e) {
      String text = String.valueOf(e.getMessage());
      Matcher advice = ADVICE_WITH_FLAG.matcher(text);
      throw advice.find()
          ? BadInputException.of(
              "%s Mend the file, or read it with Spark and give its rows as %s.",
              text.substring(0, advice.start()), param)
          : e;
    }
  }

  private double @Nullable [][] rowsUnlessFile(String name, Setting<String> file) {
    double[][] rows = DeclaredParams.given(stage, name);
    if (rows != null && given.has(file)) {
      throw BadInputException.of("Set %s or %s, not both.", name, DeclaredParams.nameOf(file));
    }
    return rows;
  }
}
