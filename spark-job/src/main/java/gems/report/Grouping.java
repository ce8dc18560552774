package gems.report;

import gems.io.text.Times;
import gems.linalg.SparseVector;
import java.time.DayOfWeek;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One way to sort signals into groups by their labels. */
record Grouping(String name, List<Group> groups) {
  private static final int FEWEST_SIGNALS = 2;
  private static final int MOST_GROUPS = 48;

  /**
   * What the signals of a group have in common.
   *
   * @param band a heading over several groups, or empty
   * @param tick the short name under that heading
   */
  record Key(double order, String band, String tick, String name) {}

  record Group(Key key, AtomUsage usage) {}

  /** The groupings that these labels allow: by time if they are times, or else by their text. */
  static List<Grouping> of(
      List<CodedSample.Code> codes, String labelName, @Nullable String dateFormat) {
    List<String> labels = codes.stream().map(CodedSample.Code::label).toList();
    List<Grouping> all =
        Times.detect(labels, dateFormat)
            .map(times -> byTime(codes, labels.stream().map(times::parse).toList()))
            .orElseGet(() -> List.of(by(labelName, codes, labels, Grouping::label)));
    return all.stream().filter(grouping -> grouping.groups.size() > 1).toList();
  }

  private static List<Grouping> byTime(List<CodedSample.Code> codes, List<LocalDateTime> times) {
    Grouping hours = by("hour of day", codes, times, time -> hour(time, "", 0));
    Grouping weekends = by("weekday against weekend", codes, times, Grouping::weekend);
    Grouping days = by("day of the week", codes, times, Grouping::day);
    if (hours.groups.size() < 2 || weekends.groups.size() < 2) {
      return List.of(hours, weekends, days);
    }
    Grouping both =
        by(
            "hour, weekday against weekend",
            codes,
            times,
            time -> hour(time, weekend(time).name, 24 * weekend(time).order));
    return List.of(both, hours, weekends, days);
  }

  private static Key hour(LocalDateTime time, String band, double offset) {
    int hour = time.getHour();
    String span =
        (hour < 10 ? " 0" : " ") + hour + ":00 to " + (hour < 9 ? "0" : "") + (hour + 1) + ":00";
    return new Key(offset + hour, band, Integer.toString(hour), (band + span).strip());
  }

  private static Key weekend(LocalDateTime time) {
    return time.getDayOfWeek().compareTo(DayOfWeek.SATURDAY) >= 0
        ? plain(1, "Weekend")
        : plain(0, "Weekday");
  }

  private static Key day(LocalDateTime time) {
    String name = time.getDayOfWeek().name();
    return plain(
        time.getDayOfWeek().ordinal(), name.charAt(0) + name.substring(1).toLowerCase(Locale.ROOT));
  }

  /** Labels that are numbers sort as numbers. */
  private static Key label(String label) {
    return plain(
        label.matches("-?\\d{1,15}(\\.\\d+)?") ? Double.parseDouble(label) : Double.MAX_VALUE,
        label.isBlank() ? "(empty)" : label);
  }

  private static Key plain(double order, String name) {
    return new Key(order, "", name, name);
  }

  /** Keeps the largest groups. */
  private static <T> Grouping by(
      String name, List<CodedSample.Code> codes, List<T> labels, Function<T, Key> key) {
    Map<Key, List<CodedSample.Code>> members = new LinkedHashMap<>();
    for (int i = 0; i < codes.size(); i++) {
      members
          .computeIfAbsent(key.apply(labels.get(i)), found -> new ArrayList<>())
          .add(codes.get(i));
    }
    return new Grouping(
        name,
        members.entrySet().stream()
            .filter(entry -> entry.getValue().size() >= FEWEST_SIGNALS)
            .sorted(Comparator.comparingInt(entry -> -entry.getValue().size()))
            .limit(MOST_GROUPS)
            .map(entry -> new Group(entry.getKey(), new AtomUsage(entry.getValue())))
            .sorted(
                Comparator.<Group>comparingDouble(group -> group.key.order)
                    .thenComparing(group -> group.key.name))
            .toList());
  }

  /** The two groups whose mean codes differ most; under two bands, the same tick in each. */
  List<Integer> contrast() {
    List<SparseVector> means = groups.stream().map(group -> group.usage.meanCode()).toList();
    double[] own = means.stream().mapToDouble(mean -> mean.dot(mean)).toArray();
    List<Integer> best = List.of(0, 1);
    double widest = -1;
    for (int i = 0; i < groups.size(); i++) {
      for (int j = i + 1; j < groups.size(); j++) {
        if (groups.get(i).key.band.isEmpty()
            || groups.get(i).key.tick.equals(groups.get(j).key.tick)) {
          double distance = own[i] + own[j] - 2 * means.get(i).dot(means.get(j));
          if (distance > widest) {
            widest = distance;
            best = List.of(i, j);
          }
        }
      }
    }
    return best;
  }
}
