package gems.coding;

import gems.linalg.SparseVector;

/**
 * The recursion of {@link FastPursuit} in doubles, for the signals that floats cannot resolve:
 * those that a few atoms fit exactly, and those whose atoms are nearly dependent.
 */
final class PrecisePursuit {
  /** An atom with a smaller share of its squared length outside the span counts as inside. */
  private static final double LEAST_PIVOT = 1e-10;

  /** A smaller share of the signal's energy is the rounding of its floats. */
  private static final double NOISE = 1e-13;

  private final Products products;
  private final boolean recursive;
  private final int sparsity;
  private final Support support = new Support();
  private final double[][] directions;

  PrecisePursuit(Products products, Pursuit pursuit, int sparsity) {
    this.products = products;
    this.recursive = pursuit == Pursuit.ORMP;
    this.sparsity = sparsity;
    directions = new double[sparsity][];
  }

  /** Codes a signal until it has explained {@code enough} energy. Overwrites the correlations. */
  SparseVector code(double[] correlations, double shift, double enough) {
    support.clear();
    double[] outside = new double[correlations.length];
    for (int k = 0; k < outside.length; k++) {
      outside[k] = products.diagonal[k] + shift;
    }
    for (int step = 0; step < sparsity && support.explained() < enough; step++) {
      int atom = best(correlations, outside, shift);
      if (atom < 0) {
        break;
      }
      double inverse = 1 / Math.sqrt(outside[atom]);
      double component = correlations[atom] * inverse;
      if (component * component <= NOISE * support.explained()) {
        break;
      }
      double[] factor = support.nextRow();
      for (int i = 0; i < step; i++) {
        factor[i] = directions[i][atom];
      }
      support.add(atom, inverse, component);
      if (step + 1 < sparsity) {
        double[] direction = unscaledDirection(atom, shift, factor, step);
        for (int k = 0; k < direction.length; k++) {
          double u = direction[k] * inverse;
          direction[k] = u;
          correlations[k] -= component * u;
          outside[k] -= u * u;
        }
        outside[atom] = 0;
      }
    }
    support.solve(products.diagonal);
    support.prune(products.diagonal, NOISE * support.explained());
    return support.code();
  }

  private int best(double[] correlations, double[] outside, double shift) {
    int best = -1;
    double top = 0;
    for (int k = 0; k < outside.length; k++) {
      double length = products.diagonal[k] + shift;
      double divisor = recursive ? outside[k] : length;
      double square = correlations[k] * correlations[k];
      if (square > top * divisor && outside[k] > LEAST_PIVOT * length && square / divisor > top) {
        top = square / divisor;
        best = k;
      }
    }
    return best;
  }

  private double[] unscaledDirection(int atom, double shift, double[] factor, int step) {
    double[] row = products.preciseRow(atom);
    if (directions[step] == null) {
      directions[step] = new double[row.length];
    }
    double[] direction = directions[step];
    System.arraycopy(row, 0, direction, 0, row.length);
    direction[atom] += shift;
    for (int i = 0; i < step; i++) {
      double[] earlier = directions[i];
      double weight = factor[i];
      for (int k = 0; k < direction.length; k++) {
        direction[k] -= weight * earlier[k];
      }
    }
    return direction;
  }
}
