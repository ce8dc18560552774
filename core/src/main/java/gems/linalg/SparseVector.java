package gems.linalg;

import java.io.Serializable;
import java.util.Arrays;

/**
 * A vector as its non-zero entries.
 *
 * @param indices ascending
 */
public record SparseVector(int[] indices, double[] values) implements Serializable {
  /** The zero vector. */
  public static final SparseVector ZERO = new SparseVector(new int[0], new double[0]);

  /** Every entry of a dense vector, zeros too. The array is not copied. */
  public static SparseVector dense(double[] values) {
    int[] indices = new int[values.length];
    Arrays.setAll(indices, i -> i);
    return new SparseVector(indices, values);
  }

  /** The number of entries. */
  public int entries() {
    return indices.length;
  }

  /** The {@code count} entries of largest magnitude; ties go to the lower index. */
  public SparseVector largest(int count) {
    if (count >= entries()) {
      return this;
    }
    float[] sizes = new float[entries()];
    for (int i = 0; i < sizes.length; i++) {
      sizes[i] = (float) values[i];
    }
    int[] kept = Largest.positions(sizes, 0, sizes.length, count);
    double[] picked = new double[kept.length];
    for (int i = 0; i < kept.length; i++) {
      picked[i] = values[kept[i]];
      kept[i] = indices[kept[i]];
    }
    return new SparseVector(kept, picked);
  }

  /** The inner product. */
  public double dot(SparseVector other) {
    double sum = 0;
    for (int i = 0, j = 0; i < entries() && j < other.entries(); ) {
      if (indices[i] == other.indices[j]) {
        sum += values[i++] * other.values[j++];
      } else if (indices[i] < other.indices[j]) {
        i++;
      } else {
        j++;
      }
    }
    return sum;
  }

  /** The Euclidean length. */
  public double norm() {
    return Math.sqrt(dot(this));
  }

  /** This vector times a number. */
  public SparseVector times(double factor) {
    double[] scaled = new double[entries()];
    for (int i = 0; i < scaled.length; i++) {
      scaled[i] = values[i] * factor;
    }
    return new SparseVector(indices, scaled);
  }

  /** This vector at unit length; the zero vector stays zero. */
  public SparseVector normalised() {
    double norm = norm();
    return norm > 0 ? times(1 / norm) : ZERO;
  }
}
