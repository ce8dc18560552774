package gems.spark;

import gems.basis.LocalBasis;
import gems.data.BadInputException;
import gems.data.Message;
import gems.model.Model;
import gems.settings.LearningSettings;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaSparkContext;

/** Refuses to apply a model whose coder cannot fit an executor, before any signal is coded. */
public final class CodingPlan {
  private CodingPlan() {}

  /** Checks pursuits of so many atoms, on signals that come in so many partitions. */
  public static void check(JavaSparkContext context, Model model, int sparsity, int partitions) {
    check(Resources.of(context), model, sparsity, partitions);
  }

  static void check(Resources have, Model model, int sparsity, int partitions) {
    int running = Math.max(1, Math.min(have.tasks(), partitions));
    double needs = MemoryPlan.SPARK_ITSELF + bytes(model, sparsity, running);
    if (needs > have.executorHeap()) {
      throw BadInputException.of(
          "Coding with %d of %d atoms needs about %s with %d task%s at a time, and %s has %s. Raise %s, use fewer cores, or lower {sparsity}.",
          sparsity,
          model.atoms().columns(),
          MemoryPlan.text(needs),
          running,
          running == 1 ? "" : "s",
          have.local() ? "the job" : "each executor",
          MemoryPlan.text(have.executorHeap()),
          have.local() ? Message.of("{memory}") : "spark.executor.memory");
    }
  }

  /** The model, and its coder on so many threads. */
  static double bytes(Model model, int sparsity, int running) {
    double stored = 4.0 * model.storedNumbers();
    int most = Math.min(sparsity, model.nodes().size());
    if (!(model.basis() instanceof LocalBasis local)) {
      return stored + running * 4.0 * most * (model.atoms().columns() + most);
    }
    int[] counts = IntStream.range(0, local.regions().count()).map(local::atomsOf).toArray();
    int terms = model.settings().get(LearningSettings.ATOM_SPARSITY);
    return stored
        + new LocalAtomMemory(local.regions(), counts, most, terms, 1, 1).coding(running, 1);
  }
}
