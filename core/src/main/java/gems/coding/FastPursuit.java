package gems.coding;

import static gems.linalg.Kernels.ORIGIN;
import static gems.linalg.Kernels.TILE;

import gems.coding.Products.Row;
import gems.linalg.SparseColumns;
import gems.linalg.SparseVector;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One thread's greedy pursuit in floats, from correlations and rows of the Gram matrix.
 *
 * <p>Each pick adds an orthonormal direction q to the span of the support. Every atom's component
 * along it, u = Aᵀq, follows from the pick's Gram row and the earlier directions; the correlations
 * with the residual and the atoms' lengths outside the span follow from u. A signal costs about
 * K·T²/2 multiply-adds and K·T floats, laid out as {@link gems.linalg.Kernels} says.
 *
 * <p>Floats cannot resolve an atom that is almost in the span, or a residual that is almost zero.
 * The pursuit then gives up, and {@link PrecisePursuit} codes the signal.
 */
final class FastPursuit {
  /** Added to each squared length, as a share, so that rounding does not take it to zero. */
  private static final double FLOOR = 4e-6;

  /** The least share of a pick's squared length that must lie outside the span. */
  private static final double LEAST_PIVOT = 1e-4;

  /** The share of the signal's energy to which the residual's energy is known. */
  private static final double RESOLUTION = 1e-5;

  /** A residual with a smaller share of the energy is the rounding of the coefficients. */
  private static final double EXACT = 1e-11;

  /** The least share of the explained energy that a pick must add. */
  private static final double LEAST_GAIN = 1e-9;

  /** The squared rounding error of a Gram entry, over the share by which the error may grow. */
  private static final double DOUBT = 1e-14 / 1e-4;

  /** Energies outside this range, or its inverse, could overflow or vanish when squared. */
  private static final double RANGE = 1e20;

  /** Room for more directions is made on demand: with an error target few signals need it. */
  private static final int FIRST_DIRECTIONS = 32;

  /** From this many atoms on, Gram rows come from main memory, and a plain copy streams fastest. */
  private static final int COPIED_FROM = 4096;

  private final Products products;
  private final boolean recursive;
  private final int sparsity;
  private final int stride;
  private final Support support = new Support();
  private final float[] lengths;

  private final float[] weights;
  private double lengthsShift = Double.NaN;
  private float[] state;

  FastPursuit(Products products, Pursuit pursuit, int sparsity) {
    this.products = products;
    this.recursive = pursuit == Pursuit.ORMP;
    this.sparsity = sparsity;
    // The gap keeps the rows from competing for the same cache sets.
    stride = products.padded + TILE;
    lengths = new float[products.padded];
    weights = new float[sparsity];
    state =
        new float[ORIGIN + Math.multiplyExact(Math.min(sparsity, FIRST_DIRECTIONS) + 1, stride)];
  }

  /**
   * Codes a signal over the Gram matrix plus {@code shift} times the identity.
   *
   * @param energy the signal's squared length, or NaN if it is not known
   * @return null if floats are not enough
   */
  @Nullable SparseVector code(Row correlations, double shift, double energy, double target) {
    support.clear();
    if (energy > RANGE || energy < 1 / RANGE) {
      return null;
    }
    setLengths(shift);
    System.arraycopy(correlations.values(), correlations.from(), state, ORIGIN, lengths.length);
    System.arraycopy(lengths, 0, state, ORIGIN + stride, lengths.length);
    int atom = products.kernels.project(ORIGIN, 0, 0, state, stride, lengths.length);
    double leastPivot = 1;
    for (int step = 0; ; step++) {
      double margin = energy - support.explained() - target;
      if (Math.abs(margin) <= RESOLUTION * energy) {
        return null;
      }
      if (margin < 0 || step == sparsity) {
        break;
      }
      int at = ORIGIN + atom;
      double[] factor = support.nextRow();
      double length = products.diagonal[atom] + shift;
      double outside = length;
      for (int i = 0; i < step; i++) {
        factor[i] = state[at + (2 + i) * stride];
        outside -= factor[i] * factor[i];
      }
      double inverse = 1 / Math.sqrt(outside);
      double component = state[at] * inverse;
      if (!(outside > LEAST_PIVOT * length
          && component * component > LEAST_GAIN * support.explained())) {
        return null;
      }
      leastPivot = Math.min(leastPivot, outside / length);
      support.add(atom, inverse, component);
      if (step + 1 < sparsity && !(support.explained() >= energy - target - RESOLUTION * energy)) {
        for (int i = 0; i < step; i++) {
          weights[i] = (float) (-factor[i] * inverse);
        }
        weights[step] = (float) inverse;
        atom = advance(atom, shift, step, (float) component);
      }
    }
    double doubt = DOUBT * support.solve(products.diagonal) / leastPivot;
    return doubt > energy - support.explained() ? null : support.code();
  }

  /**
   * After {@link #code} gave up: the code so far, if its explicit residual shows that it fits the
   * signal to rounding. This spares the doubles wherever a signal is itself an atom.
   */
  @Nullable SparseVector exactFit(float[] signals, int from) {
    SparseColumns atoms = products.atoms;
    double noise = EXACT * support.explained();
    support.solve(products.diagonal);
    support.prune(products.diagonal, noise);
    SparseVector code = support.code();
    float[] residual = Arrays.copyOfRange(signals, from, from + atoms.rows());
    for (int e = 0; e < code.entries(); e++) {
      atoms.addColumn(code.indices()[e], (float) -code.values()[e], residual, 0);
    }
    return products.kernels.dot(residual, 0, residual, 0, residual.length) < noise ? code : null;
  }

  private int advance(int atom, double shift, int step, float component) {
    int at = ORIGIN + (2 + step) * stride;
    if (at + stride > state.length) {
      state =
          Arrays.copyOf(
              state, ORIGIN + Math.multiplyExact(Math.min(sparsity, 2 * step) + 1, stride));
    }
    Row row = products.row(atom, state, at);
    if (row.values() != state && (shift != 0 || lengths.length >= COPIED_FROM)) {
      System.arraycopy(row.values(), row.from(), state, at, lengths.length);
      row = new Row(state, at);
    }
    if (shift != 0) {
      state[at + atom] += (float) shift;
    }
    products.kernels.addDirection(
        row.values(), row.from(), weights, step, state, stride, lengths.length);
    return products.kernels.project(
        at, component, recursive ? 1 : 0, state, stride, lengths.length);
  }

  private void setLengths(double shift) {
    if (shift != lengthsShift) {
      for (int k = 0; k < lengths.length; k++) {
        lengths[k] = (float) ((products.diagonal[k] + shift) * (1 + FLOOR)) + Float.MIN_NORMAL;
      }
      lengthsShift = shift;
    }
  }
}
