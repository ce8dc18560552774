package gems.report;

import java.time.Duration;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Small charts of an atom's {@link Strengths} and use: along the whole period, and in the groups of
 * a cycle such as the hours of the day.
 */
final class UsageCharts {
  private static final int MOST_BARS = 168;
  private static final int HEIGHT = 100;
  private static final int BAND = 25;
  private static final int MOST_TICKS = 6;

  private final List<CodedSample.Code> codes;
  private final @Nullable Grouping cycle;

  /** The signals of each bar of the whole period. */
  private final List<int[]> period;

  private final List<Tick> periodTicks;

  /** A label, at a share of the chart's width. */
  private record Tick(double at, String text) {}

  /**
   * Lays out the period.
   *
   * @param times of each code; empty to take them in their order
   */
  UsageCharts(List<CodedSample.Code> codes, List<LocalDateTime> times, @Nullable Grouping cycle) {
    this.codes = codes;
    this.cycle = cycle;
    int count = codes.size();
    boolean timed = times.stream().distinct().limit(2).count() > 1;
    LocalDateTime first = timed ? Collections.min(times) : LocalDateTime.MIN;
    double[] at = new double[count];
    Arrays.setAll(at, i -> timed ? seconds(first, times.get(i)) : i);
    double span = Math.max(1e-3, Arrays.stream(at).max().orElse(0));
    double days = timed ? span / Duration.ofDays(1).toSeconds() : 0;
    // Bars that cut a day in two would show a beat that is not in the data.
    boolean daily = days > MOST_BARS / 6 && count > 2 * days;
    double width = daily ? Math.ceil(days / MOST_BARS) * span / days : span / steps(count);
    Map<Integer, List<Integer>> bars =
        IntStream.range(0, count)
            .boxed()
            .collect(Collectors.groupingBy(i -> (int) (at[i] / width + (daily ? 1e-9 : 0.5))));
    period =
        IntStream.rangeClosed(0, Collections.max(bars.keySet()))
            .mapToObj(bar -> bars.getOrDefault(bar, List.of()).stream().mapToInt(i -> i).toArray())
            .toList();
    periodTicks =
        timed
            ? dates(first, Collections.max(times), width * period.size())
            : List.of(new Tick(0, "first signal"), new Tick(1, "last"));
  }

  private static int steps(int signals) {
    return Math.max(1, Math.min(signals, MOST_BARS) - 1);
  }

  private static double seconds(LocalDateTime from, LocalDateTime to) {
    return Duration.between(from, to).toMillis() / 1000.0;
  }

  /** The starts of years, months or days: the longest of which the period holds a few. */
  private static List<Tick> dates(LocalDateTime first, LocalDateTime last, double width) {
    long days = Duration.between(first, last).toDays();
    if (days < 2) {
      DateTimeFormatter clock = DateTimeFormatter.ofPattern("d MMM HH:mm", Locale.ENGLISH);
      return List.of(new Tick(0, clock.format(first)), new Tick(1, clock.format(last)));
    }
    boolean years = days > 800;
    boolean months = days > 70;
    DateTimeFormatter format =
        DateTimeFormatter.ofPattern(
            years ? "uuuu" : months ? "MMM uuuu" : "EEE d MMM", Locale.ENGLISH);
    LocalDateTime day = first.toLocalDate().atStartOfDay();
    List<Tick> all = new ArrayList<>();
    for (LocalDateTime time = years ? day.withDayOfYear(1) : months ? day.withDayOfMonth(1) : day;
        time.isBefore(last);
        time = years ? time.plusYears(1) : months ? time.plusMonths(1) : time.plusDays(1)) {
      if (!time.isBefore(first)) {
        all.add(new Tick(seconds(first, time) / width, format.format(time)));
      }
    }
    return thinned(all, years ? MOST_TICKS : MOST_TICKS * 2 / 3);
  }

  private static List<Tick> thinned(List<Tick> all, int most) {
    int stride = (all.size() - 1) / most + 1;
    return IntStream.range(0, all.size()).filter(i -> i % stride == 0).mapToObj(all::get).toList();
  }

  /** Of some groupings, the one that accounts for most of the codes; null if there are none. */
  static @Nullable Grouping clearest(List<Grouping> groupings, AtomUsage all) {
    int[] strongest = all.ranked(all.used(), all::energy).stream().mapToInt(i -> i).toArray();
    return groupings.stream()
        .max(
            Comparator.comparingDouble(
                each -> Arrays.stream(strongest).mapToDouble(a -> each.explained(a, all)).sum()))
        .orElse(null);
  }

  /** What the charts run over, in words. */
  String describe() {
    return "from first to last" + (cycle == null ? "" : " and then by " + cycle.name());
  }

  /** The charts of an atom. Bars point up where its strength has the given sign. */
  String html(int atom, float[] strengths, double sign) {
    IntToDoubleFunction strength = signal -> sign * strengths[signal];
    IntToDoubleFunction use =
        signal -> Arrays.binarySearch(codes.get(signal).atoms().indices(), atom) >= 0 ? 1 : 0;
    String whole =
        chart("from first to last", means(period, strength), means(period, use), periodTicks);
    if (cycle == null) {
      return whole;
    }
    List<int[]> groups = cycle.groups().stream().map(Grouping.Group::members).toList();
    return whole
        + chart(
            "by " + cycle.name(),
            means(groups, strength),
            means(groups, use),
            ticks(cycle.groups()));
  }

  private static double[] means(List<int[]> bars, IntToDoubleFunction value) {
    return bars.stream()
        .mapToDouble(signals -> Arrays.stream(signals).mapToDouble(value).average().orElse(0))
        .toArray();
  }

  private static List<Tick> ticks(List<Grouping.Group> groups) {
    List<Tick> all = new ArrayList<>();
    for (int i = 0; i < groups.size(); i++) {
      Grouping.Key key = groups.get(i).key();
      boolean opens = i == 0 || !key.band().equals(groups.get(i - 1).key().band());
      all.add(new Tick((double) i / groups.size(), key.brief(opens)));
    }
    return thinned(all, groups.size() == 7 ? 7 : 4);
  }

  /** Upright strokes from a base line, one a bar. */
  private static String strokes(double[] values, double unit, long base) {
    StringBuilder path = new StringBuilder();
    for (int bar = 0; bar < values.length; bar++) {
      long length = Math.round(values[bar] * unit);
      if (length != 0) {
        path.append('M').append(bar).append(' ').append(base).append('v').append(-length);
      }
    }
    return path.toString();
  }

  private static String chart(String title, double[] values, double[] uses, List<Tick> ticks) {
    double high = Math.max(0, Arrays.stream(values).max().orElse(0));
    double low = Math.min(0, Arrays.stream(values).min().orElse(0));
    double unit = high > low ? HEIGHT / (high - low) : 0;
    double most = Arrays.stream(uses).max().orElse(0);
    StringBuilder labels = new StringBuilder();
    for (int i = 0; i < ticks.size(); i++) {
      Tick tick = ticks.get(i);
      double room = (i + 1 < ticks.size() ? ticks.get(i + 1).at : 1) - tick.at;
      labels.append(
          tick.at == 1
              ? Markup.fill("<span class='last'>%s</span>", tick.text)
              : Markup.fill(
                  "<span style='left:%.1f%%;width:%.1f%%'>%s</span>",
                  100 * tick.at, 100 * room, room > 0.1 ? tick.text : ""));
    }
    return Markup.fill(
            "<div class='when'><svg viewBox='-0.5 0 %d %d' preserveAspectRatio='none' role='img'><title>Strength and use %s</title><path class='strength' d='%s'/><path class='use' d='%s'/></svg>",
            values.length,
            HEIGHT + BAND,
            title,
            strokes(values, unit, Math.round(high * unit)),
            strokes(uses, most > 0 ? 0.8 * BAND / most : 0, HEIGHT + BAND))
        + "<div>"
        + labels
        + "</div></div>";
  }
}
