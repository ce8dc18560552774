package gems.bench;

import gems.data.Log;
import gems.graph.Synthetic;
import gems.model.Model;
import gems.settings.LearningSettings;
import gems.settings.Settings;
import gems.tasks.Approximator;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/**
 * How the cost of coding a raw signal grows with the graph, on one thread and at the default T. The
 * arguments are the sizes. Each dictionary learns from 256 synthetic signals on the graph of
 * nearest neighbours, and codes unseen ones. The sizes take turns, and the figures are medians of
 * the rounds.
 */
public final class CodingScale {
  private static final int SIGNALS = 256;
  private static final int CELLS = 1 << 22;
  private static final int WARM_UP = 2;
  private static final int ROUNDS = 7;

  private record Case(TaskSet set, Model model, Approximator coder, double[] seconds) {}

  private CodingScale() {}

  /** Prints a row a size. */
  public static void main(String[] sizes) {
    List<Case> cases = new ArrayList<>();
    for (int size : Arrays.stream(sizes).mapToInt(Integer::parseInt).toArray()) {
      Synthetic source = Synthetic.of(size, 1, Settings.NONE.with(Synthetic.GRAPH, "sparse"));
      TaskSet set =
          new TaskSet(
              "synthetic",
              source.nodes(),
              source.signals(0, SIGNALS),
              source.signals(SIGNALS, Math.max(32, CELLS / size)));
      Model model =
          set.learn(
              Accuracy.DEFAULTS
                  .with(LearningSettings.ITERATIONS, 1)
                  .with(LearningSettings.HOLDOUT, 0.0),
              Log.SILENT);
      cases.add(new Case(set, model, new Approximator(model), new double[ROUNDS]));
    }
    for (int round = -WARM_UP; round < ROUNDS; round++) {
      for (Case each : cases) {
        double start = CodingSpeed.spent();
        each.coder.encode(each.set.test(), each.model.sparsity(), 0);
        each.seconds[Math.max(0, round)] = (CodingSpeed.spent() - start) / each.set.test().count();
      }
    }
    System.out.println(
        "| nodes | K | T | ms a signal | over the first | error over spread |\n|---|---|---|---|---|---|");
    for (Case each : cases) {
      double[] ratios = new double[ROUNDS];
      Arrays.setAll(ratios, round -> each.seconds[round] / cases.get(0).seconds[round]);
      double error = each.coder.errors(each.set.test(), new int[] {each.model.sparsity()}).rmse(0);
      System.out.printf(
          Locale.ROOT,
          "| %,d | %,d | %,d | %.2f | %.1f | %.2f |%n",
          each.set.nodes().size(),
          each.model.atoms().columns(),
          each.model.sparsity(),
          1e3 * median(each.seconds),
          median(ratios),
          error / each.model.scaling().scale());
    }
  }

  private static double median(double[] values) {
    return Arrays.stream(values).sorted().toArray()[values.length / 2];
  }
}
