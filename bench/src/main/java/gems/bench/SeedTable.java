package gems.bench;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Figures measured once a seed, printed as a Markdown table of means and standard deviations. */
final class SeedTable {
  private final String title;
  private final List<String> columns;
  private final Map<String, List<double[]>> rows = new LinkedHashMap<>();

  SeedTable(String title, List<String> columns) {
    this.title = title;
    this.columns = columns;
  }

  /** Adds one seed's figures to a row. */
  void add(String row, double... figures) {
    rows.computeIfAbsent(row, any -> new ArrayList<>()).add(figures);
    System.err.println(title + ", " + row + ": " + Arrays.toString(figures));
  }

  void print() {
    System.out.println("\n| " + title + " | " + String.join(" | ", columns) + " |");
    System.out.println("|---".repeat(columns.size() + 1) + "|");
    rows.forEach(
        (row, seeds) ->
            System.out.println(
                IntStream.range(0, columns.size())
                    .mapToObj(
                        column ->
                            cell(seeds.stream().mapToDouble(figures -> figures[column]).toArray()))
                    .collect(Collectors.joining(" | ", "| " + row + " | ", " |"))));
  }

  private static String cell(double[] figures) {
    double mean = Arrays.stream(figures).average().orElseThrow();
    double squares = Arrays.stream(figures).map(figure -> (figure - mean) * (figure - mean)).sum();
    return figures.length == 1
        ? String.format(Locale.ROOT, "%.4g", mean)
        : String.format(
            Locale.ROOT, "%.4g ± %.2g", mean, Math.sqrt(squares / (figures.length - 1)));
  }
}
