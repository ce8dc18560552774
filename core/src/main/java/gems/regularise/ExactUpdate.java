package gems.regularise;

import gems.coding.Coder;
import gems.data.BadInputException;
import gems.data.Block;
import gems.data.Dataset;
import gems.data.Message;
import gems.data.Partitions;
import gems.data.Scope;
import gems.data.Shared;
import gems.graph.Graph;
import gems.learn.DictionaryUpdate;
import gems.learn.update.AtomSolver;
import gems.linalg.SparseColumns;
import gems.settings.LearningSettings;
import gems.settings.Settings;
import java.io.Serializable;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * {@link Algorithm1} as a step of the learning loop. Each half of an iteration gathers the signals
 * in one task on an executor, so it takes small data only.
 */
public final class ExactUpdate implements DictionaryUpdate {
  /** The residual is this many doubles at most. */
  private static final long MOST_CELLS = 1 << 25;

  /** {@link Grsc} holds about eight dense matrices of at most this many doubles. */
  private static final long MOST_CODE_CELLS = 1 << 23;

  private static final int MOST_NODES_WITH_BETA = 2048;

  private final Function<Dataset, SparseColumns> start;
  private final AtomSolver solver;
  private final @Nullable ManifoldCoding coding;
  private final double beta;

  /**
   * Takes data that has passed {@link #check}.
   *
   * @param start supplies the initial atoms
   * @param coding the coding step, if β &gt; 0
   */
  public ExactUpdate(
      Function<Dataset, SparseColumns> start,
      AtomSolver solver,
      @Nullable ManifoldCoding coding,
      Settings settings) {
    this.start = start;
    this.solver = solver;
    this.coding = coding;
    beta = settings.get(LearningSettings.BETA);
  }

  /** Refuses what one task cannot take. The settings must hold the number of atoms. */
  public static void check(int nodes, long signals, Settings settings) {
    if (settings.get(LearningSettings.BATCH) > 0) {
      throw BadInputException.of(
          "{update} exact works on all signals at once, and cannot take {batch}.");
    }
    require(nodes * signals, MOST_CELLS, "nodes times signals");
    if (settings.get(LearningSettings.BETA) > 0) {
      require(nodes, MOST_NODES_WITH_BETA, "nodes with {beta}");
      require(
          Math.max(nodes, settings.get(LearningSettings.ATOMS)) * signals,
          MOST_CODE_CELLS,
          "atoms (or nodes) times signals with {beta}");
    }
  }

  private static void require(long size, long most, String what) {
    if (size > most) {
      throw BadInputException.of(
          "{update} exact runs in one task, which takes at most %d %s; this run has %d. Use {update} sweep.",
          most, Message.of(what), size);
    }
  }

  @Override
  public SparseColumns initial(Dataset coefficients) {
    return start.apply(coefficients);
  }

  @Override
  public Outcome update(
      Partitions<Block> blocks, Partitions<SparseColumns> codes, Shared<Coder> coder, Scope scope) {
    Shared<AtomSolver> shared = scope.share(blocks, solver);
    Partitions<Block> signals = joined(blocks);
    Partitions<Graph> graph =
        coding != null
            ? coding.manifold().whole()
            : signals.map((only, all) -> Graph.empty(all.count()));
    double weight = beta;
    Updated updated =
        signals
            .zip(Manifold.together(codes), (all, parts) -> new Coded(all, Manifold.join(parts)))
            .zip(
                graph,
                (coded, links) -> {
                  Outcome outcome =
                      Algorithm1.update(
                          coded.signals().values(),
                          coder.get().atoms(),
                          coded.codes(),
                          shared.get(),
                          QuadraticPenalty.laplacian(links, weight));
                  return new Updated(outcome.atoms(), outcome.squaredError(), outcome.signals());
                })
            .collect()
            .get(0);
    return new Outcome(updated.atoms(), updated.squaredError(), updated.signals());
  }

  private record Coded(Block signals, SparseColumns codes) {}

  private record Updated(SparseColumns atoms, double squaredError, long signals)
      implements Serializable {}

  /** Runs {@link Grsc} in one task, and sends the codes back to their signals' partitions. */
  static Partitions<SparseColumns> code(
      Partitions<Block> blocks, Shared<Coder> coder, Manifold manifold, Settings settings) {
    int sparsity = settings.get(LearningSettings.SPARSITY);
    double beta = settings.get(LearningSettings.BETA);
    return manifold.scatter(
        joined(blocks)
            .zip(
                manifold.whole(),
                (all, graph) ->
                    new Grsc(coder.get().atoms(), QuadraticPenalty.laplacian(graph, beta), settings)
                        .code(all.values(), coder.get().code(all.values(), sparsity))));
  }

  private static Partitions<Block> joined(Partitions<Block> blocks) {
    return Manifold.together(blocks).map((only, parts) -> Block.join(parts.get(0).size(), parts));
  }
}
