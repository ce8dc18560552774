package gems.compare;

import gems.data.Block;
import gems.data.Log;
import gems.data.Partitions;
import gems.data.Scope;
import gems.data.Shared;
import gems.graph.Graph;
import gems.learn.Problem;
import gems.settings.LearningSettings;
import gems.settings.Settings;
import gems.train.Holdout;
import gems.train.Methods;
import gems.train.RowSplit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;

/** Runs the linear methods of a comparison: fitted on one executor, and scored on all. */
final class LinearComparison {
  /** Larger training sets are sampled, to fit that executor. */
  private static final int MOST_CELLS = 1 << 25;

  private final Problem problem;
  private final Settings settings;
  private final TestSignals test;
  private final long limit;
  private double seconds;

  LinearComparison(Problem problem, Settings resolved, TestSignals test) {
    this.problem = problem;
    this.settings = resolved;
    this.test = test;
    limit = Math.max(32, MOST_CELLS / problem.fit().size());
  }

  MethodResult run(Contender contender, int[] sparsities, double[] levels) {
    if (contender == Contender.WIENER) {
      Covariance.checkSize(problem.fit().size());
    }
    try (Scope scope = new Scope()) {
      Partitions<LinearRivals> rivals = scope.cache(rivals());
      double[] approximation = new double[0];
      long stored = 0;
      if (contender == Contender.PCA) {
        Pca pca = timed(() -> rivals.map((partition, each) -> each.pca()).collect().get(0));
        approximation =
            test.errors(
                Arrays.stream(sparsities)
                    .<Estimator>mapToObj(terms -> signals -> pca.approximate(signals, terms))
                    .toList(),
                new double[sparsities.length]);
        stored = (long) pca.rank() * pca.size();
      }
      Graph graph = contender == Contender.TIKHONOV ? timed(this::graph) : Graph.empty(0);
      Shared<Graph> shared = scope.share(rivals, graph);
      double[] denoising = new double[levels.length];
      List<String> chosen = new ArrayList<>();
      for (int i = 0; i < levels.length; i++) {
        LinearRivals.Tuned tuned = tune(rivals, contender, shared, levels[i]);
        denoising[i] = test.errors(List.of(tuned.estimator()), new double[] {levels[i]})[0];
        stored = Math.max(stored, tuned.storedNumbers());
        chosen.add(
            String.format(
                Locale.ROOT, contender == Contender.PCA ? "%.0f" : "%.2g", tuned.setting()));
      }
      return new MethodResult(
          contender, approximation, denoising, stored, seconds, 0, note(contender, chosen), null);
    }
  }

  private Partitions<LinearRivals> rivals() {
    Settings own = settings;
    long seed = own.get(LearningSettings.SEED);
    return problem
        .fit()
        .sample(limit, seed, 1)
        .map(
            (partition, sample) -> {
              Block rows = Block.of(sample.size(), sample.values());
              Holdout holdout = RowSplit.forTuning(rows.count(), own);
              return new LinearRivals(
                  rows.filter(row -> !holdout.holds(row)), rows.filter(holdout::holds), seed);
            });
  }

  private Graph graph() {
    return new Methods(problem, settings, Log.SILENT).graph();
  }

  private LinearRivals.Tuned tune(
      Partitions<LinearRivals> rivals, Contender contender, Shared<Graph> graph, double sigma) {
    Partitions<LinearRivals.Tuned> tuned =
        rivals.map(
            (partition, each) ->
                switch (contender) {
                  case PCA -> each.projection(sigma);
                  case WIENER -> each.wiener(sigma);
                  default -> each.tikhonov(graph.get(), sigma);
                });
    return timed(() -> tuned.collect().get(0));
  }

  private String note(Contender contender, List<String> chosen) {
    String name =
        contender == Contender.PCA
            ? "rank"
            : contender == Contender.WIENER ? "shrinkage" : "weight";
    return name
        + " by noise level: "
        + String.join(", ", chosen)
        + (problem.fit().count() > limit ? "; from a sample of about " + limit + " signals" : "");
  }

  private <T> T timed(Supplier<T> work) {
    long start = System.nanoTime();
    T result = work.get();
    seconds += (System.nanoTime() - start) / 1e9;
    return result;
  }
}
