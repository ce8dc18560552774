package gems.ml;

import gems.data.Signals;
import gems.graph.NodeMatch;
import gems.linalg.SparseColumns;
import gems.linalg.SparseVector;
import gems.model.Model;
import gems.tasks.Approximator;
import gems.tasks.Calibration;
import gems.tasks.Scorer;
import java.io.Serializable;
import java.util.Objects;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.jspecify.annotations.Nullable;

/** Applies a model to one vector at a time. An executor's threads share one, and so its tables. */
final class RowCoder implements Serializable {
  private static final long serialVersionUID = 1L;

  private final Approximator approximator;
  private final @Nullable Scorer scorer;
  private final NodeMatch toModel;
  private final NodeMatch toColumn;
  private final String column;
  private final int sparsity;
  private final double maxError;

  /** A null sparsity is the model's own, or as much as the error target needs. */
  RowCoder(
      Model model, NodeMatch toModel, String column, @Nullable Integer sparsity, double maxError) {
    approximator = new Approximator(model);
    scorer = Calibration.covers(model) ? new Scorer(model) : null;
    this.toModel = toModel;
    toColumn = toModel.inverse();
    this.column = column;
    this.sparsity = approximator.sparsity(sparsity, maxError);
    this.maxError = maxError;
  }

  Vector code(Vector signal) {
    SparseColumns codes = approximator.encode(signals(signal), sparsity, maxError);
    SparseVector code = codes.column(0);
    return Vectors.sparse(codes.rows(), code.indices(), code.values());
  }

  Vector reconstruct(Vector signal) {
    double[] fitted =
        toColumn.rearrange(approximator.reconstruct(signals(signal), sparsity, maxError)).values();
    toColumn.lacking().forEach(entry -> fitted[entry] = signal.apply(entry));
    return Vectors.dense(fitted);
  }

  double score(Vector signal) {
    return Objects.requireNonNull(scorer).score(signals(signal)).get(0).value();
  }

  private Signals signals(Vector signal) {
    int size = toModel.present();
    return toModel.rearrange(new Signals(size, VectorColumn.values(signal, size, column).clone()));
  }
}
