package gems.report;

import gems.tasks.Alarms;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Draws one node over time as SVG: its values, fills and their band, above the rows' scores. */
final class CourseChart {
  /** In standard errors: the band that should hold nine true values in ten. */
  private static final double BAND = 1.645;

  private static final int LEFT = 70;
  private static final int RIGHT = 1110;
  private static final int TOP = 10;
  private static final int BOTTOM = 200;
  private static final int SCORE_TOP = 222;
  private static final int SCORE_BOTTOM = 282;
  private static final int MOST_SCORE = 6;
  private static final int LABELS = 5;
  private static final String OBSERVED = "#0072b2";
  private static final String FILLED = "#e69f00";
  private static final String ALARM = "#cc3366";

  private final NodeCourses.Course course;
  private final Axis up;
  private final double[] ticks;
  private final int count;
  private final StringBuilder svg = new StringBuilder();

  CourseChart(NodeCourses.Course course, String quantity) {
    this.course = course;
    up = Axis.linear(quantity);
    count = course.places().length;
    ticks =
        up.ticks(
            IntStream.range(0, 2 * count)
                .mapToDouble(i -> edge(i / 2, i % 2 == 0 ? -1 : 1))
                .toArray());
  }

  /** The chart with its caption and key. */
  String figure(String id) {
    for (long[] event : course.events()) {
      double from = Math.max(LEFT, left(event[0] - 0.5));
      svg.append(
          Markup.fill(
              "<rect class='alarm' x='%.1f' y='%d' width='%.1f' height='%d' fill='%s' opacity='.15'/>\n",
              from, TOP, Math.min(RIGHT, left(event[1] + 0.5)) - from, SCORE_BOTTOM - TOP, ALARM));
    }
    drawAxes();
    drawBand();
    IntToDoubleFunction value = i -> top(course.values()[i]);
    line("fills", FILLED, value, i -> isFill(i - 1) || isFill(i) || isFill(i + 1));
    line("observed", OBSERVED, value, i -> !isFill(i));
    line("scores", "#46546b", i -> scoreTop(course.scores()[i]), i -> course.scores()[i] >= 0);
    return Markup.fill(
            "<figure class='course'><figcaption><b>%s</b><span>%s</span></figcaption>"
                + "<svg viewBox='0 0 1124 306' role='img' aria-label='%1$s over time' font-size='12' fill='#333'>\n",
            id, course.reason())
        + svg
        + "</svg><div class='swatches quiet'>"
        + key(OBSERVED, "observed")
        + key(FILLED, "filled")
        + key(FILLED + "55", "90% band of a fill")
        + key(ALARM + "40", "alarm, at any node")
        + "</div></figure>";
  }

  private static String key(String colour, String meaning) {
    return Markup.fill("<span><i style='background:%s'></i>%s</span>", colour, meaning);
  }

  private boolean isFill(int i) {
    return i >= 0 && i < count && !Double.isNaN(course.errors()[i]);
  }

  private double edge(int i, int side) {
    return course.values()[i] + (isFill(i) ? side * BAND * course.errors()[i] : 0);
  }

  private double left(double place) {
    long first = course.places()[0];
    return LEFT + (RIGHT - LEFT) * (place - first + 0.5) / (course.places()[count - 1] - first + 1);
  }

  private double top(double value) {
    return BOTTOM - (BOTTOM - TOP) * up.place(value, ticks);
  }

  private static double scoreTop(double score) {
    return SCORE_BOTTOM - (SCORE_BOTTOM - SCORE_TOP) * Math.min(1, score / MOST_SCORE);
  }

  private void drawAxes() {
    Arrays.stream(ticks).forEach(tick -> level(top(tick), Markup.number(tick, 9), "#e2e2e2"));
    level(scoreTop(0), "0", "#e2e2e2");
    level(scoreTop(Alarms.USUAL_THRESHOLD), "" + Alarms.USUAL_THRESHOLD, ALARM);
    level(scoreTop(MOST_SCORE), "≥ " + MOST_SCORE, "#e2e2e2");
    String title = "<text transform='translate(12 %d)rotate(-90)' text-anchor='middle'>%s</text>\n";
    svg.append(Markup.fill(title, (TOP + BOTTOM) / 2, up.label()))
        .append(Markup.fill(title, (SCORE_TOP + SCORE_BOTTOM) / 2, "score"));
    for (int i = 0; i < count; i += (count + LABELS - 1) / LABELS) {
      svg.append(
          Markup.fill(
              "<path d='M%.1f %dv18' stroke='#b9c0cc'/><text x='%1$.1f' y='%2$d' dx='4' dy='17'>%s</text>\n",
              left((double) course.places()[i]), SCORE_BOTTOM, course.labels().get(i)));
    }
  }

  private void level(double top, String label, String colour) {
    svg.append(
        Markup.fill(
            "<path d='M%d %.1fH%d' stroke='%s'/><text x='%d' y='%2$.1f' dy='4' text-anchor='end'>%s</text>\n",
            LEFT, top, RIGHT, colour, LEFT - 7, label));
  }

  /** A bar one step wide for each fill, so that a single one has a band too. */
  private void drawBand() {
    StringBuilder path = new StringBuilder();
    for (int i = 0; i < count; i++) {
      if (isFill(i)) {
        long place = course.places()[i];
        path.append(
            Markup.text(
                "M%.1f %.1fH%.1fV%.1fH%1$.1fz",
                left(place - 0.5), top(edge(i, 1)), left(place + 0.5), top(edge(i, -1))));
      }
    }
    svg.append(Markup.fill("<path class='band' d='%s' fill='%s' opacity='.33'/>\n", path, FILLED));
  }

  /** A line through some rows, broken at the others and at absent steps. A lone row is a dot. */
  private void line(String name, String colour, IntToDoubleFunction top, IntPredicate shown) {
    StringBuilder path = new StringBuilder();
    for (int i = 0; i < count; i++) {
      if (shown.test(i)) {
        boolean joined =
            i > 0 && shown.test(i - 1) && course.places()[i] - course.places()[i - 1] == 1;
        path.append(
            Markup.text(
                joined ? "L%.1f %.1f" : "M%.1f %.1fh0",
                left((double) course.places()[i]),
                top.applyAsDouble(i)));
      }
    }
    svg.append(
        Markup.fill(
            "<path class='%s' d='%s' fill='none' stroke='%s' stroke-width='1.8' stroke-linecap='round' stroke-linejoin='round'/>\n",
            name, path, colour));
  }
}
