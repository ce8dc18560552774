package gems.report;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Which atoms serve which group of signals, as the data of {@code groups.js}. */
final class GroupAnalysis {
  private static final int ATOMS_PER_GROUP = 3;
  private static final int HEAT_ROWS = 24;

  /** Bounds the page: on a large graph only the first few atoms, and as many means, are stored. */
  private static final int MOST_STORED_VALUES = 3 << 18;

  private final AtomUsage all;
  private final Map<Grouping.Group, List<Integer>> favoured = new HashMap<>();
  private final Map<Integer, Integer> fields;
  private final Map<Grouping.Group, Integer> means = new HashMap<>();

  private GroupAnalysis(List<Grouping> groupings, AtomUsage all, Maps maps) {
    this.all = all;
    int room = MOST_STORED_VALUES / maps.shown().length;
    List<Grouping.Group> opening =
        groupings.stream()
            .flatMap(each -> each.contrast().stream().map(each.groups()::get))
            .toList();
    List<Grouping.Group> groups =
        Stream.concat(opening.stream(), groupings.stream().flatMap(each -> each.groups().stream()))
            .distinct()
            .toList();
    fields =
        maps.storeAtoms(
            Stream.concat(inTurn(opening, ATOMS_PER_GROUP), inTurn(groups, ATOMS_PER_GROUP))
                .distinct()
                .limit(room)
                .toList());
    List<double[]> values =
        maps.decode(groups.stream().limit(room).map(group -> group.usage().meanCode()).toList());
    for (int i = 0; i < values.size(); i++) {
      means.put(groups.get(i), maps.field(values.get(i)));
    }
  }

  static List<Object> of(List<Grouping> groupings, AtomUsage all, Maps maps) {
    return groupings.stream().map(new GroupAnalysis(groupings, all, maps)::describe).toList();
  }

  private List<Integer> favoured(Grouping.Group group) {
    return favoured.computeIfAbsent(group, key -> key.usage().favoured(all));
  }

  /** Every group's most favoured atom, then every group's second, and so on. */
  private Stream<Integer> inTurn(List<Grouping.Group> groups, int turns) {
    return IntStream.range(0, turns)
        .boxed()
        .flatMap(
            turn ->
                groups.stream()
                    .filter(group -> turn < favoured(group).size())
                    .map(group -> favoured(group).get(turn)));
  }

  private Object describe(Grouping grouping) {
    List<Grouping.Group> groups = grouping.groups();
    int stride = (groups.size() - 1) / HEAT_ROWS + 1;
    List<Grouping.Group> spread =
        IntStream.range(0, groups.size())
            .filter(i -> i % stride == 0)
            .mapToObj(groups::get)
            .toList();
    List<Map<String, Object>> rows =
        inTurn(spread, 2 * ATOMS_PER_GROUP)
            .distinct()
            .limit(HEAT_ROWS)
            .sorted(Comparator.comparingInt(atom -> peak(groups, atom)))
            .map(
                atom ->
                    Map.<String, Object>of(
                        "atom",
                        atom,
                        "shares",
                        groups.stream().map(group -> (float) group.usage().share(atom)).toList()))
            .toList();
    return Map.of(
        "name",
        grouping.name(),
        "contrast",
        grouping.contrast(),
        "rows",
        rows,
        "groups",
        groups.stream().map(this::describe).toList());
  }

  private Object describe(Grouping.Group group) {
    AtomUsage usage = group.usage();
    List<Map<String, Object>> atoms =
        favoured(group).stream()
            .filter(fields::containsKey)
            .limit(ATOMS_PER_GROUP)
            .map(
                atom ->
                    Map.<String, Object>of(
                        "atom",
                        atom,
                        "field",
                        Objects.requireNonNull(fields.get(atom)),
                        "factor",
                        usage.typicalCoefficient(atom),
                        "share",
                        (float) usage.share(atom),
                        "overall",
                        (float) all.share(atom)))
            .toList();
    return Map.of(
        "name",
        group.key().name(),
        "band",
        group.key().band(),
        "tick",
        group.key().tick(),
        "signals",
        usage.signals(),
        "mean",
        means.getOrDefault(group, -1),
        "atoms",
        atoms);
  }

  private static int peak(List<Grouping.Group> groups, int atom) {
    return IntStream.range(0, groups.size())
        .boxed()
        .max(Comparator.comparingDouble(i -> groups.get(i).usage().share(atom)))
        .orElseThrow();
  }
}
