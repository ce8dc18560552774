package gems.bench;

import static gems.settings.LearningSettings.HOLDOUT;
import static gems.settings.LearningSettings.ITERATIONS;
import static gems.settings.LearningSettings.LOCAL;
import static gems.settings.LearningSettings.METHOD;
import static gems.settings.LearningSettings.SPARSITY;
import static gems.settings.LearningSettings.SPLIT;

import gems.compare.Pca;
import gems.data.Block;
import gems.data.Log;
import gems.model.Model;
import gems.settings.LearningMethod;
import gems.settings.Settings;
import gems.settings.TaskSettings;
import gems.spark.SparkLease;
import gems.tasks.Approximator;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/**
 * The error on later data with nothing given but T, beside global atoms, K-SVD and principal axes.
 * Arguments, if any, take the place of the usual rows: {@code SET:T,T…}.
 */
public final class Accuracy {
  private static final List<String> ROWS =
      List.of(
          "uber_nyc_2014:7,28",
          "montevideo_bus:7,27",
          "metr_la_week:7,20",
          "era5_uk_temperature:7,64",
          "ersst_ocean:7,100,400");

  /** What {@code train} does with labels that are times, less the parts for the tasks. */
  static final Settings DEFAULTS =
      Settings.NONE.with(SPLIT, "time").with(TaskSettings.CALIBRATE, false);

  private static final Settings KSVD =
      DEFAULTS.with(METHOD, LearningMethod.KSVD).with(ITERATIONS, 12).with(HOLDOUT, 0.0);

  private Accuracy() {}

  /** Prints a table. */
  public static void main(String[] arguments) throws IOException {
    System.out.println(
        "| set | T | GEMS | numbers a node | `--no-local` | K-SVD | principal axes | GEMS over K-SVD |\n"
            + "|---|---|---|---|---|---|---|---|");
    for (String row : arguments.length > 0 ? List.of(arguments) : ROWS) {
      TaskSet set;
      try (SparkLease spark = SparkLease.acquire("read", "local[1]")) {
        set = TaskSet.whole(row.split(":")[0], spark.context()).lastFifth();
      }
      for (String sparsity : row.split(":")[1].split(",")) {
        print(set, Integer.parseInt(sparsity));
      }
    }
  }

  private static void print(TaskSet set, int sparsity) {
    Model ours = set.learn(DEFAULTS.with(SPARSITY, sparsity), Log.SILENT);
    double error = error(set, ours);
    double ksvd = rival(set, KSVD, sparsity);
    System.out.printf(
        Locale.ROOT,
        "| %s | %d | %.4g | %d | %.4g | %.4g | %.4g | %.2f |%n",
        set.name(),
        sparsity,
        error,
        ours.storedNumbers() / set.nodes().size(),
        rival(set, DEFAULTS.with(LOCAL, false), sparsity),
        ksvd,
        principalAxes(set, ours, sparsity),
        error / ksvd);
  }

  /** Atoms that span the graph are at most as many as the signals, and a rival may use them all. */
  private static double rival(TaskSet set, Settings settings, int sparsity) {
    return error(
        set,
        set.learn(settings.with(SPARSITY, Math.min(sparsity, set.train().count())), Log.SILENT));
  }

  private static double error(TaskSet set, Model model) {
    return new Approximator(model).errors(set.test(), new int[] {model.sparsity()}).rmse(0);
  }

  /** The error of the first T axes, about the model's means. */
  private static double principalAxes(TaskSet set, Model model, int sparsity) {
    Pca all = Pca.of(Block.of(set.nodes().size(), model.scaling().apply(set.train())), 0);
    int terms = Math.min(sparsity, all.rank());
    float[] test = model.scaling().apply(set.test());
    float[] fits = all.truncated(terms).approximate(test, terms);
    return model.rmse(
        IntStream.range(0, test.length).mapToDouble(i -> Math.pow(test[i] - fits[i], 2)).sum(),
        set.test().count());
  }
}
