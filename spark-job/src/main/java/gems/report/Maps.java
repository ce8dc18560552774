package gems.report;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import gems.basis.LocalBasis;
import gems.graph.Graph;
import gems.linalg.Largest;
import gems.linalg.SparseColumns;
import gems.linalg.SparseVector;
import gems.model.Model;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.Collection;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The maps of a report, and the data from which {@code maps.js} draws them.
 *
 * <p>A field is a value for each shown node, packed as 16-bit steps between its least and greatest.
 * The field of a local atom lists its own nodes, and its map is zoomed to them. Where those are not
 * among the shown nodes, they are numbered after them.
 */
final class Maps {
  /** A node's number fits 16 bits. Larger graphs show a random subset of their nodes. */
  private static final int MOST_NODES = 1 << 16;

  /** A region up to this size is drawn with all its nodes, even where the whole map is a subset. */
  private static final int MOST_NODES_ADDED = 1 << 12;

  private static final int MISSING = 0xFFFF;
  private static final int MOST_EDGES = 1 << 17;
  private static final int MOST_EDGES_PER_NODE = 12;

  private final Model model;
  private final String units;
  private final int[] shown;
  private final List<Object> fields = new ArrayList<>();
  private final List<Object> maps = new ArrayList<>();
  private final Map<Integer, Integer> atomFields = new HashMap<>();
  private final Map<Integer, Integer> peaks = new HashMap<>();
  private final Map<Integer, Integer> added = new LinkedHashMap<>();
  private final int[] homes;

  Maps(Model model, String units) {
    this(model, units, MOST_NODES);
  }

  Maps(Model model, String units, int mostNodes) {
    this.model = model;
    this.units = units;
    homes = model.basis() instanceof LocalBasis local ? local.homes() : new int[0];
    int size = model.nodes().size();
    shown = new int[Math.min(size, mostNodes)];
    Arrays.setAll(shown, i -> CodedSample.drawnRow(i, shown.length, size));
  }

  /** The nodes that are drawn, ascending. */
  int[] shown() {
    return shown;
  }

  /** The signals' units; may be empty. */
  String units() {
    return units;
  }

  /** The name of a quantity, and its units if they are known. */
  String withUnits(String quantity) {
    return units.isEmpty() ? quantity : quantity + ", " + units;
  }

  /** Stores a value for each shown node, and returns the field's number. */
  int field(double[] values) {
    fields.add(packed(values));
    return fields.size() - 1;
  }

  /** What codes stand for at the shown nodes, without the means, in one pass of the basis. */
  List<double[]> decode(List<SparseVector> codes) {
    int size = model.nodes().size();
    float[] values = combine(codes);
    return IntStream.range(0, codes.size())
        .mapToObj(i -> Arrays.stream(shown).mapToDouble(node -> values[i * size + node]).toArray())
        .toList();
  }

  private float[] combine(List<SparseVector> codes) {
    return codes.isEmpty()
        ? new float[0]
        : model.basis().combine(model.atoms(), SparseColumns.of(model.atoms().columns(), codes));
  }

  /** The region of each atom, if they are local. */
  int[] homes() {
    return homes;
  }

  /** The field of each of these atoms. An atom is stored once, however many maps show it. */
  Map<Integer, Integer> storeAtoms(Collection<Integer> atoms) {
    List<Integer> fresh = atoms.stream().filter(atom -> !atomFields.containsKey(atom)).toList();
    float[] all = combine(fresh.stream().map(SparseVector::unit).toList());
    int size = model.nodes().size();
    for (int i = 0; i < fresh.size(); i++) {
      int atom = fresh.get(i);
      int offset = i * size;
      int[] home =
          model.basis() instanceof LocalBasis local && local.regions().size(homes[atom]) < size
              ? drawn(local.bases().nodesOf(homes[atom]))
              : shown;
      Map<String, Object> field =
          new HashMap<>(
              packed(Arrays.stream(home).mapToDouble(node -> all[offset + node]).toArray()));
      if (home != shown) {
        field.put("steps", steps(home));
      }
      fields.add(field);
      atomFields.put(atom, fields.size() - 1);
      peaks.put(atom, Arrays.stream(Largest.positions(all, offset, size, 1)).findFirst().orElse(0));
    }
    return atomFields;
  }

  private int[] drawn(int[] home) {
    return home.length <= MOST_NODES_ADDED
        ? home
        : Arrays.stream(home).filter(node -> Arrays.binarySearch(shown, node) >= 0).toArray();
  }

  /** The nodes' numbers in the page, each as the step from the one before, which is short. */
  private int[] steps(int[] nodes) {
    int[] steps = new int[nodes.length];
    for (int i = 0, last = 0; i < nodes.length; i++) {
      int place = Arrays.binarySearch(shown, nodes[i]);
      if (place < 0) {
        place = added.computeIfAbsent(nodes[i], node -> shown.length + added.size());
      }
      steps[i] = place - last;
      last = place;
    }
    return steps;
  }

  /** A {@linkplain #storeAtoms stored} atom times a factor, above some markup. */
  String atom(int atom, List<String> notes, double factor, String unit, String html) {
    int field = Objects.requireNonNull(atomFields.get(atom));
    return figure(
        "Atom " + atom,
        Stream.concat(
                Stream.of("peak at " + whereIs(Objects.requireNonNull(peaks.get(atom)))),
                notes.stream())
            .toList(),
        Map.of("kind", "signed", "field", field, "factor", factor, "unit", unit),
        html);
  }

  private String whereIs(int node) {
    String id = model.nodes().ids().get(node);
    if (!model.nodes().geographic()) {
      return id;
    }
    double east = Math.IEEEremainder(model.nodes().coordinates()[2 * node], 360);
    double north = model.nodes().coordinates()[2 * node + 1];
    return Markup.text(
        "%s (%s°%s %s°%s)",
        id,
        Markup.number(Math.round(100 * Math.abs(north)) / 100.0, 5),
        north < 0 ? "S" : "N",
        Markup.number(Math.round(100 * Math.abs(east)) / 100.0, 5),
        east < 0 ? "W" : "E");
  }

  /** Values on a scale that is symmetric about zero. */
  String signed(String title, String note, double[] values, String unit) {
    return figure(title, note, Map.of("kind", "signed", "field", field(values), "unit", unit));
  }

  /** Signed values in the signals' units, with a ring around some nodes. */
  String marked(String title, String note, double[] values, int[] nodes) {
    int[] marked =
        Arrays.stream(nodes)
            .map(node -> Arrays.binarySearch(shown, node))
            .filter(place -> place >= 0)
            .toArray();
    return figure(
        title,
        note,
        Map.of("kind", "signed", "field", field(values), "marked", marked, "unit", units()));
  }

  /** A field on a scale that spans the field {@code range}. */
  String level(String title, String note, int field, int range) {
    return figure(
        title,
        note,
        Map.of("kind", "level", "field", field, "range", List.of(range), "unit", units()));
  }

  /** A field of part numbers, from 0 to 7. */
  String parts(String title, int field) {
    return figure(title, "", Map.of("kind", "parts", "field", field));
  }

  /** A graph, or its strongest edges if they are too many to see. */
  String graph(String title, Graph graph) {
    int perNode = Math.min(MOST_EDGES_PER_NODE, MOST_EDGES / shown.length);
    Graph drawn = NodeLayout.strongest(graph, perNode).induced(shown);
    int[] ends = new int[2 * drawn.edges()];
    double[] weights = new double[drawn.edges()];
    for (int node = 0, edge = 0; node < drawn.size(); node++) {
      for (int e = drawn.starts()[node]; e < drawn.starts()[node + 1]; e++) {
        if (drawn.neighbours()[e] > node) {
          ends[2 * edge] = node;
          ends[2 * edge + 1] = drawn.neighbours()[e];
          weights[edge++] = drawn.weights()[e];
        }
      }
    }
    return figure(
        title,
        Markup.text(
            drawn.edges() < graph.edges()
                ? "%,d edges; %,d of each node’s strongest are drawn"
                : "%,d edges",
            graph.edges(),
            drawn.edges()),
        Map.of(
            "kind",
            "graph",
            "ends",
            shorts(ends),
            "weights",
            packed(weights),
            "unit",
            "edge weight, as a share of the largest"));
  }

  private String figure(String title, String note, Map<String, Object> entries) {
    return figure(title, List.of(note), entries, "");
  }

  private String figure(
      String title, List<String> notes, Map<String, Object> entries, String html) {
    Map<String, Object> map = new HashMap<>(entries);
    map.put("title", title);
    maps.add(map);
    return Markup.fill("<figure><figcaption><b>%s</b>", title)
        + notes.stream()
            .map(note -> Markup.fill("<span>%s</span>", note))
            .collect(Collectors.joining())
        + Markup.fill("</figcaption><div data-map='%d'></div>", maps.size() - 1)
        + html
        + "</figure>";
  }

  /** All that the script needs. Places are scaled so that the longer side of the map is 1. */
  String json(List<Object> groupings) {
    NodeLayout.Box box = NodeLayout.Box.around(NodeLayout.of(model.nodes(), model.graph()));
    int[] nodes =
        IntStream.concat(Arrays.stream(shown), added.keySet().stream().mapToInt(node -> node))
            .toArray();
    double[] places = new double[2 * nodes.length];
    Arrays.setAll(
        places,
        i ->
            (box.places()[2 * nodes[i / 2] + i % 2] - (i % 2 == 0 ? box.left() : box.bottom()))
                / box.span());
    try {
      return new ObjectMapper()
          .enable(SerializationFeature.ORDER_MAP_ENTRIES_BY_KEYS)
          .writeValueAsString(
              Map.of(
                  "ids",
                  Arrays.stream(nodes).mapToObj(model.nodes().ids()::get).toList(),
                  "shown",
                  shown.length,
                  "places",
                  packed(places),
                  "width",
                  box.width() / box.span(),
                  "height",
                  box.height() / box.span(),
                  "globe",
                  model.nodes().geographic()
                      ? Map.of(
                          "kilometres",
                          box.span(),
                          "around",
                          NodeLayout.around(model.nodes()) / box.span())
                      : Map.of(),
                  "atomUnit",
                  units(),
                  "fields",
                  fields,
                  "maps",
                  maps,
                  "groupings",
                  groupings));
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Map<String, Object> packed(double[] values) {
    DoubleSummaryStatistics known =
        Arrays.stream(values).filter(Double::isFinite).summaryStatistics();
    double low = known.getCount() > 0 ? known.getMin() : 0;
    double high = known.getCount() > 0 ? known.getMax() : 0;
    int[] codes = new int[values.length];
    double step = high > low ? (high - low) / (MISSING - 1) : 1;
    Arrays.setAll(
        codes,
        i -> Double.isFinite(values[i]) ? (int) Math.round((values[i] - low) / step) : MISSING);
    return Map.of("low", low, "high", high, "codes", shorts(codes));
  }

  private static String shorts(int[] values) {
    ByteBuffer bytes = ByteBuffer.allocate(2 * values.length);
    for (int value : values) {
      bytes.putShort((short) value);
    }
    return Base64.getEncoder().encodeToString(bytes.array());
  }
}
