package gems.learn.polynomial;

import gems.linalg.Cholesky;
import gems.linalg.Dense;
import gems.linalg.SparseVector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Minimises ½xᵀHx − cᵀx over a few unknowns, subject to many bounds on linear forms, by a
 * primal-dual interior-point method. A step costs O(unknowns³) and, for each bound, the square of
 * its entries. H must be positive semi-definite and of order one, and the bounds must be feasible.
 */
final class QuadraticProgram {
  private static final int MAX_STEPS = 200;
  private static final double TOLERANCE = 1e-9;
  private static final double CENTRING = 0.2;
  private static final double TO_BOUNDARY = 0.99;

  private final double[] hessian;
  private final double[] linear;
  private final List<SparseVector> forms = new ArrayList<>();
  private final List<Double> limits = new ArrayList<>();

  QuadraticProgram(double[] hessian, double[] linear) {
    this.hessian = hessian;
    this.linear = linear;
  }

  /** Requires form·x ≤ most. */
  void atMost(SparseVector form, double most) {
    forms.add(form);
    limits.add(most);
  }

  /** Requires least ≤ form·x ≤ most. */
  void between(double least, SparseVector form, double most) {
    atMost(form, most);
    atMost(form.times(-1), -least);
  }

  double[] solve() {
    int size = linear.length;
    int count = forms.size();
    double[] x = new double[size];
    double[] slacks = new double[count];
    double[] prices = new double[count];
    Arrays.fill(slacks, 1);
    Arrays.fill(prices, 1.0 / count);
    // Each step shrinks the residuals of the linear equations by the same share.
    double infeasibility = 1;
    for (int step = 0; step < MAX_STEPS; step++) {
      double gap = Dense.dot(slacks, prices);
      if (gap < TOLERANCE && infeasibility < TOLERANCE) {
        break;
      }
      infeasibility *= 1 - advance(x, slacks, prices, CENTRING * gap / count);
    }
    return x;
  }

  /** Takes a Newton step towards slack × price = {@code barrier}, and returns its length. */
  private double advance(double[] x, double[] slacks, double[] prices, double barrier) {
    int size = x.length;
    double[] matrix = hessian.clone();
    double[] right = linear.clone();
    for (int i = 0; i < matrix.length; i++) {
      right[i / size] -= hessian[i] * x[i % size];
    }
    double[] room = new double[slacks.length];
    for (int i = 0; i < slacks.length; i++) {
      SparseVector form = forms.get(i);
      room[i] = limits.get(i) - form.dot(x);
      double stiffness = prices[i] / slacks[i];
      double push = prices[i] + barrier / slacks[i] - stiffness * room[i];
      for (int p = 0; p < form.entries(); p++) {
        right[form.indices()[p]] -= push * form.values()[p];
        double factor = stiffness * form.values()[p];
        for (int q = 0; q <= p; q++) {
          matrix[form.indices()[p] * size + form.indices()[q]] += factor * form.values()[q];
        }
      }
    }
    for (int i = 0; i < size; i++) {
      // Stiffness grows without limit at an active bound, and would round the matrix to indefinite.
      matrix[i * size + i] *= 1 + 1e-12;
    }
    double[] move = Cholesky.of(matrix, size).solve(right);
    double[] slackMoves = new double[slacks.length];
    double[] priceMoves = new double[slacks.length];
    double steepest = TO_BOUNDARY;
    for (int i = 0; i < slacks.length; i++) {
      slackMoves[i] = room[i] - forms.get(i).dot(move) - slacks[i];
      priceMoves[i] = (barrier - prices[i] * slackMoves[i]) / slacks[i] - prices[i];
      steepest =
          Math.max(steepest, Math.max(-slackMoves[i] / slacks[i], -priceMoves[i] / prices[i]));
    }
    double length = TO_BOUNDARY / steepest;
    Dense.axpy(length, move, x);
    Dense.axpy(length, slackMoves, slacks);
    Dense.axpy(length, priceMoves, prices);
    return length;
  }
}
