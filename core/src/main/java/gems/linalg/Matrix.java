package gems.linalg;

import breeze.linalg.DenseMatrix;
import java.io.Serializable;
import java.util.Arrays;
import java.util.function.UnaryOperator;

/**
 * A dense matrix of doubles, multiplied by Breeze. Its BLAS does not fix the order of a sum, so the
 * last bit may differ between runs: training keeps to {@link Dense}.
 *
 * @param values row after row
 */
public record Matrix(int rows, int columns, double[] values) implements Serializable {
  /** Signals that lie one after another, a row each. */
  public static Matrix of(float[] signals, int size) {
    double[] values = new double[signals.length];
    Arrays.setAll(values, i -> signals[i]);
    return new Matrix(values.length / size, size, values);
  }

  /** The rows one after another. */
  public float[] floats() {
    float[] floats = new float[values.length];
    for (int i = 0; i < floats.length; i++) {
      floats[i] = (float) values[i];
    }
    return floats;
  }

  /** A copy of the first rows. */
  public Matrix top(int count) {
    return new Matrix(count, columns, Arrays.copyOf(values, count * columns));
  }

  /** Replaces each row in turn by what a function makes of a copy of it, and returns this. */
  public Matrix replaceRows(UnaryOperator<double[]> function) {
    for (int start = 0; start < values.length; start += columns) {
      double[] row = function.apply(Arrays.copyOfRange(values, start, start + columns));
      System.arraycopy(row, 0, values, start, columns);
    }
    return this;
  }

  /** A·B, where A is this matrix. */
  public Matrix times(Matrix other) {
    return new Matrix(rows, other.columns, Breeze.times(this, false, other, false));
  }

  /** A·Bᵀ. */
  public Matrix timesTransposed(Matrix other) {
    return new Matrix(rows, other.rows, Breeze.times(this, false, other, true));
  }

  /** AᵀA. */
  public Matrix gram() {
    return new Matrix(columns, columns, Breeze.times(this, true, this, false));
  }

  /** The transpose as Breeze lays it out, on the same array. */
  public DenseMatrix<Object> transposeForBreeze() {
    return Breeze.view(this, true);
  }
}
