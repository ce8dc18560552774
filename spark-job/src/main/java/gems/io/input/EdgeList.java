package gems.io.input;

import gems.data.BadInputException;
import gems.data.Log;
import gems.graph.Graph;
import gems.graph.Graphs;
import gems.graph.NodeIds;
import gems.graph.Nodes;
import gems.io.fs.InputFile;
import gems.io.fs.Limits;
import gems.io.fs.Location;
import gems.io.table.ColumnRole;
import gems.io.table.MatrixMarket;
import gems.io.table.NpyTable;
import gems.io.table.Table;
import gems.io.table.Table.Kind;
import gems.io.table.TableFiles;
import gems.io.text.CellText;
import gems.io.text.DecimalMark;
import gems.io.text.ReadOptions;
import gems.io.text.TextFile;
import gems.settings.GraphSettings;
import gems.settings.Settings;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;

/** A file of edges: {@code source,target[,weight]}, or a matrix as a table or in Matrix Market. */
public final class EdgeList {
  private static final String FLAG = "--edge-columns";
  private static final String EXAMPLE =
      "Give "
          + FLAG
          + " source=A,target=B,weight=C (or weight=none), with names or numbers counted from 1.";

  private static final String MATRIX =
      "A matrix needs as many rows of weights as columns; its ids may be in the header and the first column.";

  private final Location location;
  private final Map<String, String> chosen;
  private final Map<String, Integer> ids = new LinkedHashMap<>();
  private int[] ends = new int[128];
  private double[] weights = new double[64];
  private int count;

  /** The heading of the weights; empty if they have none. */
  private String weightName = "";

  /** Set if the ends are rows of a matrix, and not places among the ids. */
  private @Nullable MatrixMarket matrix;

  /** First lines that were read as edges, and are a header if neither end is a node. */
  private final BitSet doubtful = new BitSet();

  private EdgeList(Location location, Map<String, String> chosen) {
    this.location = location;
    this.chosen = chosen;
  }

  /** Reads the edges, finding the columns by their names. */
  public static EdgeList read(
      String path, ReadOptions options, Configuration configuration, Log log) {
    return read(path, options, Map.of(), configuration, log);
  }

  /**
   * Reads the edges.
   *
   * @param columns the user's choice of column for any of source, target and weight
   */
  public static EdgeList read(
      String path,
      ReadOptions options,
      Map<String, String> columns,
      Configuration configuration,
      Log log) {
    if (!Set.of("source", "target", "weight").containsAll(columns.keySet())) {
      throw new BadInputException(FLAG + " knows source, target and weight. " + EXAMPLE);
    }
    EdgeList list = new EdgeList(Location.of(path, configuration), columns);
    try {
      List<InputFile> files = TableFiles.files(list.location);
      for (InputFile file : files) {
        if (files.size() == 1 && MatrixMarket.isBanner(file.start(TableFiles.SIGNATURE))) {
          list.matrix =
              MatrixMarket.read(TextFile.of(file, options.encoding(), log), list::addEntry);
          continue;
        }
        Table table = TableFiles.table(file, options, log);
        Optional<AdjacencyTable> square =
            files.size() == 1 && columns.isEmpty() ? AdjacencyTable.of(table) : Optional.empty();
        if (square.isPresent()) {
          list.matrix = square.get().read(list::addEntry);
        } else {
          list.add(edgesInRows(table), log);
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return list;
  }

  /** PyTorch Geometric keeps an edge in each column. */
  private static Table edgesInRows(Table table) {
    return table instanceof NpyTable array && array.rows() == 2 && array.width() > 3
        ? array.transposed()
        : table;
  }

  private int find(Table table, ColumnRole role) {
    String key = role.name().toLowerCase(Locale.ROOT);
    return role.find(table, chosen.get(key), FLAG + " " + key + "=COLUMN");
  }

  private void add(Table given, Log log) {
    List<String> names = given.columns();
    if (names.size() < 2 || names.size() > Table.NARROW) {
      throw given.refuse(
          "has %d columns, so it is not a list of edges (source,target,weight), and it is not a square matrix. %s",
          names.size(), MATRIX);
    }
    boolean headless = isHeadless(given);
    Table table = headless ? given.withoutHeader().orElseThrow() : given;
    List<Integer> free =
        IntStream.range(0, table.columns().size())
            .filter(column -> !ColumnRole.namesIndex(table.columns().get(column)))
            .boxed()
            .collect(Collectors.toCollection(ArrayList::new));
    int source = find(table, ColumnRole.SOURCE);
    int target = find(table, ColumnRole.TARGET);
    if (source < 0
        && target < 0
        && (free.size() == 2 || free.size() == 3)
        && !ColumnRole.ID.isNamed(names.get(free.get(0)))) {
      free.sort(
          Comparator.comparing(column -> ColumnRole.WEIGHT.isNamed(table.columns().get(column))));
      source = free.get(0);
      target = free.get(1);
    }
    if (source < 0 || target < 0 || source == target) {
      throw table.refuse(
          "it is not plain which of %s are the ends of an edge. %s %s",
          CellText.listed(names), EXAMPLE, MATRIX);
    }
    free.removeAll(List.of(source, target));
    int weight = weightColumn(table, free, headless ? Log.SILENT : log);
    weightName = headless || weight < 0 ? "" : table.columns().get(weight);
    doubtful.set(count, headless);
    int from = source;
    int to = target;
    table.forEach(
        IntStream.of(from, to, weight).filter(column -> column >= 0).toArray(),
        row ->
            addEntry(
                number(row.id(from)), number(row.id(to)), weight < 0 ? 1 : weight(row, weight)));
  }

  private boolean isHeadless(Table table) {
    List<String> names = table.columns();
    boolean named =
        names.stream().anyMatch(chosen::containsValue)
                && !chosen.values().stream().allMatch(DecimalMark::isNumber)
            || (!ColumnRole.SOURCE.candidates(names).isEmpty()
                && !ColumnRole.TARGET.candidates(names).isEmpty())
            || ColumnRole.namesIndex(names.get(0));
    return !named
        && table.withoutHeader().isPresent()
        && IntStream.range(2, names.size())
            .allMatch(
                column ->
                    DecimalMark.isNumber(names.get(column))
                        || (table.kind(column) != Kind.NUMBER
                            && !ColumnRole.WEIGHT.isNamed(names.get(column))));
  }

  private int weightColumn(Table table, List<Integer> free, Log log) {
    if (SignalOptions.NONE.equals(chosen.get("weight"))) {
      return -1;
    }
    int weight = find(table, ColumnRole.WEIGHT);
    if (weight < 0) {
      List<Integer> numbers =
          free.stream()
              .filter(
                  column ->
                      table.kind(column) == Kind.NUMBER
                          && ColumnRole.ID
                              .candidates(List.of(table.columns().get(column)))
                              .isEmpty())
              .toList();
      if (numbers.size() > 1) {
        throw table.refuse(
            "it is not plain which of %s is the weight. %s",
            CellText.listed(numbers.stream().map(table.columns()::get).toList()), EXAMPLE);
      }
      weight = numbers.isEmpty() ? -1 : numbers.get(0);
    }
    if (weight >= 0
        && !chosen.containsKey("weight")
        && !table.columns().get(weight).equalsIgnoreCase("weight")) {
      log.say(
          "%s: the weights are taken from the column %s.",
          table.file().location(), CellText.shown(table.columns().get(weight)));
    }
    return weight;
  }

  static double weight(Table.Rows row, int column) {
    double weight = row.number(column);
    if (!(weight >= 0)) {
      throw row.refuse(
          column,
          weight < 0
              ? "the weight " + row.text(column) + " is negative."
              : "the weight is missing or NaN.");
    }
    return weight;
  }

  private int number(String id) {
    return ids.computeIfAbsent(id, unknown -> ids.size());
  }

  private void addEntry(int source, int target, double weight) {
    if (count == Limits.EDGES || ids.size() > Limits.NODES) {
      throw location.refuse(
          "more than the limit of %,d edges or %,d nodes.", Limits.EDGES, Limits.NODES);
    }
    if (count == weights.length) {
      weights = Arrays.copyOf(weights, 2 * count);
      ends = Arrays.copyOf(ends, 4 * count);
    }
    ends[2 * count] = source;
    ends[2 * count + 1] = target;
    weights[count++] = weight;
  }

  /** The nodes that some edge touches. */
  public List<String> ids() {
    return matrix == null ? List.copyOf(ids.keySet()) : matrix.ids();
  }

  /**
   * A matrix without ids is of nodes that are numbered from 0 or 1, or else in their listed order.
   */
  private List<String> rowIds(int size, List<String> nodes, List<String> listed, Log log) {
    List<String> order = listed.isEmpty() ? nodes : listed;
    if (size != order.size()) {
      throw location.refuse(
          "is a matrix of %d x %d, but there are %d nodes.", size, size, order.size());
    }
    NodeIds known = new NodeIds(order);
    for (int first = 0; first < 2; first++) {
      List<String> numbers = Table.numbered(size + first).subList(first, size + first);
      if (numbers.stream().allMatch(known::contains)) {
        return numbers;
      }
    }
    log.say(
        "%s has no ids, so its rows are taken in the order of the %s.",
        location, listed.isEmpty() ? "signals' nodes" : "nodes file");
    return order;
  }

  /** The ends as the ids of nodes, where the file gives them as floats or by their number. */
  private List<String> named(List<String> ends, List<String> nodes, List<String> listed, Log log) {
    List<String> order = listed.isEmpty() ? nodes : listed;
    NodeIds known = new NodeIds(order);
    int header =
        doubtful.get(0) && count > 1 && !DecimalMark.isNumber(ends.get(0))
            ? Math.min(2, ends.size())
            : 0;
    List<String> rest = ends.subList(header, ends.size());
    if (rest.stream().allMatch(known::contains)) {
      return ends;
    }
    List<String> ids = NodeNumbers.plain(rest);
    if (!ids.stream().allMatch(known::contains)) {
      Optional<List<String>> counted = NodeNumbers.among(rest, order);
      if (counted.isEmpty()) {
        return ends;
      }
      ids = counted.get();
      log.say(
          "Warning: %s has numbers in place of the nodes' ids, so they are matched by position in the %s: %s is %s.",
          location,
          listed.isEmpty() ? "signals" : "nodes file",
          CellText.shown(rest.get(0)),
          CellText.shown(ids.get(0)));
    }
    return Stream.concat(ends.stream().limit(header), ids.stream()).toList();
  }

  /**
   * A graph.
   *
   * @param seemsDistances whether its weights were taken as similarities against the signs
   */
  public record Aligned(Graph graph, boolean seemsDistances) {}

  /** The graph on these nodes, in their order. An edge to any other node is refused. */
  public Graph graph(List<String> nodes, Settings settings, Log log) {
    return alignedTo(Nodes.named(nodes), List.of(), settings, log).graph();
  }

  /** As above, but edges to the {@code listed} nodes that have no signals are left out. */
  public Aligned alignedTo(Nodes wanted, List<String> listed, Settings settings, Log log) {
    List<String> nodes = wanted.ids();
    List<String> names =
        matrix == null || !matrix.ids().isEmpty()
            ? named(ids(), nodes, listed, log)
            : rowIds(matrix.size(), nodes, listed, log);
    int[] places = names.stream().mapToInt(new NodeIds(nodes)::indexOf).toArray();
    NodeIds tolerated = new NodeIds(listed);
    int[] sources = new int[count];
    int[] targets = new int[count];
    double[] kept = new double[count];
    int size = 0;
    int dropped = 0;
    for (int edge = 0; edge < count; edge++) {
      int from = ends[2 * edge];
      int to = ends[2 * edge + 1];
      if (places[from] >= 0 && places[to] >= 0) {
        sources[size] = places[from];
        targets[size] = places[to];
        kept[size++] = weights[edge];
      } else if (IntStream.of(from, to)
          .allMatch(end -> places[end] >= 0 || tolerated.contains(names.get(end)))) {
        dropped++;
      } else if (doubtful.get(edge)
          && IntStream.of(from, to)
              .allMatch(end -> places[end] < 0 && !DecimalMark.isNumber(names.get(end)))
          && count > 1) {
        log.say(
            "%s: the line %s is taken as a header.",
            location, CellText.shown(names.get(from) + "," + names.get(to)));
      } else {
        throw BadInputException.of(
            "%s Mend the ids, or give --nodes a list of all ids: edges to nodes without signals are then left out, and signals without ids take them in its order.",
            NodeIds.mismatch(nodes, "the signals", names, location.toString()).message());
      }
    }
    if (dropped > 0) {
      log.say("%s: left out %d edges to nodes that have no signals.", location, dropped);
    }
    DistanceSigns edges =
        new DistanceSigns(
            weightName.isEmpty() ? location.path().getName() : weightName,
            nodes.size(),
            Arrays.copyOf(sources, size),
            Arrays.copyOf(targets, size),
            Arrays.copyOf(kept, size));
    Graph graph =
        Graphs.fromEdges(
            nodes.size(), edges.sources(), edges.targets(), edges.weights(), settings, log);
    return new Aligned(
        graph, !settings.has(GraphSettings.EDGE_WEIGHTS) && warnOfDistances(edges, wanted, log));
  }

  private boolean warnOfDistances(DistanceSigns edges, Nodes nodes, Log log) {
    Optional<String> reason = edges.reason(nodes);
    DoubleSummaryStatistics range = Arrays.stream(edges.weights()).summaryStatistics();
    if (reason.isPresent()) {
      log.say(
          "Warning: %s: the weights seem to be distances, since %s. They are taken as similarities, where larger is closer. Distances need {edge-weights} distance.",
          location, reason.get());
    } else if (weightName.isEmpty() && range.getMax() > Math.max(1, range.getMin())) {
      log.say(
          "%s: the weights, up to %s, are taken as similarities. Distances need {edge-weights} distance.",
          location, CellText.of(range.getMax()));
    }
    return reason.isPresent();
  }
}
