package gems.report;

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
import java.util.stream.IntStream;

/** One way to sort signals into groups by their labels. */
record Grouping(String name, List<Group> groups) {
  private static final int FEWEST_SIGNALS = 2;
  private static final int MOST_GROUPS = 48;
  private static final int FEWEST_DAYS_FOR_MONTHS = 360;

  /**
   * What the signals of a group have in common.
   *
   * @param band a heading over several groups, or empty
   * @param tick the short name under that heading
   */
  record Key(double order, String band, String tick, String name) {
    /** A label for a narrow axis, where a band's name stands for its first group. */
    String brief(boolean opensBand) {
      return opensBand && !band.isEmpty() ? band : name.endsWith(":00") ? tick + ":00" : tick;
    }
  }

  /** The signals of one key, by their places among the codes. */
  record Group(Key key, int[] members, AtomUsage usage) {}

  /**
   * The groupings that the codes' labels allow: by time if they are times, or else by their text.
   *
   * @param times of each code; empty if the labels are no times
   */
  static List<Grouping> of(
      List<CodedSample.Code> codes, List<LocalDateTime> times, String labelName) {
    List<Grouping> all = new ArrayList<>();
    if (times.isEmpty()) {
      List<String> labels = codes.stream().map(CodedSample.Code::label).toList();
      all.add(by(labelName, codes, labels, Grouping::label));
    } else {
      long[] days =
          times.stream().mapToLong(time -> time.toLocalDate().toEpochDay()).sorted().toArray();
      // The weekday of a monthly mean says nothing.
      if (IntStream.range(1, days.length).anyMatch(i -> days[i] - days[i - 1] < 7)) {
        all.addAll(withinWeeks(codes, times));
      }
      if (days[days.length - 1] - days[0] >= FEWEST_DAYS_FOR_MONTHS) {
        all.add(by("month", codes, times, time -> named(time.getMonth())));
      }
    }
    return all.stream().filter(grouping -> grouping.groups.size() > 1).toList();
  }

  private static List<Grouping> withinWeeks(
      List<CodedSample.Code> codes, List<LocalDateTime> times) {
    Grouping hours = by("hour of day", codes, times, time -> hour(time, "", 0));
    Grouping weekends = by("weekday against weekend", codes, times, Grouping::weekend);
    Grouping days = by("day of the week", codes, times, time -> named(time.getDayOfWeek()));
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

  private static Key named(Enum<?> dayOrMonth) {
    String name =
        dayOrMonth.name().charAt(0) + dayOrMonth.name().substring(1).toLowerCase(Locale.ROOT);
    return new Key(dayOrMonth.ordinal(), "", name.substring(0, 3), name);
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
    Map<Key, List<Integer>> members = new LinkedHashMap<>();
    for (int i = 0; i < codes.size(); i++) {
      members.computeIfAbsent(key.apply(labels.get(i)), found -> new ArrayList<>()).add(i);
    }
    return new Grouping(
        name,
        members.entrySet().stream()
            .filter(entry -> entry.getValue().size() >= FEWEST_SIGNALS)
            .sorted(Comparator.comparingInt(entry -> -entry.getValue().size()))
            .limit(MOST_GROUPS)
            .map(
                entry ->
                    new Group(
                        entry.getKey(),
                        entry.getValue().stream().mapToInt(i -> i).toArray(),
                        new AtomUsage(entry.getValue().stream().map(codes::get).toList())))
            .sorted(
                Comparator.<Group>comparingDouble(group -> group.key.order)
                    .thenComparing(group -> group.key.name))
            .toList());
  }

  /** The energy of an atom that its means in the groups account for, less what chance would. */
  double explained(int atom, AtomUsage all) {
    double between = 0;
    for (Group group : groups) {
      double excess = group.usage.mean(atom) - all.mean(atom);
      between += group.usage.signals() * excess * excess;
    }
    return between - all.energy(atom) * (groups.size() - 1) / all.signals();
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
