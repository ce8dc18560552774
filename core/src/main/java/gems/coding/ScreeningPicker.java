package gems.coding;

import gems.coding.Products.Row;
import gems.linalg.Screen;

/**
 * Picks what {@link FloatPicker} picks, from half the memory: it follows every atom roughly, on a
 * {@link Screen}, and works out exactly only those that could be the best.
 *
 * <p>Let δ be the packing error, L the support's Cholesky factor, W its inverse, g the signal's
 * components and x = Wᵀg its coefficients. Errors f in the packed Gram rows and e in the packed
 * directions change an atom's components by Δ = W(f + diag L·e). So its correlation is off by at
 * most δ·Σ|xⱼ|(1 + Lⱼⱼ), and its squared length by at most 2‖Δ‖ + ‖Δ‖². No atom is passed over
 * unless it loses even with both errors in its favour.
 */
final class ScreeningPicker implements Picker {
  /** Looks at single atoms, per step on average, beyond which floats would have been faster. */
  private static final int LOOKS_PER_STEP = 3;

  private static final int SPARE_LOOKS = 24;

  /** A larger error in a component could overflow its 16 bits. */
  private static final double MOST_ERROR = 0.02;

  /** An atom with less of its squared length outside the span counts as inside. */
  private static final double INSIDE = 1e-10;

  private final SparseProducts products;
  private final Screen screen;
  private final boolean recursive;
  private final float[] lengths;
  private final float[] weights;
  private final PickedAtoms picked;
  private final double[] pivots;
  private final double[] components;
  private final double[] coefficients;
  private final double[][] inverse;
  private final float[] spare;
  private double[] trial;
  private double[] bestFactor;
  private double bestCorrelation;
  private Row correlations = new Row(new float[0], 0);
  private double shift = Double.NaN;
  private double squaredError;
  private int looksLeft;

  ScreeningPicker(SparseProducts products, Pursuit pursuit, int sparsity) {
    this.products = products;
    screen = Screen.of(products.padded, sparsity - 1);
    recursive = pursuit == Pursuit.ORMP;
    lengths = new float[products.padded];
    spare = new float[products.padded];
    picked = new PickedAtoms(products.atoms, products.mostEntries, products.kernels);
    weights = new float[sparsity];
    pivots = new double[sparsity];
    components = new double[sparsity];
    coefficients = new double[sparsity];
    inverse = new double[sparsity][sparsity];
    trial = new double[sparsity];
    bestFactor = new double[sparsity];
  }

  @Override
  public int first(Row correlations, double shift) {
    if (shift != this.shift) {
      for (int k = 0; k < lengths.length; k++) {
        double length = k < products.atoms.columns() ? products.diagonal[k] + shift : 0;
        lengths[k] = length > 0 ? (float) length : Float.POSITIVE_INFINITY;
      }
      this.shift = shift;
    }
    this.correlations = correlations;
    squaredError = 0;
    picked.clear();
    looksLeft = SPARE_LOOKS;
    screen.begin(correlations.values(), correlations.from(), lengths);
    return best(0);
  }

  @Override
  public double describe(int atom, int step, double[] factor) {
    System.arraycopy(bestFactor, 0, factor, 0, step);
    return bestCorrelation;
  }

  @Override
  public int next(int atom, int step, Support support) {
    picked.add(atom);
    pivots[step] = 1 / support.inversePivot(step);
    components[step] = support.component(step);
    coefficients[step] = 0;
    double[] row = extendInverse(step);
    double componentError = 0;
    double correlationError = 0;
    for (int j = 0; j <= step; j++) {
      coefficients[j] += components[step] * row[j];
      componentError += Math.abs(row[j]) * (1 + pivots[j]);
      correlationError += Math.abs(coefficients[j]) * (1 + pivots[j]);
    }
    componentError *= Screen.PACKING_ERROR;
    if (componentError > MOST_ERROR) {
      return UNSURE;
    }
    squaredError += componentError * componentError;
    support.lastDirection(weights);
    screen.exclude(atom);
    Row packed = products.packedRow(atom, screen, spare);
    screen.advance(
        packed.values(),
        packed.from(),
        weights,
        step,
        (float) components[step],
        recursive ? 1 : 0,
        (float) (Screen.PACKING_ERROR * correlationError),
        recursive ? (float) (2 * Math.sqrt(squaredError) + squaredError) : 0);
    return best(step + 1);
  }

  /** Works out the last pick's row of W. */
  private double[] extendInverse(int step) {
    double[] row = inverse[step];
    double scale = 1 / pivots[step];
    for (int i = 0; i < step; i++) {
      double weight = -bestFactor[i] * scale;
      double[] earlier = inverse[i];
      row[i] = 0;
      for (int j = 0; j <= i; j++) {
        row[j] += weight * earlier[j];
      }
    }
    row[step] = scale;
    return row;
  }

  /** Looks at the atoms in the screen's order until none that is left could win. */
  private int best(int step) {
    looksLeft += LOOKS_PER_STEP;
    int best = UNSURE;
    double top = Float.MIN_NORMAL;
    for (int atom = screen.next(top); atom >= 0; atom = screen.next(top)) {
      if (looksLeft-- == 0) {
        return UNSURE;
      }
      picked.meet(atom);
      double length = products.diagonal[atom] + shift;
      double outside = length;
      double correlation = correlations.values()[correlations.from() + atom];
      for (int i = 0; i < step; i++) {
        double[] row = inverse[i];
        double along = 0;
        for (int j = 0; j <= i; j++) {
          along += row[j] * picked.overlap(j);
        }
        trial[i] = along;
        outside -= along * along;
        correlation -= along * components[i];
      }
      double score =
          correlation * correlation / ((recursive ? outside : length) + FloatPicker.FLOOR * length);
      if (outside <= INSIDE * length) {
        screen.exclude(atom);
      } else if (score > top || (score == top && atom < best)) {
        top = score;
        best = atom;
        bestCorrelation = correlation;
        double[] free = bestFactor;
        bestFactor = trial;
        trial = free;
      }
    }
    return best;
  }
}
