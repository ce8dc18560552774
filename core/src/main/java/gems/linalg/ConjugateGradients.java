package gems.linalg;

import java.util.Arrays;

/**
 * Solves Ax = b for a symmetric, positive definite A by preconditioned conjugate gradients. A step
 * costs one product with A and one with the preconditioner M ≈ A⁻¹, and no matrix is formed.
 *
 * @param tolerance the share of the right side that the residual may keep, in the norm √(rᵀMr)
 * @param mostSteps after which the solution so far stands
 */
public record ConjugateGradients(double tolerance, int mostSteps) {
  /** A symmetric linear map on arrays of doubles or of floats. */
  public interface Operator<V> {
    /** Overwrites {@code image} with the image of x. */
    void apply(V x, V image);
  }

  /** The preconditioner that divides by A's diagonal. */
  public static Operator<double[]> jacobi(double[] diagonal) {
    return (x, image) -> {
      for (int i = 0; i < x.length; i++) {
        image[i] = x[i] / diagonal[i];
      }
    };
  }

  /** The solution, from a start at zero. */
  public double[] solve(
      Operator<double[]> matrix, Operator<double[]> preconditioner, double[] right) {
    double[] x = new double[right.length];
    descend(new Single(), matrix, preconditioner, right, right.clone(), x);
    return x;
  }

  /** Moves x, which holds a guess, to the solution. */
  public void improve(
      Operator<double[]> matrix, Operator<double[]> preconditioner, double[] right, double[] x) {
    double[] residual = new double[x.length];
    matrix.apply(x, residual);
    Arrays.setAll(residual, i -> right[i] - residual[i]);
    descend(new Single(), matrix, preconditioner, right, residual, x);
  }

  /**
   * Adds A⁻¹r to x for {@code count} systems at once, and uses up the residuals r. Number i of
   * system s is at {@code i * count + s}. Each system stops by itself, so its result does not
   * depend on the others.
   */
  public void correct(
      Operator<float[]> matrix,
      Operator<float[]> preconditioner,
      float[] residuals,
      float[] x,
      int count) {
    descend(new Interleaved(count), matrix, preconditioner, residuals, residuals, x);
  }

  private <V> void descend(
      Layout<V> layout, Operator<V> matrix, Operator<V> preconditioner, V right, V residual, V x) {
    V direction = layout.zerosLike(x);
    V image = layout.zerosLike(x);
    preconditioner.apply(right, direction);
    double[] whole = layout.dots(right, direction);
    double[] left = whole;
    if (residual != right) {
      preconditioner.apply(residual, direction);
      left = layout.dots(residual, direction);
    }
    double[] factors = new double[left.length];
    boolean[] solved = new boolean[left.length];
    for (int step = 0; step < mostSteps; step++) {
      boolean finished = true;
      for (int s = 0; s < left.length; s++) {
        solved[s] |= !(left[s] > tolerance * tolerance * whole[s]);
        finished &= solved[s];
      }
      if (finished) {
        return;
      }
      matrix.apply(direction, image);
      double[] curvature = layout.dots(direction, image);
      for (int s = 0; s < left.length; s++) {
        solved[s] |= !(curvature[s] > 0);
        factors[s] = solved[s] ? 0 : left[s] / curvature[s];
      }
      layout.add(1, factors, direction, x);
      layout.add(-1, factors, image, residual);
      preconditioner.apply(residual, image);
      double[] before = left;
      left = layout.dots(residual, image);
      for (int s = 0; s < left.length; s++) {
        factors[s] = solved[s] ? 0 : left[s] / before[s];
      }
      layout.add(1, factors, direction, image);
      V spare = direction;
      direction = image;
      image = spare;
    }
  }

  /** How the vectors of one or more systems lie in an array. */
  private interface Layout<V> {
    V zerosLike(V x);

    /** An inner product for each system. */
    double[] dots(V a, V b);

    /** Adds to each system's target its source, times its factor and the sign. */
    void add(int sign, double[] factors, V source, V target);
  }

  private record Single() implements Layout<double[]> {
    @Override
    public double[] zerosLike(double[] x) {
      return new double[x.length];
    }

    @Override
    public double[] dots(double[] a, double[] b) {
      return new double[] {Dense.dot(a, b)};
    }

    @Override
    public void add(int sign, double[] factors, double[] source, double[] target) {
      Dense.axpy(sign * factors[0], source, target);
    }
  }

  private record Interleaved(int count) implements Layout<float[]> {
    @Override
    public float[] zerosLike(float[] x) {
      return new float[x.length];
    }

    @Override
    public double[] dots(float[] a, float[] b) {
      double[] sums = new double[count];
      for (int start = 0; start < a.length; start += count) {
        for (int s = 0; s < count; s++) {
          sums[s] += (double) a[start + s] * b[start + s];
        }
      }
      return sums;
    }

    @Override
    public void add(int sign, double[] factors, float[] source, float[] target) {
      float[] signed = new float[count];
      for (int s = 0; s < count; s++) {
        signed[s] = (float) (sign * factors[s]);
      }
      for (int start = 0; start < target.length; start += count) {
        for (int s = 0; s < count; s++) {
          target[start + s] += signed[s] * source[start + s];
        }
      }
    }
  }
}
