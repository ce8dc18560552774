package gems.bench;

import gems.compare.Pca;
import gems.data.Block;
import gems.data.Dataset;
import gems.data.Log;
import gems.data.NamedArrays;
import gems.data.Signals;
import gems.model.Model;
import gems.settings.LearningMethod;
import gems.settings.LearningSettings;
import gems.settings.Settings;
import gems.settings.TaskSettings;
import gems.spark.SparkLease;
import gems.tasks.Approximator;
import gems.tasks.Calibration;
import gems.tasks.Part;
import gems.tasks.Score;
import gems.tasks.Scorer;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Measures denoising, filling, training with gaps and scoring on real signals, beside peers. */
@CommandLine.Command(name = "TaskAccuracy", showDefaultValues = true)
public final class TaskAccuracy implements java.util.concurrent.Callable<Integer> {
  private static final double MISSING_SHARE = 0.2;
  private static final Set<Part> WITHOUT_DICTIONARY =
      Set.of(Part.GAUSSIAN, Part.MARKOV, Part.EXEMPLARS);

  /** What to measure. */
  enum Section {
    REPAIR,
    PEERS,
    PARTS,
    TUNED,
    MISSING,
    FAULTS,
    FUTURE,
    COST
  }

  @Parameters(split = ",", description = "Any of: ${COMPLETION-CANDIDATES}. Default: all.")
  List<Section> sections = new ArrayList<>();

  @Option(names = "--sets", split = ",")
  List<String> sets =
      List.of("uber_nyc_2014", "montevideo_bus", "metr_la_week", "era5_uk_temperature");

  @Option(
      names = "--validate",
      description = "Leave the test signals alone, and split the others again.")
  boolean validate;

  private final Log out = System.out::println;

  /** Prints a line for each figure. */
  public static void main(String[] arguments) {
    System.exit(
        new CommandLine(new TaskAccuracy())
            .setCaseInsensitiveEnumValuesAllowed(true)
            .execute(arguments));
  }

  @Override
  public Integer call() throws IOException {
    List<TaskSet> loaded = new ArrayList<>();
    try (SparkLease spark = SparkLease.acquire("task accuracy", "local[1]")) {
      for (String name : sets) {
        TaskSet set = TaskSet.read(name, spark.context());
        loaded.add(validate ? set.everyFifth() : set);
      }
    }
    Map<String, Model> models = new HashMap<>();
    for (Section section : sections.isEmpty() ? List.of(Section.values()) : sections) {
      for (TaskSet set : loaded) {
        Model model =
            models.computeIfAbsent(set.name(), name -> set.learn(Settings.NONE, Log.SILENT));
        out.say(
            "%s: sigma %.4g, dictionary %d numbers, other parts %d",
            set.name(),
            model.scaling().scale(),
            model.storedNumbers(),
            Calibration.storedNumbers(model));
        measure(section, set, model, new Repairs(set, model.scaling()));
      }
    }
    return 0;
  }

  private void measure(Section section, TaskSet set, Model model, Repairs repairs) {
    switch (section) {
      case REPAIR -> {
        print("default", repairs.of(model, Part.ALL));
        double[] blind = repairs.blind(model);
        out.say(
            "  %-36s denoise %.4g at %.3f of the true sigma",
            "level estimated", blind[0], blind[1]);
      }
      case PEERS -> {
        print("Wiener, Gaussian", repairs.linear());
        print(
            "K-SVD, best T",
            repairs.plainPursuit(
                set.learn(fixed().with(LearningSettings.METHOD, LearningMethod.KSVD), Log.SILENT)));
      }
      case PARTS -> parts(model, repairs);
      case TUNED -> {
        Log chosen =
            line ->
                Optional.of(line).filter(text -> text.startsWith("tuning")).ifPresent(out::line);
        Model tuned = set.learn(Settings.NONE.with(TaskSettings.TUNE, true), chosen);
        print("--tune", repairs.of(tuned, Part.ALL));
        print("--tune, dictionary", repairs.of(tuned, Set.of(Part.DICTIONARY)));
        out.say(
            "  approximation %.4g with %d numbers, from %.4g",
            approximation(tuned, set), tuned.storedNumbers(), approximation(model, set));
      }
      case MISSING -> missing(set, model, repairs);
      case FAULTS -> faults(set, model);
      case COST -> cost(set, model);
      case FUTURE -> future(set.lastFifth());
    }
  }

  /** The settings at which approximation errors are compared, and no calibration. */
  private static Settings fixed() {
    return Settings.NONE
        .with(LearningSettings.SPARSITY, 7)
        .with(LearningSettings.ITERATIONS, 15)
        .with(LearningSettings.HOLDOUT, 0.0)
        .with(TaskSettings.CALIBRATE, false);
  }

  private void parts(Model model, Repairs repairs) {
    print("dictionary", repairs.of(model, Set.of(Part.DICTIONARY)));
    print("gaussian", repairs.of(model, Set.of(Part.GAUSSIAN)));
    print("gaussian,markov", repairs.of(model, Set.of(Part.GAUSSIAN, Part.MARKOV)));
    print(
        "gaussian,markov,dictionary",
        repairs.of(model, Set.of(Part.GAUSSIAN, Part.MARKOV, Part.DICTIONARY)));
    print("gaussian,markov,exemplars", repairs.of(model, WITHOUT_DICTIONARY));
  }

  private void missing(TaskSet set, Model model, Repairs repairs) {
    SplittableRandom random = new SplittableRandom(1);
    double[] values =
        Arrays.stream(set.train().values())
            .map(value -> random.nextDouble() < MISSING_SHARE ? Double.NaN : value)
            .toArray();
    Model fromGaps =
        set.withTrain(new Signals(set.nodes().size(), values)).learn(Settings.NONE, Log.SILENT);
    double before = approximation(model, set);
    double after = approximation(fromGaps, set);
    out.say(
        "  approximation %.4g, and %.4g after training with gaps: %+.1f%%",
        before, after, 100 * (after / before - 1));
    print("trained with gaps", repairs.of(fromGaps, Part.ALL));
    alarms(new Scorer(fromGaps), set, "trained with gaps");
  }

  private void faults(TaskSet set, Model model) {
    Scorer scorer = new Scorer(model);
    alarms(scorer, set, "default");
    Pca pca = Pca.of(Block.of(set.nodes().size(), model.scaling().apply(set.train())), 0);
    for (Fault fault : Fault.values()) {
      Signals faulty = fault.inject(set.test(), set.nodes(), model.scaling().scale());
      Detection ours = Detection.of(scorer, set.test(), faulty);
      Detection peer = Detection.of(pca, model.scaling(), set.test(), faulty);
      out.say(
          "  %-7s area %.3f (PCA %.3f), located %.2f (PCA %.2f)",
          fault, ours.area(), peer.area(), ours.located(), peer.located());
    }
  }

  private void future(TaskSet set) {
    Model model = set.learn(Settings.NONE, Log.SILENT);
    Repairs repairs = new Repairs(set, model.scaling());
    print("future", repairs.of(model, Part.ALL));
    print("future, without the dictionary", repairs.of(model, WITHOUT_DICTIONARY));
    print("future, Wiener, Gaussian", repairs.linear());
    alarms(new Scorer(model), set, "future");
  }

  /** Times calibration by itself, and then a whole default training, in this warmed-up process. */
  private void cost(TaskSet set, Model model) {
    Block all = Block.of(set.nodes().size(), model.scaling().apply(set.train()));
    long start = System.nanoTime();
    NamedArrays measured =
        Calibration.measure(
            model,
            Dataset.of(all.filter(row -> row % 7 != 0)),
            Dataset.of(all.filter(row -> row % 7 == 0)));
    Calibration.complete(model, measured, Dataset.of(all));
    long middle = System.nanoTime();
    set.learn(Settings.NONE, Log.SILENT);
    out.say(
        "  calibration %.1f s of %.1f s",
        (middle - start) / 1e9, (System.nanoTime() - middle) / 1e9);
  }

  private void alarms(Scorer scorer, TaskSet set, String label) {
    List<Score> scores = scorer.score(set.test());
    out.say(
        "  %-36s clean signals above 1: %.1f%%, above 2: %.1f%%",
        label,
        100.0 * scores.stream().filter(score -> score.value() > 1).count() / scores.size(),
        100.0 * scores.stream().filter(score -> score.value() > 2).count() / scores.size());
  }

  private static double approximation(Model model, TaskSet set) {
    return new Approximator(model).errors(set.test(), new int[] {model.sparsity()}).rmse(0);
  }

  private void print(String label, double[] errors) {
    out.say("  %-36s denoise %.4g  fill %.4g", label, errors[0], errors[1]);
  }
}
