package gems.train;

import gems.data.Log;
import gems.data.Seeds;
import gems.data.Shared;
import gems.learn.HeldOut;
import gems.learn.Problem;
import gems.model.Model;
import gems.settings.LearningSettings;
import gems.settings.Settings;
import gems.tasks.RepairTrials;
import gems.tasks.SparseEstimates;
import java.io.Serializable;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The outcome of one short training run for {@link Tuner}: errors of the dictionary alone on the
 * observed cells of held-out signals, as RMSE in the user's units, and its size.
 *
 * @param approximation with the same number of atoms in every trial, since more would always win
 * @param denoising under noise half as strong as the signals
 * @param filling with half of those cells hidden
 */
record TuningTrial(double approximation, double denoising, double filling, long storedNumbers)
    implements Serializable {
  private static final int ITERATIONS = 6;
  private static final double NOISE = 0.5;
  private static final int PROBED_CELLS = 1 << 17;
  private static final int MOST_PROBES = 256;
  private static final int FEWEST_PROBES = 8;

  /** Trains on a problem's signals, wherever they are, and judges on held-out ones. */
  static TuningTrial run(Problem problem, HeldOut heldOut, Settings settings, int usualSparsity) {
    Settings brief =
        settings
            .with(
                LearningSettings.ITERATIONS,
                Math.min(ITERATIONS, settings.getOr(LearningSettings.ITERATIONS, ITERATIONS)))
            .with(LearningSettings.RELEARN_GRAPH_EVERY, 0)
            .with(LearningSettings.RELEARN_MANIFOLD, false);
    long most =
        Math.max(
            settings.get(LearningSettings.SPARSITY),
            Defaults.mostAtoms(settings, problem.nodes().size(), problem.fit().count()));
    if (settings.method().startsFromSignals() && most < settings.get(LearningSettings.ATOMS)) {
      brief = brief.with(LearningSettings.ATOMS, (int) most);
    }
    Model model = Methods.learn(problem.withSignals(problem.fit(), null), brief, Log.SILENT);
    double approximation = heldOut.error(model, Math.min(usualSparsity, model.atoms().columns()));
    int probes =
        Math.max(FEWEST_PROBES, Math.min(MOST_PROBES, PROBED_CELLS / problem.nodes().size()));
    try (Shared<Model> shared = heldOut.observed().blocks().share(model)) {
      return heldOut
          .observed()
          .fitToSample(
              probes,
              settings.get(LearningSettings.SEED),
              (partition, sample) -> judge(shared.get(), approximation, sample.values()));
    }
  }

  private static TuningTrial judge(Model model, double approximation, float[] clean) {
    SplittableRandom random = Seeds.random(model.settings().get(LearningSettings.SEED), "trial", 0);
    SparseEstimates sparse = SparseEstimates.of(model);
    float[] noisy = RepairTrials.withNoise(clean, NOISE, random);
    float[] incomplete = clean.clone();
    for (int i = 0; i < clean.length; i++) {
      incomplete[i] = random.nextBoolean() ? Float.NaN : clean[i];
    }
    double scale = model.scaling().scale();
    return new TuningTrial(
        approximation,
        scale * error(sparse.estimate(noisy, NOISE * NOISE), clean, i -> true),
        scale * error(sparse.estimate(incomplete, 0), clean, i -> Float.isNaN(incomplete[i])),
        model.storedNumbers());
  }

  /** The RMSE of the best of the sparse estimates. */
  private static double error(SparseEstimates.Found found, float[] clean, IntPredicate counted) {
    return Math.sqrt(
        Stream.of(found.single(), found.bold(), found.cautious())
            .mapToDouble(
                estimate ->
                    IntStream.range(0, clean.length)
                        .filter(counted.and(i -> !Float.isNaN(clean[i])))
                        .mapToDouble(i -> (estimate[i] - clean[i]) * (estimate[i] - clean[i]))
                        .average()
                        .orElse(0))
            .min()
            .orElseThrow());
  }

  /**
   * The mean logarithm of the three errors, plus a price for each doubling of the dictionary.
   * Errors below {@code negligible} are all alike.
   */
  double cost(double price, double negligible) {
    double errors =
        DoubleStream.of(approximation, denoising, filling)
                .map(error -> StrictMath.log(error + negligible))
                .sum()
            / 3;
    return errors + price * StrictMath.log(storedNumbers + 1.0) / StrictMath.log(2);
  }
}
