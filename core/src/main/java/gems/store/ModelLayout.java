package gems.store;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import gems.basis.Basis;
import gems.basis.LocalBasis;
import gems.data.Credentials;
import gems.data.NamedArrays;
import gems.graph.Graph;
import gems.graph.Nodes;
import gems.linalg.SparseColumns;
import gems.model.Iteration;
import gems.model.Model;
import gems.model.Scaling;
import gems.settings.Settings;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Which field of a {@link Model} goes under which JSON key or array name. Released names are fixed
 * for ever; docs/reference/model-format.md lists them.
 */
final class ModelLayout {
  private ModelLayout() {}

  /** Adds all that is not an array of numbers. */
  static void describe(Model model, ObjectNode json) {
    putTexts(model.settings().values(), json.putObject("settings"));
    putTexts(model.facts(), json.putObject("facts"));
    json.put("scale", model.scaling().scale());
    ArrayNode history = json.putArray("history");
    for (Iteration iteration : model.history()) {
      history
          .addObject()
          .put("iteration", iteration.number())
          .put("error", Double.isNaN(iteration.error()) ? null : (Double) iteration.error())
          .put(
              "heldOutError",
              Double.isNaN(iteration.heldOutError()) ? null : (Double) iteration.heldOutError())
          .put("event", iteration.event());
    }
    json.put("geographic", model.nodes().geographic());
    model.nodes().ids().forEach(json.putArray("nodes")::add);
  }

  /** All arrays. Dense atoms go without their indices, which would double their size. */
  static NamedArrays arrays(Model model) {
    SparseColumns atoms = model.atoms();
    NamedArrays arrays =
        NamedArrays.EMPTY
            .with("atoms.starts", atoms.starts())
            .with("atoms.values", atoms.values())
            .with("nodes.coordinates", model.nodes().coordinates())
            .with("nodes.mean", model.scaling().mean())
            .withPart("basis", model.basis().toArrays())
            .withPart("graph", model.graph().toArrays())
            .withPart("parts", model.parts());
    return isDense(atoms) ? arrays : arrays.with("atoms.indices", atoms.indices());
  }

  /**
   * Puts a model together again.
   *
   * @throws IllegalArgumentException if the pieces do not fit each other
   */
  static Model model(JsonNode json, NamedArrays arrays) {
    List<String> ids = new ArrayList<>();
    json.required("nodes").forEach(id -> ids.add(id.asText()));
    List<Iteration> history = new ArrayList<>();
    for (JsonNode entry : json.required("history")) {
      history.add(
          new Iteration(
              entry.required("iteration").asInt(),
              entry.required("error").asDouble(Double.NaN),
              entry.required("heldOutError").asDouble(Double.NaN),
              entry.required("event").asText()));
    }
    Basis basis = Basis.fromArrays(arrays.part("basis"));
    Model model =
        new Model(
            new Settings(texts(json.required("settings"))),
            new Nodes(
                List.copyOf(ids),
                arrays.doubles("nodes.coordinates"),
                json.required("geographic").asBoolean()),
            new Scaling(arrays.doubles("nodes.mean"), json.required("scale").asDouble()),
            Graph.fromArrays(arrays.part("graph")),
            basis,
            atoms(basis.functionCount(), arrays.part("atoms")),
            List.copyOf(history),
            texts(json.required("facts")),
            arrays.part("parts"));
    checkShapes(model);
    return model;
  }

  private static boolean isDense(SparseColumns atoms) {
    return atoms.values().length == (long) atoms.rows() * atoms.columns();
  }

  private static SparseColumns atoms(int rows, NamedArrays arrays) {
    float[] values = arrays.floats("values");
    if (arrays.has("indices")) {
      return new SparseColumns(rows, arrays.ints("starts"), arrays.ints("indices"), values);
    }
    require(values.length == (long) rows * (arrays.ints("starts").length - 1), "the atoms");
    return SparseColumns.dense(rows, values);
  }

  private static void checkShapes(Model model) {
    int size = model.nodes().size();
    Graph graph = model.graph();
    SparseColumns atoms = model.atoms();
    require(model.scaling().mean().length == size, "the means");
    require(!model.nodes().placed() || model.nodes().coordinates().length == 2L * size, "places");
    require(model.basis().size() == size, "the basis");
    require(
        graph.size() == size
            && areLists(graph.starts(), graph.neighbours(), graph.weights().length, size),
        "the graph");
    require(
        areLists(atoms.starts(), atoms.indices(), atoms.values().length, atoms.rows()),
        "the atoms");
    require(
        !(model.basis() instanceof LocalBasis local) || local.houses(atoms), "the atoms' homes");
    require(model.settings().isLocal() == model.basis() instanceof LocalBasis, "the kind of atoms");
  }

  private static boolean areLists(int[] starts, int[] indices, int values, int size) {
    boolean sound = starts.length > 0 && starts[0] == 0 && starts[starts.length - 1] == values;
    for (int i = 1; i < starts.length; i++) {
      sound &= starts[i - 1] <= starts[i];
    }
    for (int index : indices) {
      sound &= index >= 0 && index < size;
    }
    return sound && indices.length == values;
  }

  private static void require(boolean holds, String what) {
    if (!holds) {
      throw new IllegalArgumentException("the node list and " + what + " do not fit each other");
    }
  }

  private static void putTexts(Map<String, String> texts, ObjectNode json) {
    new TreeMap<>(texts).forEach((name, text) -> json.put(name, Credentials.hide(text)));
  }

  private static Map<String, String> texts(JsonNode json) {
    Map<String, String> texts = new TreeMap<>();
    json.fieldNames().forEachRemaining(name -> texts.put(name, json.get(name).asText()));
    return Collections.unmodifiableMap(texts);
  }
}
