package gems.bench;

import gems.data.Log;
import gems.data.Signals;
import gems.graph.Nodes;
import gems.time.Timeline;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;

/** A table of a real set, with its times. The sets' files are plain, and are read without Spark. */
record TimedTable(Nodes nodes, List<LocalDateTime> times, Signals signals) {
  /** Reads a file of a set, and the places of its nodes if the set has them. */
  static TimedTable read(String set, String file) throws IOException {
    Path folder = DataSets.folder(set);
    List<String[]> lines = cells(folder.resolve(file));
    List<String> ids = Arrays.stream(lines.get(0)).skip(1).toList();
    List<String[]> rows = lines.subList(1, lines.size());
    return new TimedTable(
        places(folder.resolve("nodes.csv"), ids),
        rows.stream()
            .map(row -> LocalDateTime.parse(row[0].contains("T") ? row[0] : row[0] + "T00:00"))
            .toList(),
        Signals.of(rows.stream().map(TimedTable::numbers).toArray(double[][]::new)));
  }

  private static double[] numbers(String[] row) {
    double[] numbers = new double[row.length - 1];
    Arrays.setAll(numbers, i -> row[i + 1].isEmpty() ? Double.NaN : Double.parseDouble(row[i + 1]));
    return numbers;
  }

  private static Nodes places(Path file, List<String> ids) throws IOException {
    if (!Files.exists(file)) {
      return Nodes.named(ids);
    }
    List<String[]> lines = cells(file);
    boolean geographic = lines.get(0)[1].equals("lat");
    Map<String, String[]> byId =
        lines.stream().collect(Collectors.toMap(row -> row[0], row -> row));
    double[] places = new double[2 * ids.size()];
    Arrays.setAll(
        places,
        i ->
            Double.parseDouble(
                Objects.requireNonNull(byId.get(ids.get(i / 2)))[
                    geographic ? 2 - i % 2 : 1 + i % 2]));
    return new Nodes(ids, places, geographic);
  }

  private static List<String[]> cells(Path file) throws IOException {
    try (InputStream stored = Files.newInputStream(file);
        BufferedReader text =
            new BufferedReader(
                new InputStreamReader(
                    file.toString().endsWith(".gz") ? new GZIPInputStream(stored) : stored,
                    StandardCharsets.UTF_8))) {
      return text.lines().map(line -> line.split(",", -1)).toList();
    }
  }

  int count() {
    return times.size();
  }

  /** A cell, counted row after row. */
  double at(int cell) {
    return signals.values()[cell];
  }

  TimedTable rows(IntPredicate kept) {
    int[] rows = IntStream.range(0, count()).filter(kept).toArray();
    return new TimedTable(
        nodes,
        Arrays.stream(rows).mapToObj(times::get).toList(),
        Signals.of(Arrays.stream(rows).mapToObj(signals::row).toArray(double[][]::new)));
  }

  /** The same table with another value in each cell. */
  TimedTable with(IntToDoubleFunction cells) {
    double[] values = new double[signals.values().length];
    Arrays.setAll(values, cells);
    return new TimedTable(nodes, times, new Signals(signals.size(), values));
  }

  TimedTable without(IntPredicate hidden) {
    return with(cell -> hidden.test(cell) ? Double.NaN : at(cell));
  }

  Timeline timeline() {
    return Objects.requireNonNull(
        Timeline.of(times.stream().mapToLong(Timeline::milliseconds).toArray(), Log.SILENT));
  }
}
