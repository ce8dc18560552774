package gems.io.input;

import gems.io.table.Table;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Rows' labels and some of their cells, which show what identifies a row. It is read on the driver.
 * Of many rows it keeps all those of some labels, chosen by their hash, so that repeats survive
 * however the file is sorted.
 */
final class KeySample {
  /** The most cells that are read where the first rows leave a doubt. */
  private static final long DEEP_CELLS = 12_000_000;

  private static final int KEPT_ROWS = 20_000;
  private static final int MOST_FOR_PAIRS = 12;

  /** So many clashes must be expected by chance before their absence proves anything. */
  private static final double TELLING_CLASHES = 12;

  private record Row(String label, List<String> cells) {}

  private final List<Integer> columns;
  private final List<Row> rows = new ArrayList<>();
  private int thinning;
  private int room = KEPT_ROWS;

  private KeySample(List<Integer> columns) {
    this.columns = columns;
  }

  /** The first rows. */
  static KeySample ofHead(Table table, LabelColumns labels, List<Integer> columns) {
    return read(
        List.of(table), labels, columns, Math.min(Table.SAMPLE_ROWS, deepRows(table) / 50 + 4));
  }

  /** All rows, or the first few million cells. Without labels it stops at as many as it keeps. */
  static KeySample ofAll(List<Table> tables, LabelColumns labels, List<Integer> columns) {
    long most = deepRows(tables.get(0));
    return read(tables, labels, columns, labels.isEmpty() ? Math.min(most, KEPT_ROWS) : most);
  }

  private static long deepRows(Table table) {
    return DEEP_CELLS / table.columns().size() + 4;
  }

  private static KeySample read(
      List<Table> tables, LabelColumns labels, List<Integer> columns, long most) {
    KeySample sample = new KeySample(columns);
    int[] wanted =
        Stream.concat(labels.list().stream(), columns.stream()).mapToInt(c -> c).toArray();
    long left = most;
    for (Table table : tables) {
      for (Table.Slice slice : table.slices()) {
        try (Table.Rows row = table.open(slice, wanted)) {
          while (row.next()) {
            sample.add(labels.isEmpty() ? "" : labels.text(row), row);
            if (--left == 0 || sample.rows.size() > 10 * KEPT_ROWS) {
              return sample;
            }
          }
        } catch (IOException e) {
          throw new UncheckedIOException(e);
        }
      }
    }
    return sample;
  }

  private void add(String label, Table.Rows row) {
    if (keeps(label)) {
      rows.add(new Row(label, columns.stream().map(row::text).toList()));
    }
    if (rows.size() > room) {
      if (labels() > TableEvidence.TELLING_ROWS) {
        thinning++;
        rows.removeIf(kept -> !keeps(kept.label()));
      }
      room = Math.max(KEPT_ROWS, 2 * rows.size());
    }
  }

  private boolean keeps(String label) {
    return Long.numberOfLeadingZeros(label.hashCode() * 0x9E3779B97F4A7C15L) >= thinning;
  }

  int rows() {
    return rows.size();
  }

  private long labels() {
    return rows.stream().map(Row::label).distinct().count();
  }

  /** The share of the rows whose label an earlier row has. */
  double repeatedShare() {
    return rows.isEmpty() ? 0 : 1 - labels() / (double) rows.size();
  }

  private List<String> cells(Row row, List<Integer> key) {
    return key.stream().map(column -> row.cells().get(columns.indexOf(column))).toList();
  }

  private Collection<Long> counts(Function<Row, Object> by) {
    return rows.stream().collect(Collectors.groupingBy(by, Collectors.counting())).values();
  }

  private static double pairs(Collection<Long> counts) {
    return counts.stream().mapToDouble(count -> count * (count - 1) / 2.0).sum();
  }

  /** The number of different values that some columns have together. */
  int distinct(List<Integer> key) {
    return counts(row -> cells(row, key)).size();
  }

  boolean hasEmpty(int column) {
    return rows.stream().anyMatch(row -> cells(row, List.of(column)).contains(""));
  }

  /**
   * The first column, or else pair of columns, that tells the rows of one label apart as ids do;
   * empty if there is none. Ids recur from label to label, but never within one. Measurements that
   * recur as often would clash within a label, about as often as chance has it.
   */
  List<Integer> idColumns() {
    if (repeatedShare() < 0.1) {
      return List.of();
    }
    List<Integer> few =
        columns.stream().filter(column -> 3 * distinct(List.of(column)) <= 2 * rows()).toList();
    Stream<List<Integer>> pairs =
        IntStream.range(0, few.size() > MOST_FOR_PAIRS ? 0 : few.size())
            .boxed()
            .flatMap(i -> few.stream().skip(i + 1L).map(other -> List.of(few.get(i), other)));
    return Stream.concat(few.stream().map(List::of), pairs)
        .filter(this::actsAsId)
        .findFirst()
        .orElse(List.of());
  }

  private boolean actsAsId(List<Integer> key) {
    Collection<Long> values = counts(row -> cells(row, key));
    double chance = pairs(values) / pairs(List.of((long) rows()));
    double expected = pairs(counts(Row::label)) * chance;
    double clashes = pairs(counts(row -> List.of(row.label(), cells(row, key))));
    boolean grid = clashes == 0 && labels() > 1 && rows() >= 0.9 * labels() * values.size();
    return 3 * values.size() <= 2 * rows()
        && (grid || (expected >= TELLING_CLASHES && 20 * clashes <= expected));
  }
}
