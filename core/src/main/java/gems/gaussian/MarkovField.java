package gems.gaussian;

import gems.data.NamedArrays;
import gems.linalg.ConjugateGradients;
import gems.linalg.Dense;
import gems.model.Model;
import java.io.Serializable;
import java.util.Arrays;

/**
 * A Gaussian Markov field in Vecchia's form: each node is a linear function of a few nodes that
 * come before it in some order, plus an independent innovation. With B the unit triangular matrix
 * of those regressions and V the innovations' variances, the precision is Q = BᵀV⁻¹B. It holds the
 * fine, local structure that a low rank cannot, in O(N) numbers.
 *
 * <p>Inside, signals are interleaved (all the values of a node lie together), so that each
 * coefficient is one vector operation for a whole batch.
 *
 * @param parents the same number of slots for each node; a spare slot has coefficient 0
 */
public record MarkovField(int[] parents, float[] coefficients, float[] variance)
    implements Serializable {
  public static final String PART = "markov";

  private static final int TILE = 16;
  private static final ConjugateGradients SOLVER = new ConjugateGradients(0.01, 40);

  /** Independent nodes of unit variance. */
  static MarkovField independent(int size) {
    return new MarkovField(new int[0], new float[0], FactorModel.standard(size).variance());
  }

  int size() {
    return variance.length;
  }

  /** The diagonal of Q: the precision of each node given all the others. */
  float[] precisions() {
    int slots = parents.length / size();
    float[] diagonal = new float[size()];
    for (int node = 0; node < size(); node++) {
      diagonal[node] += 1 / variance[node];
      for (int e = node * slots; e < (node + 1) * slots; e++) {
        diagonal[parents[e]] += coefficients[e] * coefficients[e] / variance[node];
      }
    }
    return diagonal;
  }

  /** The error of predicting each cell of centred signals from the other cells. */
  public float[] leaveOneOutErrors(float[] signals) {
    int count = signals.length / size();
    float[] product = new float[signals.length];
    multiply(transposed(signals, size()), product, count);
    float[] diagonal = precisions();
    for (int node = 0; node < size(); node++) {
      for (int i = node * count; i < (node + 1) * count; i++) {
        product[i] /= diagonal[node];
      }
    }
    return transposed(product, count);
  }

  /**
   * The posterior mean of centred signals with gaps and noise, by conjugate gradients on Q + Ω with
   * its diagonal as preconditioner. Without noise, the observed cells are held fixed. Each signal
   * stops by itself, so its result does not depend on the others.
   *
   * @param guess where to start; a good one supplies the coarse part, which converges last
   */
  public float[] smooth(float[] signals, float[] guess, double noiseVariance) {
    int count = signals.length / size();
    int whole = (count + TILE - 1) & -TILE;
    if (whole > count && count > TILE / 4) {
      // Signals of zeros fill up the last vector, which then costs less than a part of one.
      int length = whole * size();
      return Arrays.copyOf(
          smooth(Arrays.copyOf(signals, length), Arrays.copyOf(guess, length), noiseVariance),
          signals.length);
    }
    float[] observed = transposed(signals, size());
    float[] x = transposed(guess, size());
    float[] weights = new float[x.length];
    float[] scales = new float[x.length];
    float[] residual = new float[x.length];
    float[] diagonal = precisions();
    for (int i = 0; i < x.length; i++) {
      if (Float.isNaN(observed[i])) {
        scales[i] = 1 / diagonal[i / count];
      } else if (noiseVariance > 0) {
        weights[i] = (float) (1 / noiseVariance);
        scales[i] = 1 / (diagonal[i / count] + weights[i]);
        residual[i] = weights[i] * (observed[i] - x[i]);
      } else {
        x[i] = observed[i];
      }
    }
    float[] product = new float[x.length];
    multiply(x, product, count);
    Dense.axpy(-1, product, 0, residual, 0, x.length);
    SOLVER.correct(
        (direction, image) -> {
          multiply(direction, image, count);
          for (int i = 0; i < image.length; i++) {
            image[i] += weights[i] * direction[i];
          }
        },
        (left, scaled) -> {
          for (int i = 0; i < scaled.length; i++) {
            scaled[i] = scales[i] * left[i];
          }
        },
        residual,
        x,
        count);
    return transposed(x, count);
  }

  /** Sets {@code product} to Qx, for {@code count} interleaved signals. */
  private void multiply(float[] x, float[] product, int count) {
    int slots = parents.length / size();
    float[] innovation = new float[count];
    Arrays.fill(product, 0);
    for (int node = 0; node < size(); node++) {
      System.arraycopy(x, node * count, innovation, 0, count);
      for (int e = node * slots; e < (node + 1) * slots; e++) {
        Dense.axpy(-coefficients[e], x, parents[e] * count, innovation, 0, count);
      }
      float precision = 1 / variance[node];
      Dense.axpy(precision, innovation, 0, product, node * count, count);
      for (int e = node * slots; e < (node + 1) * slots; e++) {
        Dense.axpy(-precision * coefficients[e], innovation, 0, product, parents[e] * count, count);
      }
    }
  }

  private static float[] transposed(float[] matrix, int columns) {
    int rows = matrix.length / columns;
    float[] turned = new float[matrix.length];
    for (int top = 0; top < rows; top += TILE) {
      for (int column = 0; column < columns; column++) {
        for (int row = top; row < Math.min(rows, top + TILE); row++) {
          turned[column * rows + row] = matrix[row * columns + column];
        }
      }
    }
    return turned;
  }

  public NamedArrays toArrays() {
    return NamedArrays.EMPTY
        .with("parents", parents)
        .with("coefficients", coefficients)
        .with("variance", variance);
  }

  public static MarkovField of(Model model) {
    NamedArrays arrays = model.parts().part(PART);
    return arrays.isEmpty()
        ? independent(model.nodes().size())
        : new MarkovField(
            arrays.ints("parents"), arrays.floats("coefficients"), arrays.floats("variance"));
  }
}
