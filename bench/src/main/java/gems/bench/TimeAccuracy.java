package gems.bench;

import gems.data.LocalPartitions;
import gems.data.Log;
import gems.data.Scope;
import gems.data.Signals;
import gems.model.Model;
import gems.settings.Settings;
import gems.tasks.Bounds;
import gems.tasks.Part;
import gems.tasks.Repairer;
import gems.train.Training;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Filling and denoising in time, on the defaults, beside straight lines in time and beside the same
 * model with each row by itself.
 *
 * <p>Arguments: the sets to run, by default all. {@code ablate} among them also fits each model of
 * time without its dictionary.
 *
 * <ul>
 *   <li>Four sets train on their first 80%, and the rest is damaged by the sets' masks, by the loss
 *       of its second quarter, or by noise as strong as the centred training data.
 *   <li>Beijing and Hangzhou follow their published benchmarks, and learn from the gappy table.
 *       {@code beijing_truth} learns from the truth of the eight other months, as the published
 *       methods do.
 *   <li>The ocean loses discs of its last 20% of months.
 * </ul>
 */
public final class TimeAccuracy {
  private static final List<String> SETS =
      List.of(
          "uber_nyc_2014",
          "montevideo_bus",
          "metr_la_week",
          "era5_uk_temperature",
          "beijing_pm25",
          "beijing_truth",
          "hangzhou_metro",
          "ersst_ocean");
  private static final double NORMAL_90 = 1.645;

  private final Model model;
  private final List<Model> ablated;
  private final Measure measure;

  /** How a set's errors are given. */
  private enum Measure {
    RMSE,
    MAE,
    MAPE_AND_RMSE;

    String of(TimedTable truth, Signals estimates, int[] cells) {
      double[] errors =
          Arrays.stream(cells)
              .mapToDouble(c -> Math.abs(estimates.values()[c] - truth.at(c)))
              .toArray();
      double rmse = Math.sqrt(Arrays.stream(errors).map(e -> e * e).average().orElseThrow());
      return switch (this) {
        case RMSE -> format("%.4g", rmse);
        case MAE -> format("%.4g", Arrays.stream(errors).average().orElseThrow());
        case MAPE_AND_RMSE ->
            format(
                "%.2f / %.2f",
                100
                    * IntStream.range(0, cells.length)
                        .mapToDouble(i -> errors[i] / truth.at(cells[i]))
                        .average()
                        .orElseThrow(),
                rmse);
      };
    }
  }

  private TimeAccuracy(TimedTable train, Measure measure, boolean ablate) {
    this.measure = measure;
    model =
        Training.run(
            LocalPartitions.split(train.signals(), 1),
            Training.Inputs.of(train.nodes(), null).withTimes(train.timeline()),
            Settings.NONE,
            Log.SILENT);
    ablated = ablate ? List.of(WithoutDictionary.of(model, train)) : List.of();
  }

  /** Prints a row of a table for each damage. */
  public static void main(String[] args) throws IOException {
    List<String> sets = new ArrayList<>(List.of(args));
    boolean ablate = sets.remove("ablate");
    System.out.println(
        "| set | damage | simple | each row by itself | in time |"
            + (ablate ? " without the dictionary |" : "")
            + " within 1.645 errors: by row, in time |");
    for (String set : sets.isEmpty() ? SETS : sets) {
      switch (set) {
        case "beijing_pm25" -> beijing(false, ablate);
        case "beijing_truth" -> beijing(true, ablate);
        case "hangzhou_metro" -> hangzhou(ablate);
        case "ersst_ocean" -> ocean(ablate);
        default -> later(set, ablate);
      }
    }
  }

  private static void later(String set, boolean ablate) throws IOException {
    TimedTable all = TimedTable.read(set, "signals.csv");
    TimedTable test = all.rows(row -> row >= all.count() * 4 / 5);
    TimeAccuracy run =
        new TimeAccuracy(all.rows(row -> row < all.count() * 4 / 5), Measure.RMSE, ablate);
    for (String kind : List.of("point", "block", "rows")) {
      TimedTable mask = TimedTable.read(set, "hide-" + kind + ".csv.gz");
      run.fill(set + " | " + kind, test, test.without(cell -> mask.at(cell) == 1), cell -> true);
    }
    int quarter = test.count() / 4 * test.nodes().size();
    run.fill(set + " | a long run", test, test.without(cell -> cell / quarter == 1), cell -> true);
    double sigma = run.model.scaling().scale();
    SplittableRandom random = new SplittableRandom(1);
    TimedTable noisy = test.with(cell -> test.at(cell) + sigma * random.nextGaussian());
    run.print(
        set + " | noise",
        test,
        noisy,
        noisy.signals(),
        sigma,
        IntStream.range(0, test.signals().values().length).toArray());
  }

  private static void beijing(boolean fromTruth, boolean ablate) throws IOException {
    TimedTable gappy = TimedTable.read("beijing_pm25", "signals.csv");
    TimedTable truth = TimedTable.read("beijing_pm25", "truth.csv.gz");
    IntPredicate tested = row -> gappy.times().get(row).getMonthValue() % 3 == 0;
    new TimeAccuracy(fromTruth ? truth.rows(tested.negate()) : gappy, Measure.MAE, ablate)
        .fill(
            "beijing_pm25 | " + (fromTruth ? "from eight months' truth" : "from the gappy table"),
            truth,
            gappy,
            cell -> tested.test(cell / gappy.nodes().size()));
  }

  private static void hangzhou(boolean ablate) throws IOException {
    TimedTable truth = TimedTable.read("hangzhou_metro", "signals.csv");
    for (String kind : List.of("point", "days", "rows")) {
      TimedTable mask = TimedTable.read("hangzhou_metro", "hide-" + kind + ".csv.gz");
      TimedTable gappy = truth.without(cell -> mask.at(cell) == 1);
      new TimeAccuracy(gappy, Measure.MAPE_AND_RMSE, ablate)
          .fill("hangzhou_metro | " + kind, truth, gappy, cell -> true);
    }
  }

  private static void ocean(boolean ablate) throws IOException {
    TimedTable all = TimedTable.read("ersst_ocean", "signals.csv.gz");
    TimedTable test = all.rows(row -> row >= all.count() * 4 / 5);
    TimeAccuracy run =
        new TimeAccuracy(all.rows(row -> row < all.count() * 4 / 5), Measure.RMSE, ablate);
    for (boolean lasting : List.of(false, true)) {
      TimedTable gappy = OceanHoles.cut(test, lasting);
      run.print(
          "ersst_ocean | discs, " + (lasting ? "the same in all months" : "new in each month"),
          test,
          gappy,
          OceanHoles.harmonic(gappy, run.model),
          0,
          hidden(test, gappy, cell -> true));
    }
  }

  private static int[] hidden(TimedTable truth, TimedTable gappy, IntPredicate scored) {
    return IntStream.range(0, truth.signals().values().length)
        .filter(
            cell ->
                Double.isNaN(gappy.at(cell)) && !Double.isNaN(truth.at(cell)) && scored.test(cell))
        .toArray();
  }

  private void fill(String title, TimedTable truth, TimedTable gappy, IntPredicate scored) {
    print(title, truth, gappy, straightLines(gappy), 0, hidden(truth, gappy, scored));
  }

  private void print(
      String title,
      TimedTable truth,
      TimedTable damaged,
      Signals simple,
      double sigma,
      int[] cells) {
    Repairer.Repaired byRow = repair(model, damaged, false, sigma);
    Repairer.Repaired inTime = repair(model, damaged, true, sigma);
    List<Signals> estimates = new ArrayList<>(List.of(simple, byRow.values(), inTime.values()));
    ablated.forEach(other -> estimates.add(repair(other, damaged, true, sigma).values()));
    System.out.println(
        format(
            "| %s | %s | %.0f%%, %.0f%% |",
            title,
            String.join(
                " | ", estimates.stream().map(each -> measure.of(truth, each, cells)).toList()),
            coverage(truth, byRow, cells),
            coverage(truth, inTime, cells)));
  }

  private static Repairer.Repaired repair(
      Model model, TimedTable damaged, boolean inTime, double sigma) {
    try (Scope scope = new Scope()) {
      Repairer.Job job =
          new Repairer(model, Part.ALL)
              .on(
                  LocalPartitions.split(damaged.signals(), 1),
                  new Repairer.Request(inTime ? damaged.timeline() : null, Bounds.USUAL, true),
                  scope,
                  Log.SILENT);
      return (sigma == 0 ? job.inpaint() : job.denoise(OptionalDouble.of(sigma)))
          .signals()
          .collect()
          .get(0);
    }
  }

  private static double coverage(TimedTable truth, Repairer.Repaired found, int[] cells) {
    return 100.0
        * Arrays.stream(cells)
            .filter(
                c ->
                    Math.abs(found.values().values()[c] - truth.at(c))
                        <= NORMAL_90 * found.errors().values()[c])
            .count()
        / cells.length;
  }

  /** Each node's gaps bridged by straight lines, and held level at the ends. */
  private static Signals straightLines(TimedTable gappy) {
    int size = gappy.nodes().size();
    double[] values = gappy.signals().values().clone();
    for (int node = 0; node < size; node++) {
      for (int known = -1, row = 0; row <= gappy.count(); row++) {
        if (row == gappy.count() || !Double.isNaN(values[row * size + node])) {
          double from =
              values[(known < 0 ? Math.min(row, gappy.count() - 1) : known) * size + node];
          double to = row == gappy.count() ? from : values[row * size + node];
          for (int between = known + 1; between < row; between++) {
            values[between * size + node] = from + (to - from) * (between - known) / (row - known);
          }
          known = row;
        }
      }
    }
    return new Signals(size, values);
  }

  private static String format(String pattern, Object... arguments) {
    return String.format(Locale.ROOT, pattern, arguments);
  }
}
