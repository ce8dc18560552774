package gems.io.input;

import gems.data.BadInputException;
import gems.data.Log;
import gems.data.Message;
import gems.graph.Graph;
import gems.graph.Graphs;
import gems.graph.NodeIds;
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
import gems.settings.Settings;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;

/** A file of edges: {@code source,target[,weight]}, or a Matrix Market matrix. */
public final class EdgeList {
  private static final String FLAG = "--edge-columns";
  private static final String EXAMPLE =
      "Give "
          + FLAG
          + " source=A,target=B,weight=C (or weight=none), with names or numbers counted from 1.";

  private final Location location;
  private final Map<String, String> chosen;
  private final Map<String, Integer> ids = new LinkedHashMap<>();
  private int[] ends = new int[128];
  private double[] weights = new double[64];
  private int count;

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
        if (files.size() == 1
            && table instanceof NpyTable array
            && array.rows() == array.width()
            && columns.isEmpty()) {
          list.addAdjacency(array);
        } else {
          list.add(table, log);
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return list;
  }

  private void addAdjacency(NpyTable array) {
    int[] columns = IntStream.range(0, array.columns().size()).toArray();
    int[] next = {0};
    array.forEach(
        columns,
        row -> {
          for (int column : columns) {
            if (weight(row, column) > 0) {
              addEntry(next[0], column, weight(row, column));
            }
          }
          next[0]++;
        });
    matrix = new MatrixMarket(columns.length, List.of());
  }

  private int find(Table table, ColumnRole role) {
    String key = role.name().toLowerCase(Locale.ROOT);
    return role.find(table, chosen.get(key), FLAG + " " + key + "=COLUMN");
  }

  private void add(Table given, Log log) {
    List<String> names = given.columns();
    if (names.size() < 2 || names.size() > Table.NARROW) {
      throw given.refuse(
          "has %d columns, so it is not a list of edges (source,target,weight).", names.size());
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
          "it is not plain which of %s are the ends of an edge. %s",
          CellText.listed(names), EXAMPLE);
    }
    free.removeAll(List.of(source, target));
    int weight = weightColumn(table, free, headless ? Log.SILENT : log);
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
      String name = table.columns().get(weight);
      log.say(
          "%s: the weights are taken from the column %s.%s",
          table.file().location(),
          CellText.shown(name),
          name.matches("(?is).*(dist|length|cost).*")
              ? Message.of(" Distances need {edge-weights} distance.")
              : "");
    }
    return weight;
  }

  private static double weight(Table.Rows row, int column) {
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

  /** The graph on these nodes, in their order. An edge to any other node is refused. */
  public Graph graph(List<String> nodes, Settings settings, Log log) {
    return graph(nodes, List.of(), settings, log);
  }

  /** As above, but edges to the {@code listed} nodes that have no signals are left out. */
  public Graph graph(List<String> nodes, List<String> listed, Settings settings, Log log) {
    List<String> names =
        matrix == null || !matrix.ids().isEmpty()
            ? ids()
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
        throw NodeIds.mismatch(nodes, "the signals", names, location.toString());
      }
    }
    if (dropped > 0) {
      log.say("%s: left out %d edges to nodes that have no signals.", location, dropped);
    }
    return Graphs.fromEdges(
        nodes.size(),
        Arrays.copyOf(sources, size),
        Arrays.copyOf(targets, size),
        Arrays.copyOf(kept, size),
        settings,
        log);
  }
}
