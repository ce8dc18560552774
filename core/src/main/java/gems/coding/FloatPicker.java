package gems.coding;

import static gems.linalg.Kernels.ORIGIN;
import static gems.linalg.Kernels.TILE;

import gems.coding.Products.Row;
import gems.linalg.Prefetcher;
import gems.linalg.Workspace;
import java.util.Arrays;

/**
 * Picks by following every atom in floats.
 *
 * <p>Each pick adds an orthonormal direction q to the span of the support. Every atom's component
 * along it, u = Aᵀq, follows from the pick's Gram row and the earlier directions; the correlations
 * with the residual and the atoms' lengths outside the span follow from u. A signal costs about
 * K·T²/2 multiply-adds and K·T floats, laid out as {@link gems.linalg.Kernels} says.
 */
final class FloatPicker implements Picker {
  /** Added to each squared length, as a share, so that rounding does not take it to zero. */
  static final double FLOOR = 4e-6;

  /** Room for more directions is made on demand: with an error target few signals need it. */
  private static final int FIRST_DIRECTIONS = 32;

  /** From this many atoms on, the Gram matrix does not fit a core's own cache. */
  private static final int FETCHED_FROM = 1024;

  private static final Workspace STATES = new Workspace();

  private final Products products;
  private final boolean recursive;
  private final int sparsity;
  private final int stride;
  private final float[] lengths;
  private final float[] weights;
  private final Prefetcher prefetcher = new Prefetcher();
  private double shift = Double.NaN;
  private float[] state;

  FloatPicker(Products products, Pursuit pursuit, int sparsity) {
    this.products = products;
    this.recursive = pursuit == Pursuit.ORMP;
    this.sparsity = sparsity;
    // The gap keeps the rows from competing for the same cache sets.
    stride = products.padded + TILE;
    lengths = new float[products.padded];
    weights = new float[sparsity];
    state = STATES.floats(stateLength(FIRST_DIRECTIONS));
  }

  private int stateLength(int directions) {
    return ORIGIN + Math.multiplyExact(Math.min(sparsity, directions) + 1, stride);
  }

  @Override
  public int first(Row correlations, double shift) {
    if (shift != this.shift) {
      for (int k = 0; k < lengths.length; k++) {
        lengths[k] = (float) ((products.diagonal[k] + shift) * (1 + FLOOR)) + Float.MIN_NORMAL;
      }
      this.shift = shift;
    }
    System.arraycopy(correlations.values(), correlations.from(), state, ORIGIN, lengths.length);
    System.arraycopy(lengths, 0, state, ORIGIN + stride, lengths.length);
    return products.kernels.project(ORIGIN, 0, 0, state, stride, lengths.length);
  }

  @Override
  public double describe(int atom, int step, double[] factor) {
    for (int i = 0; i < step; i++) {
      factor[i] = state[ORIGIN + atom + (2 + i) * stride];
    }
    return state[ORIGIN + atom];
  }

  @Override
  public int next(int atom, int step, Support support) {
    int at = ORIGIN + (2 + step) * stride;
    if (at + stride > state.length) {
      state = Arrays.copyOf(state, stateLength(2 * step));
    }
    Row row = products.row(atom, state, at);
    if (lengths.length >= FETCHED_FROM) {
      prefetcher.fetch(row.values(), row.from(), lengths.length);
    }
    if (row.values() != state && shift != 0) {
      System.arraycopy(row.values(), row.from(), state, at, lengths.length);
      row = new Row(state, at);
    }
    if (shift != 0) {
      state[at + atom] += (float) shift;
    }
    support.lastDirection(weights);
    products.kernels.addDirection(
        row.values(), row.from(), weights, step, state, stride, lengths.length);
    return products.kernels.project(
        at, (float) support.component(step), recursive ? 1 : 0, state, stride, lengths.length);
  }
}
