package gems.cli;

import gems.data.Log;
import gems.graph.Graph;
import gems.graph.Nodes;
import gems.io.input.EdgeList;
import gems.io.input.NodeList;
import gems.io.input.SignalSource;
import gems.io.text.ReadOptions;
import gems.settings.Settings;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** {@code --nodes} and {@code --edges}. */
final class GraphInput {
  @Option(
      names = "--nodes",
      paramLabel = "PATH",
      order = 11,
      description = "Places of the nodes: id,lat,lon or id,x,y.")
  @Nullable String nodes;

  @Option(
      names = "--edges",
      paramLabel = "PATH",
      order = 12,
      description = "The graph: source,target[,weight], or an adjacency matrix.")
  @Nullable String edges;

  @Option(
      names = "--node-columns",
      paramLabel = "ROLE=COLUMN",
      split = ",",
      order = Help.READING + 20,
      description =
          "Columns of --nodes, where their names do not tell: id, and lat and lon or x and y.")
  @Nullable Map<String, String> nodeColumns;

  @Option(
      names = "--edge-columns",
      paramLabel = "ROLE=COLUMN",
      split = ",",
      order = Help.READING + 21,
      description = "Columns of --edges, where their names do not tell: source, target and weight.")
  @Nullable Map<String, String> edgeColumns;

  /**
   * The signals, with the nodes and the graph in their node order.
   *
   * @param graph null without {@code --edges}
   * @param seemsDistances whether its weights were taken as similarities against the signs
   */
  record Given(SignalSource signals, Nodes nodes, @Nullable Graph graph, boolean seemsDistances) {}

  /** Reads all three files, each helping to read the others. */
  Given read(Command command, SignalInput input, Settings settings) {
    ReadOptions options = input.reading.options().regional();
    Log log = command.log();
    NodeList nodeList =
        nodes == null
            ? null
            : NodeList.read(
                nodes,
                options,
                Objects.requireNonNullElse(nodeColumns, Map.of()),
                command.hadoop(),
                log);
    EdgeList edgeList =
        edges == null
            ? null
            : EdgeList.read(
                edges,
                options,
                Objects.requireNonNullElse(edgeColumns, Map.of()),
                command.hadoop(),
                log);
    List<String> listed = nodeList == null ? List.of() : nodeList.ids();
    SignalSource signals =
        input.open(
            command,
            nodeList == null && edgeList != null ? edgeList.ids() : listed,
            nodeList != null);
    List<String> ids = signals.nodeIds();
    List<String> own = nodeList == null ? ids : nodeList.idsOf(ids, signals.name(), Log.SILENT);
    Nodes placed =
        nodeList == null ? signals.nodes() : nodeList.alignedTo(ids, signals.name(), log);
    if (edgeList == null) {
      return new Given(signals, placed, null, false);
    }
    EdgeList.Aligned aligned =
        edgeList.alignedTo(
            new Nodes(own, placed.coordinates(), placed.geographic()), listed, settings, log);
    return new Given(signals, placed, aligned.graph(), aligned.seemsDistances());
  }
}
