package gems.io.table;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** The ids of the entries of an array or a vector, from Spark's metadata on its column. */
public final class VectorNames {
  private VectorNames() {}

  /**
   * The names that VectorAssembler gave, if each entry has one, and else numbers. A model or a
   * graph that knows the entries by their numbers goes on doing so.
   */
  public static List<String> of(String metadata, int length, List<String> knownIds)
      throws IOException {
    Map<Integer, String> names = new TreeMap<>();
    for (JsonNode kind : new ObjectMapper().readTree(metadata).at("/ml_attr/attrs")) {
      for (JsonNode attribute : kind) {
        if (attribute.has("name")) {
          names.put(attribute.path("idx").asInt(), attribute.get("name").asText());
        }
      }
    }
    List<String> numbers = Table.numbered(length);
    Set<String> known = new HashSet<>(knownIds);
    return names.size() != length
            || (known.containsAll(numbers) && !known.containsAll(names.values()))
        ? numbers
        : List.copyOf(names.values());
  }
}
