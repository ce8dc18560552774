package gems.learn;

import gems.basis.Basis;
import gems.coding.Coder;
import gems.data.Block;
import gems.data.Dataset;
import gems.data.Partitions;
import gems.data.Scope;
import gems.data.Shared;
import gems.model.Model;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * The signals that a model is judged by, at the nodes. A signal is coded with its gaps filled, and
 * its error counts on the observed cells alone: an estimate is far easier to fit than a
 * measurement.
 *
 * @param withGaps the same signals in the same partitions, as they came; null if none has a gap
 */
public record HeldOut(Dataset filled, @Nullable Dataset withGaps) {
  /** The signals as they came. */
  public Dataset observed() {
    return withGaps != null ? withGaps : filled;
  }

  /** The RMSE of a model's approximations, in the user's units. */
  public double error(Model model, int sparsity) {
    try (Scope scope = new Scope()) {
      Shared<Basis> basis = scope.share(filled.blocks(), model.basis().forSignals());
      Partitions<Block> coefficients =
          filled
              .blocks()
              .map((partition, block) -> block.withValues(basis.get().analyse(block.values())));
      return error(
          model, coefficients, basis, scope.share(coefficients, model.newCoder()), sparsity);
    }
  }

  /** The same, given the filled signals' coefficients. Gaps cost one more transform a signal. */
  double error(
      Model model,
      Partitions<Block> coefficients,
      Shared<Basis> basis,
      Shared<Coder> coder,
      int sparsity) {
    if (withGaps == null) {
      return model.rmse(Coder.squaredError(coefficients, coder, sparsity), filled.count());
    }
    Squares total =
        coefficients
            .zip(
                withGaps.blocks(),
                (block, observed) ->
                    Squares.of(
                        basis
                            .get()
                            .synthesise(
                                coder
                                    .get()
                                    .residuals(
                                        block.values(),
                                        coder.get().code(block.values(), sparsity))),
                        observed.values()))
            .reduce(Squares::plus);
    return model.scaling().scale() * Math.sqrt(total.sum / total.cells);
  }

  private record Squares(double sum, long cells) implements Serializable {
    static Squares of(float[] residuals, float[] observed) {
      double sum = 0;
      long cells = 0;
      for (int i = 0; i < observed.length; i++) {
        if (!Float.isNaN(observed[i])) {
          sum += (double) residuals[i] * residuals[i];
          cells++;
        }
      }
      return new Squares(sum, cells);
    }

    Squares plus(Squares other) {
      return new Squares(sum + other.sum, cells + other.cells);
    }
  }
}
