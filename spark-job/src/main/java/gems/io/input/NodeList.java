package gems.io.input;

import gems.data.BadInputException;
import gems.data.Log;
import gems.graph.NodeIds;
import gems.graph.Nodes;
import gems.io.fs.Limits;
import gems.io.fs.Location;
import gems.io.table.ColumnRole;
import gems.io.table.Table;
import gems.io.table.Table.Kind;
import gems.io.table.TableFiles;
import gems.io.text.CellText;
import gems.io.text.DecimalMark;
import gems.io.text.ReadOptions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;

/** A file of nodes: {@code id,lat,lon}, {@code id,x,y}, or ids alone. */
public final class NodeList {
  private static final String FLAG = "--node-columns";
  private static final String EXAMPLE =
      "Give " + FLAG + " id=A,lat=B,lon=C (or x and y), with names or numbers counted from 1.";

  private final Location location;
  private final Map<String, String> chosen;
  private final List<String> ids = new ArrayList<>();
  private final Set<String> seen = new HashSet<>();
  private final List<double[]> places = new ArrayList<>();
  private @Nullable Boolean geographic;
  private boolean unnamed;

  private NodeList(Location location, Map<String, String> chosen) {
    this.location = location;
    this.chosen = chosen;
  }

  /**
   * Reads the nodes.
   *
   * @param columns the user's choice of column for any of id, lat, lon, x and y
   */
  public static NodeList read(
      String path,
      ReadOptions options,
      Map<String, String> columns,
      Configuration configuration,
      Log log) {
    if (!Set.of("id", "lat", "lon", "x", "y").containsAll(columns.keySet())) {
      throw new BadInputException(FLAG + " knows id, lat, lon, x and y. " + EXAMPLE);
    }
    NodeList list = new NodeList(Location.of(path, configuration), columns);
    TableFiles.tables(list.location, options, log)
        .forEach(
            table -> {
              if (!list.addLine(table)) {
                list.add(list.headed(table), log);
              }
            });
    if (list.ids.isEmpty()) {
      throw list.location.refuse("has no nodes.");
    }
    return list;
  }

  /** Takes a file of ids on one line, if it is one. */
  private boolean addLine(Table table) {
    List<String> line = table.columns();
    boolean isIds =
        table.sample(0).isEmpty()
            && line.size() > 3
            && NodeIds.repeated(line).isEmpty()
            && line.stream()
                .noneMatch(
                    name ->
                        ColumnRole.ID.isNamed(name)
                            || ColumnRole.NODE.isNamed(name)
                            || ColumnRole.LAT.isNamed(name));
    return isIds && ids.addAll(line);
  }

  private Table headed(Table table) {
    List<String> names = table.columns();
    if (names.size() == 1 && !table.sample(0).isEmpty() && names.get(0).matches(".*\\d.*")) {
      boolean alike =
          names.get(0).replaceAll("\\d", "").equals(table.sample(0).get(0).replaceAll("\\d", ""));
      boolean again = table.sample(0).contains(names.get(0));
      return alike && !again ? table.withoutHeader().orElse(table) : table;
    }
    boolean data =
        names.stream().skip(names.size() > 2 ? 1 : 0).filter(DecimalMark::isNumber).count() >= 2
            && !names.equals(Table.numbered(names.size()));
    if (!data || table.withoutHeader().isEmpty()) {
      return table;
    }
    if (chosen.isEmpty()) {
      throw table.refuse("has no header to say which column is which. " + EXAMPLE);
    }
    return table.withoutHeader().orElseThrow();
  }

  private int find(Table table, ColumnRole role) {
    String key = role.name().toLowerCase(Locale.ROOT);
    return role.find(table, chosen.get(key), FLAG + " " + key + "=COLUMN");
  }

  private void add(Table table, Log log) {
    if (table.columns().size() > Table.NARROW) {
      throw table.refuse(
          "has %d columns, so it is not a list of nodes (id,lat,lon or id,x,y).",
          table.columns().size());
    }
    boolean degrees =
        !chosen.containsKey("x")
            && (chosen.containsKey("lat")
                || !ColumnRole.LAT.candidates(table.columns()).isEmpty()
                || !ColumnRole.LON.candidates(table.columns()).isEmpty());
    int x = find(table, degrees ? ColumnRole.LON : ColumnRole.X);
    int y = find(table, degrees ? ColumnRole.LAT : ColumnRole.Y);
    int id = idColumn(table, x, y);
    boolean unnamedNumbers =
        x < 0
            && !chosen.containsKey("id")
            && IntStream.range(0, table.columns().size())
                    .filter(column -> column != id && table.kind(column) == Kind.NUMBER)
                    .count()
                >= (table.arrayStart() < 0 ? 2 : 1);
    if ((x < 0) != (y < 0) || unnamedNumbers || (x < 0 && id < 0)) {
      throw table.refuse(
          "it is not plain which of %s are the coordinates. %s",
          CellText.listed(table.columns()), EXAMPLE);
    }
    if (geographic != null
        && (geographic != degrees || (!ids.isEmpty() && places.isEmpty() != (x < 0)))) {
      throw table.refuse("has another kind of coordinates than the files before it.");
    }
    geographic = degrees;
    unnamed = id < 0;
    if (id < 0 || x < 0) {
      log.say(
          id < 0
              ? "%s has no ids, so its rows are the nodes 0, 1, 2 and so on."
              : "%s has no coordinates.",
          table.file().location());
    }
    table.forEach(
        IntStream.of(id, x, y).filter(column -> column >= 0).toArray(),
        row -> {
          String name = id < 0 ? Integer.toString(ids.size()) : row.id(id);
          if (!seen.add(NodeIds.key(name))) {
            throw row.refuse(id, "the node " + CellText.shown(name) + " is listed twice.");
          }
          if (ids.size() == Limits.NODES) {
            throw table.refuse("more nodes than the limit of %,d.", Limits.NODES);
          }
          ids.add(name);
          if (x >= 0) {
            places.add(
                new double[] {
                  coordinate(row, x, degrees ? 360 : Double.MAX_VALUE),
                  coordinate(row, y, degrees ? 90 : Double.MAX_VALUE)
                });
          }
        });
  }

  /** A column named as an id, or else the first other one, with row numbers as the last resort. */
  private int idColumn(Table table, int x, int y) {
    List<String> names = table.columns();
    if (SignalOptions.NONE.equals(chosen.get("id")) && !names.contains(SignalOptions.NONE)) {
      return -1;
    }
    if (chosen.containsKey("id")
        || names.stream().anyMatch("id"::equalsIgnoreCase)
        || ColumnRole.NODE.candidates(names).isEmpty()) {
      int named = find(table, ColumnRole.ID);
      if (named >= 0) {
        return named;
      }
    } else {
      return ColumnRole.NODE.find(table, FLAG + " id=COLUMN");
    }
    return IntStream.range(0, names.size())
        .filter(column -> column != x && column != y)
        .boxed()
        .min(
            Comparator.comparing(
                column ->
                    ColumnRole.namesIndex(names.get(column)) && table.kind(column) == Kind.NUMBER))
        .orElse(-1);
  }

  private static double coordinate(Table.Rows row, int column, double largest) {
    double value = row.number(column);
    if (Double.isNaN(value)) {
      throw row.refuse(column, "the coordinate is missing.");
    }
    if (Math.abs(value) > largest) {
      throw row.refuse(
          column,
          row.text(column)
              + " is beyond "
              + (int) largest
              + " degrees. If the columns are exchanged, or are x and y on a map, give "
              + FLAG
              + ".");
    }
    return value;
  }

  public String name() {
    return location.toString();
  }

  /** The ids in file order. */
  public List<String> ids() {
    return Collections.unmodifiableList(ids);
  }

  /**
   * The id in this list of each of the signals' nodes. Where either file has only numbers for ids,
   * and both have as many nodes, they are matched by position.
   */
  public List<String> idsOf(List<String> wanted, String signalsName, Log log) {
    int[] rows = NodeIds.places(wanted, ids);
    if (Arrays.stream(rows).anyMatch(row -> row < 0)) {
      rows = NodeIds.places(wanted, NodeNumbers.plain(ids));
    }
    if (Arrays.stream(rows).allMatch(row -> row >= 0)) {
      return Arrays.stream(rows).mapToObj(ids::get).toList();
    }
    Optional<List<String>> counted =
        wanted.size() != ids.size()
            ? Optional.empty()
            : NodeNumbers.among(wanted, ids)
                .or(() -> Optional.of(ids()).filter(any -> unnamed || isCountOf(wanted)));
    if (counted.isEmpty()) {
      throw BadInputException.of(
          "%s %s",
          NodeIds.mismatch(wanted, signalsName, ids, location.toString()).message(),
          "Mend the ids, name their column with "
              + FLAG
              + " id=COLUMN, or give id=none to match as many rows as there are nodes by position.");
    }
    log.say(
        "Warning: %s and %s do not have the same ids, so their nodes are matched by position: %s is %s.",
        location, signalsName, CellText.shown(wanted.get(0)), CellText.shown(counted.get().get(0)));
    return counted.get();
  }

  /** Whether this list only counts its rows, and the signals have no such ids. */
  private boolean isCountOf(List<String> wanted) {
    return NodeNumbers.positions(ids, ids.size())
            .filter(places -> Arrays.equals(places, IntStream.range(0, places.length).toArray()))
            .isPresent()
        && wanted.stream().noneMatch(new NodeIds(ids)::contains);
  }

  /** The nodes that the signals have, in their order. Each must be listed; others are left out. */
  public Nodes alignedTo(List<String> wanted, String signalsName, Log log) {
    List<String> own = idsOf(wanted, signalsName, log);
    int[] rows = NodeIds.places(own, ids);
    if (wanted.size() < ids.size()) {
      NodeIds used = new NodeIds(own);
      log.say(
          "%s: left out, having no signals: %s.",
          location, CellText.listed(ids.stream().filter(id -> !used.contains(id)).toList()));
    }
    double[] coordinates =
        places.isEmpty()
            ? new double[0]
            : Arrays.stream(rows).mapToObj(places::get).flatMapToDouble(Arrays::stream).toArray();
    return new Nodes(List.copyOf(wanted), coordinates, Boolean.TRUE.equals(geographic));
  }
}
