package gems.bench;

import static gems.settings.LearningSettings.ATOMS;
import static gems.settings.LearningSettings.ATOM_SPARSITY;
import static gems.settings.LearningSettings.BASIS;
import static gems.settings.LearningSettings.CENTER;
import static gems.settings.LearningSettings.HOLDOUT;
import static gems.settings.LearningSettings.ITERATIONS;
import static gems.settings.LearningSettings.METHOD;
import static gems.settings.LearningSettings.RANK;
import static gems.settings.LearningSettings.SEED;
import static gems.settings.LearningSettings.SPARSITY;
import static gems.settings.LearningSettings.VARIATIONS;

import gems.data.BadInputException;
import gems.data.Log;
import gems.model.Model;
import gems.report.Axis;
import gems.report.LineChart;
import gems.settings.LearningMethod;
import gems.settings.PaperSettings;
import gems.settings.Settings;
import gems.settings.TaskSettings;
import gems.spark.SparkLease;
import gems.tasks.Approximator;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Test error beside K-SVD on the real sets: at equal K and T, against P, and against stored size.
 *
 * <p>Arguments: a folder for the charts, and any of {@code fixed}, {@code parts}, {@code terms} and
 * {@code size} (default: all).
 */
public final class Accuracy {
  private static final List<String> SETS =
      List.of("uber_nyc_2014", "montevideo_bus", "metr_la_week", "era5_uk_temperature");
  private static final int SEEDS = 3;
  private static final Settings OURS =
      Settings.NONE
          .with(SPARSITY, 7)
          .with(ATOM_SPARSITY, 30)
          .with(ITERATIONS, 15)
          .with(HOLDOUT, 0.0)
          .with(TaskSettings.CALIBRATE, false);
  private static final Settings KSVD = OURS.with(METHOD, LearningMethod.KSVD);
  private static final Settings PAPER =
      OURS.with(METHOD, LearningMethod.GEMS_HD).with(BASIS, "haar").with(CENTER, false);
  private static final Log OUT = System.out::println;

  private record Result(double error, long size) {}

  private final String name;
  private final TaskSet set;
  private final Map<Settings, Result> results = new HashMap<>();

  private Accuracy(TaskSet set) {
    name = set.name();
    this.set = set;
  }

  /** Prints a few lines for each set. */
  public static void main(String[] arguments) throws IOException {
    if (arguments.length == 0) {
      throw BadInputException.of("Name a folder for the charts.");
    }
    List<String> parts =
        arguments.length > 1
            ? List.of(arguments).subList(1, arguments.length)
            : List.of("fixed", "parts", "terms", "size");
    List<TaskSet> sets = new ArrayList<>();
    try (SparkLease spark = SparkLease.acquire("read", "local[1]")) {
      for (String name : SETS) {
        sets.add(TaskSet.read(name, spark.context()));
      }
    }
    for (TaskSet set : sets) {
      Accuracy bench = new Accuracy(set);
      for (String part : parts) {
        switch (part) {
          case "fixed" -> bench.fixed();
          case "parts" -> bench.parts();
          case "terms" -> bench.terms();
          case "size" -> bench.size(Path.of(arguments[0]));
          default -> throw BadInputException.of("There is no part '%s'.", part);
        }
      }
    }
  }

  private Result run(Settings settings) {
    return results.computeIfAbsent(
        settings,
        given -> {
          Model model = set.learn(given, Log.SILENT);
          return new Result(
              new Approximator(model).errors(set.test(), new int[] {model.sparsity()}).rmse(0),
              model.storedNumbers());
        });
  }

  private double[] overSeeds(Settings settings) {
    return LongStream.range(0, SEEDS)
        .mapToDouble(seed -> run(seed == 0 ? settings : settings.with(SEED, seed)).error())
        .toArray();
  }

  private void fixed() {
    double[] ours = overSeeds(OURS);
    double[] rival = overSeeds(KSVD);
    double[] shares =
        IntStream.range(0, SEEDS).mapToDouble(seed -> ours[seed] / rival[seed]).sorted().toArray();
    OUT.say(
        "%s: GEMS %.4f (%d numbers), K-SVD %.4f (%d numbers), share %.3f (%.3f to %.3f)",
        name,
        mean(ours),
        run(OURS).size(),
        mean(rival),
        run(KSVD).size(),
        mean(ours) / mean(rival),
        shares[0],
        shares[SEEDS - 1]);
  }

  private void parts() {
    OUT.say(
        "%s: paper %.4f (Algorithm 1: %.4f), centred %.4f, learned basis %.4f, variations %.4f; K-SVD with variations %.4f",
        name,
        run(PAPER).error(),
        run(PAPER.with(PaperSettings.UPDATE, "exact")).error(),
        run(PAPER.with(CENTER, true)).error(),
        run(OURS.with(VARIATIONS, 0)).error(),
        run(OURS).error(),
        run(KSVD.with(VARIATIONS, 3)).error());
  }

  private void terms() {
    for (int terms : new int[] {30, 40, 50, 60, 120, 240, 480, 960}) {
      Result result = run(OURS.with(ATOM_SPARSITY, Math.min(terms, set.nodes().size())));
      OUT.say(
          "%s: P = %d, share %.3f, %d numbers",
          name, terms, result.error() / run(KSVD).error(), result.size());
      if (result.error() < run(KSVD).error()) {
        return;
      }
    }
  }

  /** Each of our models meets a K-SVD with the fewest atoms that make it at least as large. */
  private void size(Path folder) throws IOException {
    int nodes = set.nodes().size();
    int atoms = Math.min(2 * nodes, set.train().count());
    List<Result> ours =
        Stream.of(
                OURS.with(ATOMS, atoms / 4).with(RANK, 2),
                OURS.with(ATOMS, atoms / 2).with(RANK, 4),
                OURS,
                OURS.with(ATOM_SPARSITY, 60))
            .map(this::run)
            .toList();
    List<Result> rival = new ArrayList<>();
    for (Result own : ours) {
      int equal = (int) Math.min(atoms, (own.size() + nodes - 1) / nodes);
      Result other = run(KSVD.with(ATOMS, equal));
      rival.add(other);
      OUT.say(
          "%s: %d numbers: GEMS %.4f, K-SVD with %d atoms %.4f, share %.3f",
          name, own.size(), own.error(), equal, other.error(), own.error() / other.error());
    }
    rival.add(run(KSVD));
    LineChart chart =
        new LineChart(
            name,
            Axis.log("stored numbers"),
            Axis.linear("test RMSE"),
            List.of(line("GEMS", 0, ours), line("K-SVD", 1, rival)));
    Files.writeString(
        Files.createDirectories(folder).resolve("size-" + name + ".svg"), chart.svg());
  }

  private static LineChart.Line line(String label, int style, List<Result> points) {
    return new LineChart.Line(
        label,
        style,
        points.stream().mapToDouble(Result::size).toArray(),
        points.stream().mapToDouble(Result::error).toArray());
  }

  private static double mean(double[] values) {
    return Arrays.stream(values).average().orElseThrow();
  }
}
