package gems.io;

import gems.data.Log;
import gems.io.Table.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaSparkContext;

/** Tells from the head of a file, and from ids known elsewhere, how its signals are laid out. */
final class Layouts {
  private static final int PROBED = 200;

  private Layouts() {}

  static SignalLayout of(
      List<Table> tables, SignalOptions options, Supplier<JavaSparkContext> spark, Log log) {
    NodeIds known = new NodeIds(options.knownIds());
    List<WideColumns> files = new ArrayList<>();
    for (Table table : tables) {
      checkHeader(table, options, known);
      files.add(WideColumns.of(table, options, known, files.isEmpty() ? log : Log.SILENT));
      NodeIds.checkDistinct(files.get(files.size() - 1).names(), table.file().location());
    }
    return WideLayout.of(files);
  }

  /** Node ids are often numbers, so a first line of numbers is a header only on some evidence. */
  private static void checkHeader(Table table, SignalOptions options, NodeIds known) {
    if (options.reading().header() != null || table.withoutHeader().isEmpty()) {
      return;
    }
    List<String> names = table.columns().stream().limit(PROBED).toList();
    boolean words =
        IntStream.range(0, names.size())
            .anyMatch(
                column -> {
                  String name = names.get(column);
                  return column == 0
                          && Role.namesLabel(name)
                          && !(name.isEmpty()
                              && table.kind(0) == Kind.NUMBER
                              && !isIndex(table.sample(0)))
                      || (!DecimalMark.isMissing(name)
                          && Kind.of(name) != Kind.NUMBER
                          && Kind.of(name) != table.kind(column));
                });
    List<String> numbers = names.stream().filter(name -> Kind.of(name) == Kind.NUMBER).toList();
    boolean distinct = Set.copyOf(numbers).size() == numbers.size();
    if (words
        || numbers.isEmpty()
        || (distinct && (isIndex(numbers) || numbers.stream().allMatch(known::contains)))) {
      return;
    }
    boolean whole = distinct && numbers.stream().allMatch(name -> name.matches("\\d+"));
    boolean fractionsBelow =
        IntStream.range(0, names.size())
            .allMatch(
                column ->
                    table.kind(column) != Kind.NUMBER
                        || table.sample(column).stream()
                            .anyMatch(cell -> cell.matches(".*[.,]\\d*[1-9].*")));
    if (!whole || !fractionsBelow || numbers.size() < 3 || Kind.of(names.get(0)) == Kind.TIME) {
      throw table.refuse(
          "the first line (%s) may be node ids or a signal. Give --header, or --no-header to number the nodes from 0.",
          CellText.listed(table.columns()));
    }
  }

  /** Whether the cells count up from 0 or 1. */
  private static boolean isIndex(List<String> cells) {
    int first = cells.indexOf("0") == 0 ? 0 : 1;
    return cells.size() > 1
        && IntStream.range(0, cells.size())
            .allMatch(i -> cells.get(i).equals(Integer.toString(first + i)));
  }
}
