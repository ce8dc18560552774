package gems.learn;

import gems.basis.Basis;
import gems.basis.IdentityBasis;
import gems.coding.Coder;
import gems.data.Background;
import gems.data.Block;
import gems.data.Dataset;
import gems.data.Partitions;
import gems.data.Scope;
import gems.data.Seeds;
import gems.data.Shared;
import gems.linalg.SparseColumns;
import gems.model.Iteration;
import gems.model.Model;
import gems.settings.LearningSettings;
import gems.settings.Settings;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A stretch of the loop with one graph and one basis: the signals as cached coefficients, and the
 * two halves of an iteration. It depends on the model alone, so a resumed run builds the same one.
 */
final class Stage implements AutoCloseable {
  private final Scope scope = new Scope();

  private final Model model;
  private final Dataset fit;
  private final Shared<Basis> basis;
  private final @Nullable HeldOut heldOut;
  private final @Nullable Dataset heldOutCoefficients;
  private final DictionaryUpdate update;
  private final CodingStep coding;
  private final @Nullable Variations variations;

  Stage(Problem problem, Method method, Model model) {
    this.model = model;
    basis = scope.share(problem.fit().blocks(), model.basis().forSignals());
    fit = inBasis(problem.fit(), basis);
    heldOut = problem.heldOut();
    heldOutCoefficients = heldOut == null ? null : inBasis(heldOut.filled(), basis);
    Method.Steps steps = method.steps(model, fit, scope);
    coding = steps.coding();
    update = steps.update();
    int copies = model.settings().getOr(LearningSettings.VARIATIONS, 0);
    variations =
        copies == 0
            ? null
            : new Variations(
                fit, model.basis(), copies, model.settings().get(LearningSettings.SEED), scope);
  }

  private Dataset inBasis(Dataset atNodes, Shared<Basis> shared) {
    Partitions<Block> blocks = atNodes.blocks();
    return atNodes.withBlocks(
        scope.cache(
            shared.get() instanceof IdentityBasis
                ? blocks
                : blocks.map(
                    (partition, block) -> block.withValues(shared.get().analyse(block.values())))));
  }

  /** The model with first atoms drawn for its empty columns, or for all if it has no columns. */
  Model withAllAtoms(Model current) {
    SparseColumns atoms = current.atoms();
    if (atoms.columns() == 0) {
      return current.withAtoms(update.initial(fit));
    }
    if (IntStream.range(0, atoms.columns()).allMatch(atom -> atoms.entries(atom) > 0)) {
      return current;
    }
    SparseColumns drawn = update.initial(fit);
    return current.withAtoms(
        SparseColumns.of(
            atoms.rows(),
            IntStream.range(0, atoms.columns())
                .mapToObj(atom -> (atoms.entries(atom) > 0 ? atoms : drawn).column(atom))
                .toList()));
  }

  /** Codes the signals, updates the atoms, and adds the errors of the old ones to the history. */
  Model iterate(Model current) {

    int number = current.history().size() + 1;
    try (Scope iteration = new Scope()) {
      Shared<Coder> coder = iteration.share(fit.blocks(), current.newCoder());
      try (Background<Double> unseen = new Background<>(() -> heldOutError(coder))) {
        double realError = variations != null ? error(fit, coder) : Double.NaN;
        Partitions<Block> blocks =
            variations != null
                ? iteration.cache(variations.draw(number, realError / model.scaling().scale()))
                : batch(number, iteration);
        DictionaryUpdate.Outcome outcome =
            update.update(blocks, coding.code(blocks, coder, iteration), coder, iteration);
        double error =
            variations != null ? realError : model.rmse(outcome.squaredError(), outcome.signals());
        return current
            .withAtoms(outcome.atoms())
            .withIteration(new Iteration(number, error, unseen.get(), ""));
      }
    }
  }

  /** The RMSE of a model on the held-out signals; NaN if there are none. */
  double heldOutError(Model current) {
    try (Shared<Coder> coder = fit.blocks().share(current.newCoder())) {
      return heldOutError(coder);
    }
  }

  private double heldOutError(Shared<Coder> coder) {
    return heldOut == null || heldOutCoefficients == null
        ? Double.NaN
        : heldOut.error(model, heldOutCoefficients.blocks(), basis, coder, model.sparsity());
  }

  private double error(Dataset coefficients, Shared<Coder> coder) {
    return model.rmse(
        Coder.squaredError(coefficients.blocks(), coder, model.sparsity()), coefficients.count());
  }

  /** The signals of one iteration: a random batch, or all of them, as always in the last one. */
  private Partitions<Block> batch(int number, Scope iteration) {
    Settings settings = model.settings();
    double share = (double) settings.get(LearningSettings.BATCH) / fit.count();
    if (share == 0 || share >= 1 || number == settings.getOr(LearningSettings.ITERATIONS, 0)) {
      return fit.blocks();
    }
    long seed = Seeds.mix(settings.get(LearningSettings.SEED)) + number;
    return iteration.cache(
        fit.blocks()
            .map(
                (partition, block) ->
                    block.filter(id -> Seeds.uniform(seed, "batch", id) < share)));
  }

  @Override
  public void close() {
    scope.close();
  }
}
