package gems.io.input;

import gems.graph.NodeIds;
import gems.io.fs.Limits;
import gems.io.table.Shuffle;
import gems.io.table.Table;
import gems.io.table.Table.Slice;
import gems.io.text.DecimalMark;
import gems.io.text.Times;
import java.io.Serializable;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.spark.api.java.JavaSparkContext;

/**
 * The nodes and labels of tables whose rows are not signals, found in one pass.
 *
 * @param parts the slices, each knowing how many rows come before it
 */
record PivotIndex(List<Part> parts, List<String> nodes, List<String> labels, long rows) {
  /** Up to this size, the pass takes less time than starting Spark for it. */
  private static final long DRIVER_BYTES = 16L << 20;

  /** A slice of a file. */
  record Part(PivotColumns columns, Slice slice, long firstRow) implements Serializable {}

  private record Found(Set<String> nodes, Set<String> labels, long rows) implements Serializable {}

  static PivotIndex of(List<PivotColumns> files, Supplier<JavaSparkContext> spark) {
    List<Part> slices =
        files.stream()
            .flatMap(file -> file.table().slices().stream().map(slice -> new Part(file, slice, 0)))
            .toList();
    boolean small =
        files.stream().mapToLong(file -> file.table().file().length()).sum() <= DRIVER_BYTES;
    Iterator<Found> found =
        small
            ? slices.stream().map(PivotIndex::survey).iterator()
            : files
                .get(0)
                .table()
                .withSlices(Shuffle.spread(spark.get(), slices))
                .map(PivotIndex::survey)
                .collect()
                .iterator();
    Map<String, String> nodes = new LinkedHashMap<>();
    Set<String> labels = new LinkedHashSet<>();
    List<Part> parts = new ArrayList<>();
    long rows = 0;
    for (Part slice : slices) {
      Found more = found.next();
      parts.add(new Part(slice.columns(), slice.slice(), rows));
      more.nodes().forEach(id -> nodes.putIfAbsent(NodeIds.key(id), id));
      labels.addAll(more.labels());
      rows += more.rows();
      checkSize(
          slice.columns().table(),
          slice.columns().isNumbered() ? rows : nodes.size(),
          labels.size());
    }
    PivotColumns first = files.get(0);
    if (rows == 0) {
      throw first.table().refuse("has no rows of data.");
    }
    if (first.values().length == 0) {
      throw first
          .table()
          .refuse(
              "seems to have a row for each node, but no column of signals. If a row is a signal, give --layout wide.");
    }
    List<String> ordered =
        first.isLong()
            ? inTimeOrder(List.copyOf(labels))
            : files.size() == 1
                ? first.headerLabels()
                : files.stream().flatMap(file -> file.headerLabels().stream()).distinct().toList();
    return new PivotIndex(
        parts,
        first.isNumbered() ? Table.numbered((int) rows) : List.copyOf(nodes.values()),
        ordered,
        rows);
  }

  private static Found survey(Part part) {
    PivotColumns columns = part.columns();
    Set<String> nodes = new LinkedHashSet<>();
    Set<String> labels = new LinkedHashSet<>();
    long[] rows = {0};
    columns
        .table()
        .forEach(
            part.slice(),
            columns.keys(),
            row -> {
              rows[0]++;
              if (!columns.isNumbered()) {
                nodes.add(columns.id(row));
              }
              if (columns.isLong()) {
                labels.add(columns.label(row));
              }
              checkSize(columns.table(), nodes.size(), labels.size());
            });
    return new Found(nodes, labels, rows[0]);
  }

  private static void checkSize(Table table, long nodes, long labels) {
    if (nodes > Limits.COLUMNS || labels > Limits.INDEXED_SIGNALS) {
      throw table.refuse(
          "more than the limit of %,d nodes or %,d signals for this layout.",
          Limits.COLUMNS, Limits.INDEXED_SIGNALS);
    }
  }

  /** Times and numbers are sorted, since a long file's own order may be by node, or none at all. */
  private static List<String> inTimeOrder(List<String> labels) {
    if (labels.stream().allMatch(DecimalMark::isNumber)) {
      return sortedBy(labels, label -> DecimalMark.POINT.parse(label.replace(',', '.')));
    }
    Times times = Times.of(null, ZoneOffset.UTC).settledBy(labels);
    return labels.stream().allMatch(label -> times.read(label) != null)
        ? PivotIndex.<LocalDateTime>sortedBy(labels, times::parse)
        : labels;
  }

  private static <K extends Comparable<? super K>> List<String> sortedBy(
      List<String> labels, Function<String, K> key) {
    return labels.stream()
        .map(label -> Map.entry(key.apply(label), label))
        .sorted(Map.Entry.comparingByKey())
        .map(Map.Entry::getValue)
        .toList();
  }
}
