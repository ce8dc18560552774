package gems.report;

import gems.compare.Comparison;
import gems.compare.MethodResult;
import gems.io.output.Column;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A comparison as text, as CSV rows, as charts and as a page.
 *
 * @param units may be empty
 */
public record ComparisonReport(Comparison.Outcome outcome, String units) {
  /** The columns of {@link #errorRows}. */
  public static final List<Column> ERROR_COLUMNS =
      List.of(
          Column.text("method"),
          Column.text("task"),
          Column.integer("sparsity"),
          Column.number("noise_level"),
          Column.number("noise_sigma"),
          Column.number("rmse"));

  /** The columns of {@link #methodRows}. */
  public static final List<Column> METHOD_COLUMNS =
      List.of(
          Column.text("method"),
          Column.text("status"),
          Column.integer("stored_numbers"),
          Column.number("seconds"),
          Column.number("search_seconds"),
          Column.text("note"));

  /** A row for each method and each sparsity or noise level. */
  public List<@Nullable Object[]> errorRows() {
    List<@Nullable Object[]> rows = new ArrayList<>();
    for (MethodResult each : outcome.standings()) {
      String method = each.contender().word();
      for (int i = 0; i < each.approximation().length; i++) {
        rows.add(
            new @Nullable Object[] {
              method,
              "approximation",
              (long) outcome.sparsities()[i],
              null,
              null,
              each.approximation()[i]
            });
      }
      for (int i = 0; i < each.denoising().length; i++) {
        double level = outcome.noiseLevels()[i];
        rows.add(
            new @Nullable Object[] {
              method, "denoising", null, level, level * outcome.deviation(), each.denoising()[i]
            });
      }
    }
    return rows;
  }

  /** A row for each method, those that could not run included. */
  public List<@Nullable Object[]> methodRows() {
    List<@Nullable Object[]> rows = new ArrayList<>();
    for (MethodResult each : outcome.standings()) {
      rows.add(
          each.ran()
              ? new @Nullable Object[] {
                each.contender().word(),
                "ok",
                each.storedNumbers(),
                each.seconds(),
                each.searchSeconds(),
                each.note()
              }
              : new @Nullable Object[] {
                each.contender().word(), "skipped", null, null, null, each.note()
              });
    }
    return rows;
  }

  /** Error against sparsity. */
  public LineChart sparsityChart() {
    return chart(
        "Approximation of test signals",
        "atoms per signal",
        sparsities(),
        MethodResult::approximation);
  }

  /** Error against noise. */
  public LineChart noiseChart() {
    return chart(
        "Denoising of test signals",
        "noise, as a share of the data’s standard deviation",
        outcome.noiseLevels(),
        MethodResult::denoising);
  }

  /** The tables, aligned for a terminal. */
  public String text() {
    StringBuilder text = new StringBuilder(summary()).append('\n');
    tables()
        .forEach(
            (heading, rows) ->
                text.append('\n').append(heading).append('\n').append(aligned(rows)));
    return text.toString();
  }

  /** The charts and the tables as one page. */
  public String html() {
    Page page = new Page("Methods compared");
    page.paragraph("%s", summary());
    page.grid("two", List.of(Page.figure(sparsityChart()), Page.figure(noiseChart())));
    tables()
        .forEach(
            (heading, rows) -> {
              page.add(Markup.fill("<h2>%s</h2>", heading));
              page.table(rows);
            });
    return page.html();
  }

  private String summary() {
    return Markup.text(
        "%,d nodes, %,d training and %,d test signals; standard deviation %s. Errors are RMSE%s; * marks the least.",
        outcome.nodes(),
        outcome.trainingSignals(),
        outcome.testSignals(),
        Markup.number(outcome.deviation(), 4),
        units.isEmpty() ? "" : " in " + units);
  }

  private double[] sparsities() {
    return Arrays.stream(outcome.sparsities()).asDoubleStream().toArray();
  }

  private List<MethodResult> with(Function<MethodResult, double[]> errors) {
    return outcome.standings().stream().filter(each -> errors.apply(each).length > 0).toList();
  }

  /** The error axis is logarithmic where one poor method would squeeze the rest together. */
  private LineChart chart(
      String title, String across, double[] x, Function<MethodResult, double[]> errors) {
    double[] all =
        with(errors).stream().map(errors).flatMapToDouble(Arrays::stream).sorted().toArray();
    boolean wide = all.length > 0 && all[0] > 0 && all[all.length - 1] > 15 * all[0];
    return new LineChart(
        title,
        Axis.linear(across),
        new Axis(
            (units.isEmpty() ? "RMSE" : "RMSE, " + units) + (wide ? " (log scale)" : ""), wide),
        with(errors).stream()
            .map(
                each ->
                    new LineChart.Line(
                        each.contender().title(),
                        each.contender().ordinal(),
                        x,
                        errors.apply(each)))
            .toList());
  }

  private Map<String, List<List<String>>> tables() {
    List<List<String>> costs =
        new ArrayList<>(
            List.of(List.of("method", "stored numbers", "training s", "search s", "settings")));
    for (MethodResult each : outcome.standings()) {
      String title = each.contender().title();
      costs.add(
          each.ran()
              ? List.of(
                  title,
                  Markup.number(each.storedNumbers(), 15),
                  Markup.text("%.1f", each.seconds()),
                  each.searchSeconds() > 0 ? Markup.text("%.1f", each.searchSeconds()) : "",
                  each.note())
              : List.of(title, "", "", "", "skipped: " + each.note()));
    }
    Map<String, List<List<String>>> tables = new LinkedHashMap<>();
    tables.put("Error by atoms per signal", errorTable(sparsities(), MethodResult::approximation));
    tables.put("Error by noise level", errorTable(outcome.noiseLevels(), MethodResult::denoising));
    tables.put("Size and time", costs);
    tables.values().removeIf(rows -> rows.size() == 1);
    return tables;
  }

  private List<List<String>> errorTable(double[] x, Function<MethodResult, double[]> errors) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(
        Stream.concat(
                Stream.of("method"), Arrays.stream(x).mapToObj(value -> Markup.number(value, 9)))
            .toList());
    for (MethodResult each : with(errors)) {
      List<String> row = new ArrayList<>(List.of(each.contender().title()));
      for (int i = 0; i < x.length; i++) {
        int column = i;
        double error = errors.apply(each)[column];
        boolean least =
            with(errors).stream().allMatch(other -> errors.apply(other)[column] >= error);
        row.add(Markup.text("%.4g%s", error, least ? "*" : ""));
      }
      rows.add(row);
    }
    return rows;
  }

  private static String aligned(List<List<String>> rows) {
    int[] widths = new int[rows.get(0).size()];
    Arrays.setAll(
        widths, column -> rows.stream().mapToInt(row -> row.get(column).length()).max().orElse(0));
    return rows.stream()
        .map(
            row ->
                IntStream.range(0, widths.length)
                        .mapToObj(i -> row.get(i) + " ".repeat(widths[i] - row.get(i).length()))
                        .collect(Collectors.joining("  "))
                        .stripTrailing()
                    + "\n")
        .collect(Collectors.joining());
  }
}
