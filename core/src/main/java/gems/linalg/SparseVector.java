package gems.linalg;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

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

  /** A single one. */
  public static SparseVector unit(int index) {
    return new SparseVector(new int[] {index}, new double[] {1});
  }

  /** The at most {@code count} non-zero entries of largest magnitude in a dense range. */
  public static SparseVector largestOf(float[] dense, int from, int length, int count) {
    int[] kept =
        count >= length
            ? IntStream.range(0, length).filter(i -> dense[from + i] != 0).toArray()
            : Largest.positions(dense, from, length, count);
    double[] picked = new double[kept.length];
    for (int i = 0; i < kept.length; i++) {
      picked[i] = dense[from + kept[i]];
    }
    return new SparseVector(kept, picked);
  }

  /** This vector plus a multiple of another, with an entry wherever either has one. */
  public SparseVector plus(double factor, SparseVector other) {
    int[] places = new int[entries() + other.entries()];
    double[] sums = new double[places.length];
    int count = 0;
    for (int i = 0, j = 0; i < entries() || j < other.entries(); count++) {
      int mine = i < entries() ? indices[i] : Integer.MAX_VALUE;
      int theirs = j < other.entries() ? other.indices[j] : Integer.MAX_VALUE;
      places[count] = Math.min(mine, theirs);
      sums[count] =
          (mine <= theirs ? values[i++] : 0) + (theirs <= mine ? factor * other.values[j++] : 0);
    }
    return new SparseVector(Arrays.copyOf(places, count), Arrays.copyOf(sums, count));
  }

  /** Adds a multiple of this vector to a dense one. */
  public void addTo(double[] dense, double factor) {
    if (entries() == dense.length) {
      for (int i = 0; i < dense.length; i++) {
        dense[i] += factor * values[i];
      }
      return;
    }
    for (int i = 0; i < indices.length; i++) {
      dense[indices[i]] += factor * values[i];
    }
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

  /** The inner product with a dense vector. */
  public double dot(double[] dense) {
    double sum = 0;
    for (int i = 0; i < indices.length; i++) {
      sum += values[i] * dense[indices[i]];
    }
    return sum;
  }

  /** All {@code size} entries, in a new array. */
  public double[] toDense(int size) {
    double[] dense = new double[size];
    for (int i = 0; i < indices.length; i++) {
      dense[indices[i]] = values[i];
    }
    return dense;
  }

  /** The Euclidean length. */
  public double norm() {
    return Math.sqrt(Dense.dot(values, values));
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
