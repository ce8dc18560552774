package gems.bench;

import gems.data.LocalPartitions;
import gems.data.Log;
import gems.data.Signals;
import gems.model.Model;
import gems.settings.Settings;
import gems.tasks.Score;
import gems.tasks.Scorer;
import gems.tasks.SequenceScorer;
import gems.train.Training;
import java.io.IOException;
import java.nio.file.Files;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/**
 * The score in time on later data, beside the same model's score of each row by itself.
 *
 * <p>Arguments: the sets to run, by default all. Each trains on its first 80%. The rest is scored
 * as it is, with each {@link Fault} in every signal, and with it alone in every tenth signal, in
 * ten turns so that every signal has it once. The water network trains on its clean year, and is
 * scored on its labelled events.
 */
public final class AlarmAccuracy {
  private static final String WATER = "batadal_water";
  private static final List<String> SETS =
      List.of(
          "uber_nyc_2014",
          "montevideo_bus",
          "metr_la_week",
          "era5_uk_temperature",
          "molene_temperature",
          "beijing_pm25",
          "hangzhou_metro",
          "ersst_ocean",
          WATER);
  private static final int TURNS = 10;
  private static final double ALARM = 2;

  private AlarmAccuracy() {}

  /** Prints a few lines for each set. */
  public static void main(String[] args) throws IOException {
    for (String set : args.length == 0 ? SETS : List.of(args)) {
      if (set.equals(WATER)) {
        water(train(TimedTable.read(WATER, "normal.csv.gz")));
        continue;
      }
      TimedTable all =
          TimedTable.read(set, set.equals("ersst_ocean") ? "signals.csv.gz" : "signals.csv");
      Model model = train(all.rows(row -> row < all.count() * 4 / 5));
      TimedTable test = all.rows(row -> row >= all.count() * 4 / 5);
      List<Score> byRow = new Scorer(model).score(test.signals());
      List<Score> inTime = inTime(model, test);
      say(
          "%s: clean signals above 2: %.1f%% in time, %.1f%% by row",
          set, alarms(inTime), alarms(byRow));
      if (SETS.indexOf(set) < 4) {
        for (Fault fault : Fault.values()) {
          Signals faulty = fault.inject(test.signals(), test.nodes(), model.scaling().scale());
          Detection alone =
              Detection.of(inTime, inTurns(model, test, faulty), test.signals(), faulty);
          List<Score> always = inTime(model, test.with(cell -> faulty.values()[cell]));
          Detection ours = Detection.of(inTime, always, test.signals(), faulty);
          Detection peer =
              Detection.of(byRow, new Scorer(model).score(faulty), test.signals(), faulty);
          say(
              "  %-7s area %.3f (alone %.3f, by row %.3f), located %.2f (alone %.2f, by row %.2f)",
              fault,
              ours.area(),
              alone.area(),
              peer.area(),
              ours.located(),
              alone.located(),
              peer.located());
        }
      }
    }
  }

  private static Model train(TimedTable table) {
    return Training.run(
        LocalPartitions.split(table.signals(), 1),
        Training.Inputs.of(table.nodes(), null).withTimes(table.timeline()),
        Settings.NONE,
        Log.SILENT);
  }

  static List<Score> inTime(Model model, TimedTable table) {
    return new SequenceScorer(model).score(table.signals(), table.timeline());
  }

  /** The score of each faulty signal, when those just before it are clean. */
  static List<Score> inTurns(Model model, TimedTable clean, Signals faulty) {
    List<List<Score>> turns = new ArrayList<>();
    for (int turn = 0; turn < TURNS; turn++) {
      int own = turn;
      turns.add(
          inTime(
              model,
              clean.with(
                  cell ->
                      cell / faulty.size() % TURNS == own
                          ? faulty.values()[cell]
                          : clean.at(cell))));
    }
    return IntStream.range(0, clean.count())
        .mapToObj(row -> turns.get(row % TURNS).get(row))
        .toList();
  }

  static double alarms(List<Score> scores) {
    return 100.0
        * scores.stream().filter(score -> score.value() > ALARM).count()
        / scores.stream().filter(score -> !Double.isNaN(score.value())).count();
  }

  private static void water(Model model) throws IOException {
    TimedTable later = TimedTable.read(WATER, "later.csv.gz");
    List<int[]> events =
        Files.readAllLines(DataSets.folder(WATER).resolve("events.csv")).stream()
            .skip(1)
            .map(
                line ->
                    Arrays.stream(line.split(",", -1))
                        .mapToInt(time -> later.times().indexOf(LocalDateTime.parse(time)))
                        .toArray())
            .toList();
    say("%s in time: %s", WATER, judged(inTime(model, later), events));
    say("%s by row: %s", WATER, judged(new Scorer(model).score(later.signals()), events));
  }

  /** The competition's measure, for events that are given by their first and last row. */
  static String judged(List<Score> scores, List<int[]> events) {
    List<Score> during = new ArrayList<>();
    double lateness = 0;
    List<Integer> delays = new ArrayList<>();
    for (int[] event : events) {
      List<Score> own = scores.subList(event[0], event[1] + 1);
      int delay = (int) own.stream().takeWhile(score -> !(score.value() > ALARM)).count();
      during.addAll(own);
      delays.add(delay);
      lateness += (double) delay / own.size() / events.size();
    }
    double found = alarms(during);
    double mistaken =
        alarms(
            IntStream.range(0, scores.size())
                .filter(row -> events.stream().noneMatch(at -> at[0] <= row && row <= at[1]))
                .mapToObj(scores::get)
                .toList());
    return String.format(
        Locale.ROOT,
        "S %.3f; alarms in %.1f%% of the events' hours and %.1f%% of the others; delays %s",
        ((found + 100 - mistaken) / 200 + 1 - lateness) / 2,
        found,
        mistaken,
        delays);
  }

  private static void say(String template, Object... values) {
    System.out.println(String.format(Locale.ROOT, template, values));
  }
}
