package gems.io.input;

import gems.io.table.Table;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Files that each hold one node, which their path names: {@code s01.csv} or {@code
 * sensor=s01/part-0.parquet}.
 *
 * @param depth which step of a path names the node, counted from the file's own name as 0
 * @param plain whether the paths leave no doubt of it
 */
record PathNodes(int depth, boolean plain) {
  /** The value of {@code --node-column} that asks for this. */
  static final String FLAG_VALUE = "file";

  private static final int LABELS_OF_A_FILE = 200;
  private static final int MOST_LABELS = 200_000;

  /** Whether a file mostly has the labels of earlier ones. */
  static boolean overlap(List<Table> tables, LabelColumns labels) {
    Set<String> seen = new HashSet<>();
    for (Table table : tables) {
      Set<String> own =
          Set.copyOf(head(table, labels, seen.size() < MOST_LABELS ? LABELS_OF_A_FILE : 2));
      long shared = own.stream().filter(seen::contains).count();
      if (2 * shared > own.size()) {
        return true;
      }
      seen.addAll(own);
    }
    return false;
  }

  /** The highest step of the paths under which no two files begin at the same label. */
  static Optional<PathNodes> find(List<Table> tables, LabelColumns labels) {
    List<List<String>> starts = tables.stream().map(table -> head(table, labels, 1)).toList();
    int deepest = tables.stream().mapToInt(table -> steps(table).length).min().orElse(0);
    for (int depth = deepest - 1; depth >= 0; depth--) {
      int at = depth;
      List<String> steps = tables.stream().map(table -> step(table, at)).toList();
      long pairs =
          IntStream.range(0, steps.size())
              .mapToObj(i -> starts.get(i).isEmpty() ? i : List.of(steps.get(i), starts.get(i)))
              .distinct()
              .count();
      if (pairs == steps.size() && (Set.copyOf(steps).size() > 1 || depth == 0)) {
        boolean together = Set.copyOf(starts).size() == 1 && !steps.get(0).startsWith("part-");
        return Optional.of(
            new PathNodes(depth, together || (depth > 0 && steps.get(0).contains("="))));
      }
    }
    return Optional.empty();
  }

  private static List<String> head(Table table, LabelColumns labels, int most) {
    List<String> texts = new ArrayList<>();
    for (Table.Slice slice : table.slices().stream().limit(1).toList()) {
      try (Table.Rows rows = table.open(slice, labels.columns())) {
        while (texts.size() < most && rows.next()) {
          texts.add(labels.text(rows));
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    return texts;
  }

  private static String[] steps(Table table) {
    return table.file().location().path().toUri().getPath().split("/");
  }

  private static String step(Table table, int depth) {
    String[] steps = steps(table);
    return steps[Math.max(0, steps.length - 1 - depth)];
  }

  /** A file's node: its name without the ending, or its folder's without the key. */
  String id(Table table) {
    String step = step(table, depth);
    if (depth == 0) {
      return step.replaceFirst("(?i)(?<=.)(\\.(snappy|zstd|gz))?\\.[a-z]+(\\.gz)?$", "");
    }
    String value = step.substring(step.indexOf('=') + 1);
    return step.contains("=") && value.matches("([^%]|%\\p{XDigit}{2})*")
        ? URLDecoder.decode(value.replace("+", "%2B"), StandardCharsets.UTF_8)
        : value;
  }
}
