package gems.tasks;

import gems.basis.Basis;
import gems.basis.LocalBasis;
import gems.coding.Coder;
import gems.gaussian.FactorModel;
import gems.gaussian.FilledSample;
import gems.gaussian.LeaveOneOutErrors;
import gems.gaussian.MarkovField;
import gems.linalg.SparseColumns;
import gems.model.Model;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The raw signs that a signal is unusual.
 *
 * <p>Three views predict each cell: the factor model, the Markov field and the dictionary. Each
 * view's errors are standardised, and give two signs: their mean square, for faults that are spread
 * out, and their largest square, for faults at one node. The last sign is the size of the factors,
 * for a usual pattern at an unusual strength. Signs are logarithms.
 */
final class AnomalyStatistics implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final int VIEWS = 3;
  static final int SIGNS = 2 * VIEWS + 1;

  /**
   * The shares of the mean variance that are added to each node's, so that a quiet node raises no
   * alarm by itself. A mean over all nodes needs less of that guard than their largest does.
   */
  private static final double GUARD_IN_MEAN = 0.03;

  private static final double GUARD_IN_PEAK = 0.3;

  private final FactorModel factors;
  private final LeaveOneOutErrors surprises;
  private final Basis basis;
  private final Coder coder;
  private final int sparsity;

  /** The first of the local atoms of the finest level, which could fit any fault at one node. */
  private final int firstFine;

  /**
   * The findings for some signals.
   *
   * @param signs for each signal
   * @param errors for each view, and then for the mean as a view: observed less expected
   * @param sizes the same, standardised and squared; 0 in gaps
   */
  record Findings(double[][] signs, float[][] errors, float[][] sizes) {
    /**
     * How much each node of a signal is to blame: most where all views agree.
     *
     * @param inPattern whether the signal is a usual pattern at an unusual strength
     */
    float[] blame(int start, int size, boolean inPattern) {
      float[] blame = new float[size];
      for (int node = 0, i = start; node < size; node++, i++) {
        blame[node] =
            inPattern
                ? sizes[VIEWS][i]
                : (float) Math.cbrt((double) sizes[0][i] * sizes[1][i] * sizes[2][i]);
      }
      return blame;
    }

    /** A cell's error: the median of the views, or else its distance from the mean. */
    float deviation(int cell, boolean inPattern) {
      float[] three = {errors[0][cell], errors[1][cell], errors[2][cell]};
      Arrays.sort(three);
      return inPattern ? errors[VIEWS][cell] : three[1];
    }
  }

  AnomalyStatistics(Model model) {
    factors = FactorModel.of(model);
    surprises = new LeaveOneOutErrors(factors, MarkovField.of(model));
    basis = model.basis().forSignals();
    coder = model.newCoder();
    sparsity = model.sparsity();
    firstFine =
        model.basis() instanceof LocalBasis local
            ? local.firstAtom(local.regions().first(local.regions().levels() - 1))
            : model.atoms().columns();
  }

  Findings examine(FilledSample signals) {
    int size = signals.size();
    float[] centred = surprises.centred(signals.filled());
    float[] coefficients = basis.analyse(signals.filled());
    float[][] errors = {
      surprises.byFactors(centred),
      surprises.byMarkov(centred),
      basis.synthesise(coder.residuals(coefficients, coarse(coder.code(coefficients, sparsity)))),
      centred
    };
    float[] usual = surprises.factorVariances();
    float[][] variances = {usual, surprises.markovVariances(), usual, factors.totalVariances()};
    float[][] sizes = new float[errors.length][];
    double[][] signs = new double[signals.count()][SIGNS];
    double[] energies = surprises.factorEnergies(centred);
    for (int view = 0; view < errors.length; view++) {
      float[] variance = variances[view];
      double typical = IntStream.range(0, size).mapToDouble(node -> variance[node]).sum() / size;
      sizes[view] = new float[centred.length];
      for (int signal = 0; signal < signs.length; signal++) {
        double sum = 0;
        double peak = 0;
        int cells = 0;
        for (int node = 0, i = signal * size; node < size; node++, i++) {
          if (!Float.isNaN(signals.observed()[i])) {
            double spread = view == VIEWS ? 1 : factors.spread(node, centred[i] - errors[0][i]);
            double square = (double) errors[view][i] * errors[view][i];
            double inMean = square / (variance[node] * spread + GUARD_IN_MEAN * typical);
            double inPeak = square / (variance[node] * spread + GUARD_IN_PEAK * typical);
            sizes[view][i] = (float) Math.sqrt(inMean * inPeak);
            sum += inMean;
            peak = Math.max(peak, inPeak);
            cells++;
          }
        }
        if (view < VIEWS) {
          signs[signal][2 * view] = logarithm(sum / cells);
          signs[signal][2 * view + 1] = logarithm(peak);
        } else {
          signs[signal][2 * view] = logarithm(energies[signal]);
        }
      }
    }
    return new Findings(signs, errors, sizes);
  }

  /** The codes without the finest atoms, so that what those fit counts as an error. */
  private SparseColumns coarse(SparseColumns codes) {
    float[] values = codes.values().clone();
    for (int e = 0; e < values.length; e++) {
      values[e] = codes.indices()[e] < firstFine ? values[e] : 0;
    }
    return new SparseColumns(codes.rows(), codes.starts(), codes.indices(), values);
  }

  private static double logarithm(double value) {
    return StrictMath.log(value + 1e-6);
  }
}
