package gems.report;

import gems.data.LocalPartitions;
import gems.data.Log;
import gems.data.Partitions;
import gems.data.Scope;
import gems.data.Shared;
import gems.data.Signals;
import gems.io.input.LabelTimes;
import gems.io.input.LabelledSignals;
import gems.model.Model;
import gems.settings.Settings;
import gems.tasks.Alarms;
import gems.tasks.Bounds;
import gems.tasks.Part;
import gems.tasks.Repairer;
import gems.tasks.Score;
import gems.tasks.SequenceScorer;
import gems.tasks.TimeUse;
import gems.time.Timeline;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the nodes that the report draws over time, in one task, from the input's last rows: the one
 * behind the strongest alarm, and the one with the most gaps.
 */
final class NodeCourses {
  private static final int MOST_CELLS = 1 << 19;
  private static final int MOST_ROWS = 8192;
  private static final int FEWEST_ROWS = 24;
  private static final int DRAWN_ROWS = 240;

  /**
   * One node over some rows, earliest first.
   *
   * @param reason why it is drawn
   * @param places of the rows, in steps
   * @param values observed, or else filled
   * @param errors the standard error of a fill; NaN for an observed cell
   * @param scores of the whole rows
   * @param events that touch these rows, each as its first and last place
   */
  record Course(
      int node,
      String reason,
      List<String> labels,
      long[] places,
      double[] values,
      double[] errors,
      double[] scores,
      List<long[]> events)
      implements Serializable {}

  private final Model model;
  private final LabelledSignals rows;
  private final Timeline times;
  private final long[] places;
  private final int[] ranks;
  private final List<Score> scores;
  private final List<Alarms.Event> events;
  private final Scope scope;
  private Repairer.@Nullable Repaired filled;

  private NodeCourses(Model model, LabelledSignals rows, Timeline times, Scope scope) {
    this.model = model;
    this.rows = rows;
    this.times = times;
    this.scope = scope;
    places = times.places();
    ranks = new int[times.count()];
    IntStream.range(0, ranks.length).forEach(rank -> ranks[times.rows()[rank]] = rank);
    scores = new SequenceScorer(model).score(rows.signals(), times);
    events = new Alarms(Alarms.USUAL_THRESHOLD).of(scores, times);
  }

  /** The courses; none if these signals are not in time. */
  static List<Course> of(
      Model model, Partitions<LabelledSignals> blocks, @Nullable String dateFormat) {
    int most = Math.max(FEWEST_ROWS, Math.min(MOST_ROWS, MOST_CELLS / model.nodes().size()));
    try (Scope scope = new Scope()) {
      Shared<Model> shared = scope.share(blocks, model);
      return blocks
          .<LabelledSignals>exchange(1, (partition, block) -> Map.of(0, last(List.of(block), most)))
          .map((only, parts) -> of(shared.get(), last(parts, most), dateFormat))
          .collect()
          .get(0);
    }
  }

  private static LabelledSignals last(List<LabelledSignals> parts, int most) {
    List<String> labels = parts.stream().flatMap(part -> part.labels().stream()).toList();
    Signals all =
        Signals.join(
            parts.get(0).signals().size(), parts.stream().map(LabelledSignals::signals).toList());
    int from = Math.max(0, labels.size() - most);
    return new LabelledSignals(
        List.copyOf(labels.subList(from, labels.size())), all.slice(from, labels.size()));
  }

  private static List<Course> of(Model model, LabelledSignals rows, @Nullable String dateFormat) {
    Timeline times =
        TimeUse.of(
            model,
            Settings.NONE,
            () -> LabelTimes.read(LocalPartitions.of(List.of(rows)), dateFormat, Log.SILENT),
            () -> rows.labels().size(),
            Log.SILENT);
    try (Scope scope = new Scope()) {
      return times == null ? List.of() : new NodeCourses(model, rows, times, scope).chosen();
    }
  }

  private List<Course> chosen() {
    List<Course> courses = new ArrayList<>();
    events.stream()
        .max(Comparator.comparingDouble(event -> event.peak().score().value() * event.signals()))
        .ifPresent(
            event ->
                courses.add(
                    course(
                        event.nodes()[0],
                        (ranks[event.start()] + ranks[event.end()]) / 2,
                        "most responsible for the strongest alarm")));
    int size = model.nodes().size();
    int[] gaps = new int[size];
    Arrays.setAll(gaps, node -> gaps(node).length);
    // A node without any value would show fills with nothing to judge them by.
    int gappiest =
        IntStream.range(0, size)
            .boxed()
            .max(Comparator.comparingInt(node -> Math.min(gaps[node], ranks.length - gaps[node])))
            .orElseThrow();
    if (gaps[gappiest] > 0) {
      courses.add(course(gappiest, gaps(gappiest)[gaps[gappiest] / 2], "has many gaps"));
    } else if (courses.isEmpty()) {
      courses.add(course(0, ranks.length, "the first node, as there is no gap or alarm"));
    }
    return courses;
  }

  /** The ranks of the rows in which a node has no value. */
  private int[] gaps(int node) {
    return IntStream.range(0, ranks.length).filter(rank -> Double.isNaN(at(rank, node))).toArray();
  }

  private double at(int rank, int node) {
    return rows.signals().values()[times.rows()[rank] * rows.signals().size() + node];
  }

  private Course course(int node, int middle, String reason) {
    int count = Math.min(DRAWN_ROWS, ranks.length);
    int from = Math.max(0, Math.min(ranks.length - count, middle - count / 2));
    int[] drawn = Arrays.copyOfRange(times.rows(), from, from + count);
    double[] values = IntStream.range(from, from + count).mapToDouble(r -> at(r, node)).toArray();
    double[] errors = new double[count];
    Arrays.fill(errors, Double.NaN);
    if (Arrays.stream(values).anyMatch(Double::isNaN)) {
      Repairer.Repaired filled = filled();
      for (int i = 0; i < count; i++) {
        if (Double.isNaN(values[i])) {
          values[i] = filled.values().values()[drawn[i] * model.nodes().size() + node];
          errors[i] = filled.errors().values()[drawn[i] * model.nodes().size() + node];
        }
      }
    }
    return new Course(
        node,
        reason,
        Arrays.stream(drawn).mapToObj(rows.labels()::get).toList(),
        Arrays.copyOfRange(places, from, from + count),
        values,
        errors,
        Arrays.stream(drawn).mapToDouble(row -> scores.get(row).value()).toArray(),
        events.stream()
            .filter(event -> ranks[event.end()] >= from && ranks[event.start()] < from + count)
            .map(event -> new long[] {places[ranks[event.start()]], places[ranks[event.end()]]})
            .toList());
  }

  private Repairer.Repaired filled() {
    if (filled == null) {
      filled =
          new Repairer(model, Part.ALL)
              .on(
                  LocalPartitions.of(List.of(rows.signals())),
                  new Repairer.Request(times, Bounds.USUAL, true),
                  scope,
                  Log.SILENT)
              .inpaint()
              .signals()
              .collect()
              .get(0);
    }
    return filled;
  }
}
