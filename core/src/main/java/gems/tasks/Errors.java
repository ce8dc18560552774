package gems.tasks;

import java.io.Serializable;
import java.util.Arrays;

/**
 * Approximation errors, summed over the cells that are not missing.
 *
 * @param energy the sum of the squared values
 * @param squared the sum of the squared errors, for each sparsity
 */
public record Errors(long signals, long cells, double energy, double[] squared)
    implements Serializable {
  /** The errors of both sets of signals. */
  public Errors merge(Errors other) {
    double[] sums = new double[squared.length];
    Arrays.setAll(sums, i -> squared[i] + other.squared[i]);
    return new Errors(signals + other.signals, cells + other.cells, energy + other.energy, sums);
  }

  /** The root mean square error at one of the sparsities. */
  public double rmse(int position) {
    return Math.sqrt(squared[position] / cells);
  }

  /** The error's length as a share of the signals' length; 0 if they are all zero. */
  public double relative(int position) {
    return energy > 0 ? Math.sqrt(squared[position] / energy) : 0;
  }
}
