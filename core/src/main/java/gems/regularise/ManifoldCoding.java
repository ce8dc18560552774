package gems.regularise;

import gems.coding.Coder;
import gems.data.BadInputException;
import gems.data.Block;
import gems.data.Dataset;
import gems.data.Log;
import gems.data.Message;
import gems.data.Partitions;
import gems.data.Scope;
import gems.data.Shared;
import gems.graph.Graph;
import gems.graph.LaplacianLearner;
import gems.learn.CodingStep;
import gems.linalg.SparseColumns;
import gems.settings.LearningSettings;
import gems.settings.PaperSettings;
import gems.settings.Settings;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The coding step for β &gt; 0, which draws the codes of similar signals together.
 *
 * <p>It runs {@link ManifoldSweep}s, with one shuffle of sparse codes along the graph's edges for
 * each colour. They are lazy, so they add stages to an iteration but no Spark job. With {@code
 * --update exact} it runs {@link Grsc} in one task instead.
 */
public final class ManifoldCoding implements CodingStep {
  /** Re-learning holds every code in one task. */
  private static final int MOST_RELEARNED = 1_000_000;

  /** Up to this β, one sweep in which all signals move at once does as well as {@link Grsc}. */
  private static final double WEAK = 0.1;

  private static final double MODERATE = 0.3;
  private static final int COLOURS = 3;

  private final Manifold manifold;
  private final Settings settings;

  private ManifoldCoding(Manifold manifold, Settings settings) {
    this.manifold = manifold;
    this.settings = settings;
  }

  /**
   * Builds the graph between the signals. Distances are the same in every orthonormal basis, so the
   * step serves the same signals in any of them.
   *
   * @param given over the rows of the input; without it the settings say how to build one
   * @param scope owns the graph
   */
  public static ManifoldCoding create(
      Dataset signals, @Nullable Graph given, Settings settings, Scope scope, Log log) {
    if (settings.get(LearningSettings.RELEARN_MANIFOLD) && signals.count() > MOST_RELEARNED) {
      throw BadInputException.of(
          "{relearn-manifold} takes at most %d signals, and there are %d.",
          MOST_RELEARNED, signals.count());
    }
    Manifold manifold;
    if (given != null) {
      manifold = Manifold.given(signals.blocks(), given, scope);
    } else if (settings.is(PaperSettings.MANIFOLD, "time")) {
      manifold = Manifold.chain(signals.blocks(), scope);
    } else {
      manifold =
          Manifold.nearest(
              signals,
              settings.get(PaperSettings.MANIFOLD_NEIGHBOURS),
              settings.get(LearningSettings.SEED),
              scope);
    }
    log.say(
        "The graph between the %d training signals has %d edges%s.",
        signals.count(),
        manifold.edges(),
        manifold.edges() == 0 ? Message.of(", so {beta} has no effect") : "");
    return new ManifoldCoding(manifold, settings);
  }

  /** Takes the partitions that it was created for. */
  @Override
  public Partitions<SparseColumns> code(
      Partitions<Block> blocks, Shared<Coder> coder, Scope scope) {
    if (blocks.count() != manifold.links().count()) {
      throw new IllegalArgumentException(
          "These are not the partitions that the graph was built on.");
    }
    if (settings.is(PaperSettings.UPDATE, "exact")) {
      return ExactUpdate.code(blocks, coder, manifold, settings);
    }
    double beta = settings.get(LearningSettings.BETA);
    int colours = beta <= WEAK ? 1 : COLOURS;
    int sweeps =
        settings.getOr(PaperSettings.MANIFOLD_SWEEPS, beta <= WEAK ? 1 : beta <= MODERATE ? 2 : 4);
    ManifoldSweep sweep =
        new ManifoldSweep(
            coder, manifold.offsets(), beta, settings.get(LearningSettings.SPARSITY), colours);
    Partitions<ManifoldSweep.State> states =
        blocks
            .zip(manifold.links(), Linked::new)
            .map((partition, own) -> sweep.start(partition, own.block(), own.links()));
    for (int step = 0; step < sweeps * colours; step++) {
      int colour = step % colours;
      states = scope.cache(states);
      Partitions<Mail> mail =
          states.zip(
              states.exchange(blocks.count(), (partition, state) -> sweep.send(colour, state)),
              Mail::new);
      states =
          blocks.zip(
              mail, (block, own) -> sweep.improve(colour, block, own.state(), own.letters()));
    }
    return states.map((partition, state) -> state.codes());
  }

  private record Linked(Block block, SparseColumns links) {}

  private record Mail(ManifoldSweep.State state, List<ManifoldSweep.Letter> letters) {}

  /**
   * The step on a graph that is learned from the present codes, on one executor. The ratio applies
   * to the codes of signals of mean length 1, whose distances are like those between rows of D.
   *
   * @param blocks all training signals
   * @param scope owns the new graph; this step's graph and the coder must last as long
   */
  public ManifoldCoding relearned(Partitions<Block> blocks, Shared<Coder> coder, Scope scope) {
    double ratio = settings.getOr(LearningSettings.RELEARN_RATIO, Double.NaN);
    try (Scope coding = new Scope()) {
      Partitions<Graph> learned =
          Manifold.together(code(blocks, coder, coding))
              .zip(
                  manifold.whole(),
                  (codes, start) ->
                      LaplacianLearner.learn(
                          Manifold.join(codes), start, ratio / coder.get().atoms().rows()));
      return new ManifoldCoding(manifold.with(learned, scope), settings);
    }
  }

  Manifold manifold() {
    return manifold;
  }
}
