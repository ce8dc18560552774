package gems.report;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A line chart as SVG, for a file of its own or inside a page. Lines differ in colour (Okabe and
 * Ito's palette, which is safe for colour-blind readers), marker and dash.
 */
public record LineChart(String title, Axis across, Axis up, List<Line> lines) {
  private static final List<String> COLOURS =
      List.of("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#222222");
  private static final List<String> MARKERS =
      List.of(
          "m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0",
          "m-3-3h6v6h-6z",
          "m0-4.5l4 7.5h-8z",
          "m0-4.5l4.5 4.5l-4.5 4.5l-4.5-4.5z",
          "m0 4.5l4-7.5h-8z");
  private static final int WIDTH = 600;
  private static final int LEFT = 88;
  private static final int RIGHT = WIDTH - 24;
  private static final int TOP = 42;
  private static final int BOTTOM = 312;
  private static final int LEGEND_COLUMNS = 3;
  private static final int MOST_MARKERS = 40;

  /**
   * A named line. Points that an axis cannot show, such as NaN, are left out.
   *
   * @param style from 0; give a method the same one in every chart. From 7 on, lines are dashed.
   */
  public record Line(String name, int style, double[] x, double[] y) {}

  /** The chart as one {@code svg} element. */
  public String svg() {
    List<Line> shown = lines.stream().map(this::visible).filter(line -> line.x.length > 0).toList();
    double[] xTicks =
        across.ticks(shown.stream().flatMapToDouble(line -> Arrays.stream(line.x)).toArray());
    double[] yTicks =
        up.ticks(shown.stream().flatMapToDouble(line -> Arrays.stream(line.y)).toArray());
    int height = BOTTOM + 56 + 22 * ((shown.size() + LEGEND_COLUMNS - 1) / LEGEND_COLUMNS);
    StringBuilder svg = new StringBuilder();
    svg.append(
        Markup.fill(
            "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 %d %d' width='%1$d' height='%2$d' role='img'"
                + " aria-label='%s' font-family='system-ui,sans-serif' font-size='13' fill='#333'>\n"
                + "<rect width='100%%' height='100%%' fill='#fff'/>\n"
                + "<text x='12' y='22' font-size='15' font-weight='600'>%3$s</text>\n",
            WIDTH, height, title));
    drawAxes(svg, xTicks, yTicks);
    for (int i = shown.size() - 1; i >= 0; i--) {
      drawLine(svg, shown.get(i), xTicks, yTicks);
      drawKey(svg, shown.get(i), i);
    }
    return svg.append("</svg>\n").toString();
  }

  private Line visible(Line line) {
    int[] kept =
        IntStream.range(0, line.x.length)
            .filter(i -> across.shows(line.x[i]) && up.shows(line.y[i]))
            .toArray();
    return new Line(
        line.name,
        line.style,
        Arrays.stream(kept).mapToDouble(i -> line.x[i]).toArray(),
        Arrays.stream(kept).mapToDouble(i -> line.y[i]).toArray());
  }

  private double left(double value, double[] ticks) {
    return LEFT + (RIGHT - LEFT) * across.place(value, ticks);
  }

  private double top(double value, double[] ticks) {
    return BOTTOM - (BOTTOM - TOP) * up.place(value, ticks);
  }

  private void drawAxes(StringBuilder svg, double[] xTicks, double[] yTicks) {
    for (double tick : xTicks) {
      svg.append(
          Markup.fill(
              "<path d='M%.1f %dV%d' stroke='#eee'/><text x='%1$.1f' y='%d' text-anchor='middle'>%s</text>\n",
              left(tick, xTicks), TOP, BOTTOM, BOTTOM + 18, Markup.number(tick, 9)));
    }
    for (double tick : yTicks) {
      svg.append(
          Markup.fill(
              "<path d='M%d %.1fH%d' stroke='#e2e2e2'/><text x='%d' y='%2$.1f' dy='4' text-anchor='end'>%s</text>\n",
              LEFT, top(tick, yTicks), RIGHT, LEFT - 7, Markup.number(tick, 9)));
    }
    svg.append(
        Markup.fill(
            "<text x='%d' y='%d' text-anchor='middle'>%s</text>\n"
                + "<text transform='translate(18 %d)rotate(-90)' text-anchor='middle'>%s</text>\n",
            (LEFT + RIGHT) / 2, BOTTOM + 38, across.label(), (TOP + BOTTOM) / 2, up.label()));
  }

  private void drawLine(StringBuilder svg, Line line, double[] xTicks, double[] yTicks) {
    List<String> points =
        IntStream.range(0, line.x.length)
            .mapToObj(
                i -> Markup.text("%.1f %.1f", left(line.x[i], xTicks), top(line.y[i], yTicks)))
            .toList();
    svg.append(stroke(line, "M" + String.join("L", points)));
    for (int i = 0; i < points.size(); i += points.size() / MOST_MARKERS + 1) {
      String tip =
          line.name + ": " + Markup.number(line.y[i], 4) + " at " + Markup.number(line.x[i], 6);
      svg.append(marker(line, points.get(i), tip));
    }
  }

  private static void drawKey(StringBuilder svg, Line line, int place) {
    int x = 24 + place % LEGEND_COLUMNS * (WIDTH - 24) / LEGEND_COLUMNS;
    int y = BOTTOM + 62 + place / LEGEND_COLUMNS * 22;
    svg.append(stroke(line, "M" + x + " " + y + "h30"))
        .append(marker(line, (x + 15) + " " + y, line.name))
        .append(Markup.fill("<text x='%d' y='%d'>%s</text>\n", x + 36, y + 4, line.name));
  }

  private static String stroke(Line line, String path) {
    return Markup.fill(
        "<path d='%s' fill='none' stroke='%s' stroke-width='2' stroke-dasharray='%s'/>\n",
        path, colour(line), line.style < COLOURS.size() ? "none" : "6 4");
  }

  private static String marker(Line line, String point, String tip) {
    return Markup.fill(
        "<path d='M%s%s' fill='%s'><title>%s</title></path>\n",
        point, MARKERS.get(line.style % MARKERS.size()), colour(line), tip);
  }

  private static String colour(Line line) {
    return COLOURS.get(line.style % COLOURS.size());
  }
}
