package gems.tasks;

import gems.coding.Coder;
import gems.data.BadInputException;
import gems.data.Signals;
import gems.linalg.SparseColumns;
import gems.model.Model;
import gems.model.Scaling;
import java.io.Serializable;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import org.jspecify.annotations.Nullable;

/**
 * Sparse approximation in the user's units: y ≈ mean + D·x. Safe for several threads.
 *
 * <p>Cells that are missing, or not {@linkplain TrustedCells trusted}, are first filled with the
 * model's best estimate.
 */
public final class Approximator implements Serializable {
  private static final long serialVersionUID = 1L;

  /** With an error target and no T, a pursuit of global atoms still ends after this many. */
  private static final int MOST_ATOMS_FOR_TARGET = 512;

  private final Model model;
  private final Coder coder;
  private final Inpainter inpainter;
  private final TrustedCells trusted;

  /** Cheap: tables are built at first use. */
  public Approximator(Model model) {
    this.model = model;
    coder = model.newCoder();
    inpainter = new Inpainter(model);
    trusted = new TrustedCells(model);
  }

  /** The signals with only those cells that an approximation goes by, and is measured on. */
  public Signals trusted(Signals signals) {
    return trusted.of(signals);
  }

  /**
   * The most atoms per signal for a request, checked.
   *
   * @param asked null for the model's own T, or for as many as an error target needs
   */
  public int sparsity(@Nullable Integer asked, double maxError) {
    int atoms = model.atoms().columns();
    if (!(maxError >= 0) || Double.isInfinite(maxError)) {
      throw BadInputException.of("{max-error} must be a number of at least 0, not %s.", maxError);
    }
    if (asked == null) {
      int most = model.settings().isLocal() ? atoms : Math.min(MOST_ATOMS_FOR_TARGET, atoms);
      return maxError > 0 ? Math.min(most, model.nodes().size()) : model.sparsity();
    }
    if (asked < 1 || asked > atoms) {
      throw BadInputException.of(
          "{sparsity} %d must be from 1 to the model's %d atoms.", asked, atoms);
    }
    return asked;
  }

  /**
   * The codes, a column a signal.
   *
   * @param maxError a signal's pursuit stops once its RMSE is at most this; 0 for no target
   */
  public SparseColumns encode(Signals signals, int sparsity, double maxError) {
    SparseColumns codes = code(coefficients(trusted(signals)), sparsity, maxError);
    float[] values = codes.values().clone();
    for (int i = 0; i < values.length; i++) {
      values[i] = (float) (values[i] * model.scaling().scale());
    }
    return new SparseColumns(codes.rows(), codes.starts(), codes.indices(), values);
  }

  /** The signals that codes stand for. */
  public Signals decode(SparseColumns codes) {
    return new Scaling(model.scaling().mean(), 1).undo(atNodes(codes));
  }

  /**
   * The approximation with at most {@code sparsity} atoms, as for {@link #encode}. A node that the
   * model never saw keeps its values.
   */
  public Signals reconstruct(Signals signals, int sparsity, double maxError) {
    SparseColumns codes = code(coefficients(trusted(signals)), sparsity, maxError);
    return trusted.passThrough(signals, model.scaling().undo(atNodes(codes)));
  }

  /** The errors at several sparsities, over the cells that are trusted. */
  public Errors errors(Signals given, int[] sparsities) {
    Signals signals = trusted(given);
    float[] coefficients = coefficients(signals);
    double[] values = signals.values();
    double[] squared = new double[sparsities.length];
    for (int i = 0; i < squared.length; i++) {
      double[] fitted =
          model.scaling().undo(atNodes(code(coefficients, sparsities[i], 0))).values();
      for (int cell = 0; cell < values.length; cell++) {
        double error = values[cell] - fitted[cell];
        squared[i] += Double.isNaN(values[cell]) ? 0 : error * error;
      }
    }
    DoubleSummaryStatistics seen =
        Arrays.stream(values)
            .filter(value -> !Double.isNaN(value))
            .map(value -> value * value)
            .summaryStatistics();
    return new Errors(signals.count(), seen.getCount(), seen.getSum(), squared);
  }

  private float[] coefficients(Signals signals) {
    return model.basis().forSignals().analyse(model.scaling().apply(inpainter.inpaint(signals)));
  }

  private SparseColumns code(float[] coefficients, int sparsity, double maxError) {
    double scaled = maxError / model.scaling().scale();
    return coder.code(coefficients, sparsity, scaled * scaled * model.nodes().size());
  }

  private float[] atNodes(SparseColumns codes) {
    return model.basis().combine(model.atoms(), codes);
  }
}
