package gems.ml;

import gems.data.BadInputException;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Moves values between a column's order of the nodes and a model's.
 *
 * @param positions for each of the model's nodes, its entry in the column's vectors
 */
record NodeOrder(int[] positions) implements Serializable {
  private static final int SHOWN = 5;

  /** Matches by id. A column whose entries have no ids is taken to be in the model's order. */
  static NodeOrder of(List<String> model, VectorColumn column, String @Nullable [] given) {
    List<String> ids = column.ids(given).orElse(model);
    Map<String, Integer> entries = new HashMap<>();
    ids.forEach(id -> entries.put(id, entries.size()));
    List<String> lacking = model.stream().filter(id -> !entries.containsKey(id)).toList();
    if (!lacking.isEmpty() || ids.size() != model.size()) {
      Set<String> known = new HashSet<>(model);
      throw BadInputException.of(
          "The nodes of column '%s' are not the model's. Only in the model: %s. Only in the column: %s. The Param nodeIds names the entries.",
          column.field().name(),
          firstFew(lacking),
          firstFew(ids.stream().filter(id -> !known.contains(id)).toList()));
    }
    if (column.size() >= 0 && column.size() != model.size()) {
      throw BadInputException.of(
          "Column '%s' has vectors of %d entries, but the model has %d nodes.",
          column.field().name(), column.size(), model.size());
    }
    return new NodeOrder(model.stream().mapToInt(entries::get).toArray());
  }

  /** The start of a list of names, for a message. */
  static String firstFew(List<String> names) {
    String shown =
        names.stream().limit(SHOWN).map(name -> "'" + name + "'").collect(Collectors.joining(", "));
    return names.isEmpty()
        ? "none"
        : shown + (names.size() > SHOWN ? " and " + (names.size() - SHOWN) + " more" : "");
  }

  double[] toModel(double[] values) {
    double[] ordered = new double[positions.length];
    Arrays.setAll(ordered, node -> values[positions[node]]);
    return ordered;
  }

  double[] toColumn(double[] values) {
    double[] ordered = new double[positions.length];
    for (int node = 0; node < positions.length; node++) {
      ordered[positions[node]] = values[node];
    }
    return ordered;
  }
}
