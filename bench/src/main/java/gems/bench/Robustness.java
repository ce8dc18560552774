package gems.bench;

import gems.data.LocalPartitions;
import gems.data.Log;
import gems.data.Scope;
import gems.data.Signals;
import gems.model.Model;
import gems.quality.WildCells;
import gems.settings.Settings;
import gems.settings.TimeSettings;
import gems.spark.SparkLease;
import gems.tasks.Approximator;
import gems.tasks.Bounds;
import gems.tasks.Part;
import gems.tasks.Repairer;
import gems.tasks.Score;
import gems.tasks.Scorer;
import gems.tasks.TrustedCells;
import gems.time.Timeline;
import java.io.IOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What wild cells do to the errors at other cells: {@code Robustness SET...}.
 *
 * <p>A set's last fifth is the input, and the rest trains. Five random cells of either are moved by
 * 10, 30, 100, 300 and 1,000 times the range of the training values, up and down in turn. Filling
 * has a fifth of the cells hidden, and denoising has noise of half the model's scale, at an unknown
 * level.
 */
public final class Robustness {
  private static final double[] FAULTS = {10, -30, 100, -300, 1000};
  private static final double HIDDEN = 0.2;
  private static final double NOISE = 0.5;

  private final Signals truth;
  private final double range;
  private final int[] cells;
  private final Signals gappy;
  private final Signals noisy;

  private Robustness(TaskSet set, double scale) {
    truth = set.test();
    DoubleSummaryStatistics values = Arrays.stream(set.train().values()).summaryStatistics();
    range = values.getMax() - values.getMin();
    cells = faultyCells(truth);
    Random random = new Random(2);
    gappy =
        new Signals(
            truth.size(),
            Arrays.stream(truth.values())
                .map(value -> random.nextDouble() < HIDDEN ? Double.NaN : value)
                .toArray());
    noisy =
        new Signals(
            truth.size(),
            Arrays.stream(truth.values())
                .map(value -> value + NOISE * scale * random.nextGaussian())
                .toArray());
  }

  /** Prints a table for each set. */
  public static void main(String[] sets) throws IOException {
    try (SparkLease spark = SparkLease.acquire("robustness", "local[1]")) {
      for (String name : sets) {
        measure(TaskSet.whole(name, spark.context()).lastFifth());
      }
    }
  }

  private static void measure(TaskSet set) {
    Settings settings = Settings.NONE.with(TimeSettings.TIME, "rows");
    Model clean = set.learn(settings, Log.SILENT);
    Robustness trial = new Robustness(set, clean.scaling().scale());
    Signals faulty = trial.planted(set.train(), set.train(), faultyCells(set.train()));
    Model learnedPast = set.withTrain(faulty).learn(settings, Log.SILENT);

    Log out = System.out::println;
    TrustedCells trusted = new TrustedCells(clean);
    out.say(
        "%s: wild as it comes: %d in training, %d in the input, %d with each signal alone",
        set.name(),
        WildCells.in(set.train()).cells().count(),
        gaps(trusted.of(set.test())),
        IntStream.range(0, set.test().count())
            .mapToLong(row -> gaps(trusted.of(set.test().slice(row, row + 1))))
            .sum());
    out.say(
        "%-18s %12s %12s %12s %12s %12s",
        "", "fill, time", "fill, row", "denoise, time", "denoise, row", "approximate");
    double[] usual = trial.errors(clean, new int[0]);
    out.say(
        "%-18s %12.4f %12.4f %12.4f %12.4f %12.4f",
        "RMSE, none wild", usual[0], usual[1], usual[2], usual[3], usual[4]);
    printRise("wild in training", trial.errors(learnedPast, new int[0]), usual, out);
    printRise("wild in the input", trial.errors(clean, trial.cells), usual, out);
    printRise("wild in both", trial.errors(learnedPast, trial.cells), usual, out);
    out.say(
        "of %d wild cells, %d are blamed first in the %1$d highest scores",
        FAULTS.length, trial.found(learnedPast));
  }

  private static void printRise(String title, double[] errors, double[] usual, Log out) {
    StringBuilder line = new StringBuilder("%-18s".formatted(title));
    for (int task = 0; task < errors.length; task++) {
      line.append(" %+11.2f%%".formatted(100 * (errors[task] / usual[task] - 1)));
    }
    out.line(line.toString());
  }

  private static long gaps(Signals signals) {
    return Arrays.stream(signals.values()).filter(Double::isNaN).count();
  }

  /** Each in a signal of its own. */
  private static int[] faultyCells(Signals signals) {
    Random random = new Random(1);
    int[] rows = random.ints(0, signals.count()).distinct().limit(FAULTS.length).toArray();
    return Arrays.stream(rows)
        .map(row -> row * signals.size() + random.nextInt(signals.size()))
        .toArray();
  }

  private Signals planted(Signals signals, Signals clean, int[] wild) {
    double[] values = signals.values().clone();
    for (int i = 0; i < wild.length; i++) {
      values[wild[i]] = clean.values()[wild[i]] + FAULTS[i] * range;
    }
    return new Signals(signals.size(), values);
  }

  private double[] errors(Model model, int[] wild) {
    Signals toFill = planted(gappy, truth, wild);
    Signals toDenoise = planted(noisy, truth, wild);
    Timeline times = Timeline.ofRows(truth.count());
    IntPredicate hidden = cell -> Double.isNaN(gappy.values()[cell]);
    Function<Repairer.Job, Repairer.Outcome> denoise = job -> job.denoise(OptionalDouble.empty());
    return new double[] {
      rmse(repaired(model, toFill, times, Repairer.Job::inpaint), hidden),
      rmse(repaired(model, toFill, null, Repairer.Job::inpaint), hidden),
      rmse(repaired(model, toDenoise, times, denoise), cell -> true),
      rmse(repaired(model, toDenoise, null, denoise), cell -> true),
      rmse(
          new Approximator(model).reconstruct(planted(truth, truth, wild), model.sparsity(), 0),
          cell -> true)
    };
  }

  private static Signals repaired(
      Model model,
      Signals input,
      @Nullable Timeline times,
      Function<Repairer.Job, Repairer.Outcome> task) {
    try (Scope scope = new Scope()) {
      Repairer.Request request = new Repairer.Request(times, Bounds.USUAL, false);
      Repairer.Job job =
          new Repairer(model, Part.ALL)
              .on(LocalPartitions.of(List.of(input)), request, scope, Log.SILENT);
      return task.apply(job).signals().collect().get(0).values();
    }
  }

  /** Over the same cells in every trial: never those that some make wild. */
  private double rmse(Signals estimates, IntPredicate counted) {
    return Math.sqrt(
        IntStream.range(0, truth.values().length)
            .filter(counted.and(cell -> Arrays.stream(cells).noneMatch(wild -> wild == cell)))
            .mapToDouble(cell -> Math.pow(estimates.values()[cell] - truth.values()[cell], 2))
            .average()
            .orElseThrow());
  }

  private long found(Model model) {
    List<Score> scores = new Scorer(model).score(planted(truth, truth, cells));
    return IntStream.range(0, scores.size())
        .boxed()
        .sorted(Comparator.comparingDouble(row -> -scores.get(row).value()))
        .limit(cells.length)
        .map(row -> row * truth.size() + scores.get(row).nodes()[0])
        .filter(cell -> Arrays.stream(cells).anyMatch(wild -> wild == cell))
        .count();
  }
}
