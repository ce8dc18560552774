package gems.coding;

import gems.coding.Products.Row;
import gems.linalg.SparseColumns;
import gems.linalg.SparseVector;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One thread's greedy pursuit in floats, from correlations and rows of the Gram matrix.
 *
 * <p>A {@link Picker} names the atoms. Where a {@link ScreeningPicker} suits, it goes first, and a
 * signal that it is unsure of starts again with a {@link FloatPicker}. On very smooth data that is
 * most signals, so after each such one the screen rests for twice as many as before.
 *
 * <p>Floats cannot resolve an atom that is almost in the span, or a residual that is almost zero.
 * The pursuit then gives up, and {@link PrecisePursuit} codes the signal.
 */
final class FastPursuit {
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

  private final Products products;
  private final Pursuit pursuit;
  private final int sparsity;
  private final Support support = new Support();
  private final @Nullable Picker screening;
  private @Nullable Picker floats;

  /** The signals that the screen still sits out, and those that it will after its next failure. */
  private int resting;

  private int nextRest;

  FastPursuit(Products products, Pursuit pursuit, int sparsity, @Nullable Picker screening) {
    this.products = products;
    this.pursuit = pursuit;
    this.sparsity = sparsity;
    this.screening = screening;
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
    Outcome outcome = Outcome.UNSURE;
    if (resting > 0) {
      resting--;
    } else if (screening != null) {
      outcome = pursue(screening, correlations, shift, energy, target);
      resting = outcome == Outcome.UNSURE ? nextRest : 0;
      nextRest = outcome == Outcome.UNSURE ? 2 * nextRest + 1 : nextRest / 2;
    }
    if (outcome == Outcome.UNSURE) {
      if (floats == null) {
        floats = new FloatPicker(products, pursuit, sparsity);
      }
      support.clear();
      outcome = pursue(floats, correlations, shift, energy, target);
    }
    return outcome == Outcome.SOLVED ? support.code() : null;
  }

  private enum Outcome {
    SOLVED,
    UNSURE,
    NEEDS_DOUBLES
  }

  private Outcome pursue(
      Picker picker, Row correlations, double shift, double energy, double target) {
    double leastPivot = 1;
    int atom = 0;
    for (int step = 0; ; step++) {
      double margin = energy - support.explained() - target;
      if (Math.abs(margin) <= RESOLUTION * energy) {
        return Outcome.NEEDS_DOUBLES;
      }
      if (margin < 0 || step == sparsity) {
        break;
      }
      atom = step == 0 ? picker.first(correlations, shift) : picker.next(atom, step - 1, support);
      if (atom == Picker.UNSURE) {
        return Outcome.UNSURE;
      }
      double[] factor = support.nextRow();
      double correlation = picker.describe(atom, step, factor);
      double length = products.diagonal[atom] + shift;
      double outside = length;
      for (int i = 0; i < step; i++) {
        outside -= factor[i] * factor[i];
      }
      double inverse = 1 / Math.sqrt(outside);
      double component = correlation * inverse;
      if (!(outside > LEAST_PIVOT * length
          && component * component > LEAST_GAIN * support.explained())) {
        return Outcome.NEEDS_DOUBLES;
      }
      leastPivot = Math.min(leastPivot, outside / length);
      support.add(atom, inverse, component);
    }
    double doubt = DOUBT * support.solve(products.diagonal) / leastPivot;
    return doubt > energy - support.explained() ? Outcome.NEEDS_DOUBLES : Outcome.SOLVED;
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
}
