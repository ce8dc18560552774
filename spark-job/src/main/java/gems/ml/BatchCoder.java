package gems.ml;

import gems.data.Signals;
import gems.linalg.SparseColumns;
import gems.model.Model;
import gems.tasks.Approximator;
import gems.tasks.Calibration;
import gems.tasks.Score;
import gems.tasks.Scorer;
import gems.tasks.TrustedCells;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * Gives a model's outputs for signals in a column's order of nodes. An executor's threads share
 * one, and so its tables.
 */
final class BatchCoder implements Serializable {
  private static final long serialVersionUID = 1L;

  /** The columns that a {@link GemsModel} adds. */
  enum Output {
    CODES,
    RECONSTRUCTION,
    SCORE
  }

  private final Approximator approximator;
  private final @Nullable Scorer scorer;
  private final TrustedCells trusted;
  private final ColumnNodes nodes;
  private final int sparsity;
  private final double maxError;

  /** A null sparsity is the model's own, or as much as the error target needs. */
  BatchCoder(Model model, ColumnNodes nodes, @Nullable Integer sparsity, double maxError) {
    approximator = new Approximator(model);
    scorer = Calibration.covers(model) ? new Scorer(model) : null;
    trusted = new TrustedCells(model);
    this.nodes = nodes;
    this.sparsity = approximator.sparsity(sparsity, maxError);
    this.maxError = maxError;
  }

  ColumnNodes nodes() {
    return nodes;
  }

  /** An output's value for each signal. */
  List<?> apply(Output output, Signals given) {
    Signals signals = nodes.toModel().rearrange(given);
    return switch (output) {
      case CODES -> {
        SparseColumns codes = approximator.encode(signals, sparsity, maxError);
        yield IntStream.range(0, codes.columns())
            .mapToObj(codes::column)
            .map(code -> Vectors.sparse(codes.rows(), code.indices(), code.values()))
            .toList();
      }
      case RECONSTRUCTION -> {
        Signals fitted = approximator.reconstruct(signals, sparsity, maxError);
        yield Arrays.stream(nodes.entries(fitted, given, value -> value).rows())
            .map(Vectors::dense)
            .toList();
      }
      case SCORE ->
          Objects.requireNonNull(scorer).score(signals, 0).stream().map(Score::value).toList();
    };
  }

  /** Whether these signals, judged together, have no wild cell. */
  boolean isTame(Signals given) {
    Signals signals = nodes.toModel().rearrange(given);
    return Arrays.equals(trusted.of(signals).values(), trusted.withoutUnseen(signals).values());
  }

  /** Whether they are so like the training signals that they have none in any company. */
  boolean isUsual(Signals given) {
    return trusted.precedent().allows(nodes.toModel().rearrange(given));
  }
}
