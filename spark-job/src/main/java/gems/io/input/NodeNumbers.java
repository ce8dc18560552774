package gems.io.input;

import gems.graph.NodeIds;
import gems.io.text.CellText;
import gems.io.text.DecimalMark;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** Nodes that a file gives by number, where another gives them by name or counts from elsewhere. */
final class NodeNumbers {
  /** R heads unnamed columns V1 or X1. */
  private static final Pattern NUMBER = Pattern.compile("[VX]?(0|[1-9]\\d{0,8})");

  private static final Pattern AS_FLOAT = Pattern.compile("\\d+\\.\\d*(?:[eE]\\+?\\d+)?");

  private NodeNumbers() {}

  /** With ids that NumPy, pandas or MATLAB wrote as floats, such as 4.101e+03, as whole numbers. */
  static List<String> plain(List<String> ids) {
    return ids.stream()
        .map(
            id -> {
              double value = AS_FLOAT.matcher(id).matches() ? DecimalMark.POINT.parse(id) : 0.5;
              return value == Math.rint(value) ? CellText.of(value) : id;
            })
        .toList();
  }

  /** Whether some distinct ids are only the numbers from 0 or 1 on, in any order. */
  static boolean areNumbered(List<String> ids) {
    return positions(ids, ids.size()).isPresent();
  }

  /**
   * The ids as places among {@code size} nodes, from 0. Empty unless all are numbers of which the
   * lowest is 0, or the highest {@code size}: nothing else shows where they count from.
   */
  static Optional<int[]> positions(List<String> ids, int size) {
    List<String> plain = plain(ids);
    if (plain.isEmpty() || !plain.stream().allMatch(NUMBER.asMatchPredicate())) {
      return Optional.empty();
    }
    int[] numbers =
        plain.stream().mapToInt(id -> Integer.parseInt(id.replaceFirst("[VX]", ""))).toArray();
    int lowest = Arrays.stream(numbers).min().orElseThrow();
    int highest = Arrays.stream(numbers).max().orElseThrow();
    int first = lowest == 0 ? 0 : 1;
    return (lowest == 0 ? highest < size : highest == size)
            && Arrays.stream(numbers).distinct().count() == numbers.length
        ? Optional.of(Arrays.stream(numbers).map(number -> number - first).toArray())
        : Optional.empty();
  }

  /**
   * The nodes that some numbers stand for: those with the same place in a count, if the nodes are
   * numbered themselves, and else those at these places in the list. Empty if the numbers may be
   * meant as ids, or are too few to be a numbering.
   */
  static Optional<List<String>> among(List<String> numbers, List<String> nodes) {
    Optional<int[]> own = positions(nodes, nodes.size());
    boolean plausible =
        own.isPresent()
            ? 10L * numbers.size() >= 9L * nodes.size()
            : 2L * numbers.size() >= nodes.size() && !new NodeIds(nodes).holdsMost(plain(numbers));
    String[] ordered = nodes.toArray(String[]::new);
    for (int i = 0; own.isPresent() && i < ordered.length; i++) {
      ordered[own.get()[i]] = nodes.get(i);
    }
    return positions(numbers, nodes.size())
        .filter(any -> plausible)
        .map(places -> Arrays.stream(places).mapToObj(place -> ordered[place]).toList());
  }
}
