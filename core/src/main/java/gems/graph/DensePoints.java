package gems.graph;

import gems.data.Block;
import gems.linalg.Dense;

/** Points that lie one after another. Products use a centred copy, where they round least. */
final class DensePoints extends Points {
  private final float[] values;
  private final int dimension;
  private final float[] centred;
  private final double[] lengths;

  DensePoints(float[] values, int dimension) {
    this.values = values;
    this.dimension = dimension;
    centred = new float[values.length];
    lengths = new double[values.length / dimension];
    double[] mean = new double[dimension];
    for (int from = 0; from < values.length; from += dimension) {
      for (int i = 0; i < dimension; i++) {
        mean[i] += values[from + i] / lengths.length;
      }
    }
    for (int point = 0, at = 0; point < lengths.length; point++) {
      for (int i = 0; i < dimension; i++, at++) {
        centred[at] = (float) (values[at] - mean[i]);
        lengths[point] += (double) centred[at] * centred[at];
      }
    }
  }

  @Override
  int size() {
    return lengths.length;
  }

  @Override
  double squaredDistance(int first, int second) {
    int a = first * dimension;
    int b = second * dimension;
    double even = 0;
    double odd = 0;
    int i = 0;
    for (; i + 1 < dimension; i += 2) {
      even += squaredGap(a + i, b + i);
      odd += squaredGap(a + i + 1, b + i + 1);
    }
    return even + odd + (i < dimension ? squaredGap(a + i, b + i) : 0);
  }

  private double squaredGap(int first, int second) {
    double gap = (double) values[first] - values[second];
    return gap * gap;
  }

  /** The squared distance to float accuracy, several times as fast. */
  double roughSquaredDistance(int first, int second) {
    return lengths[first]
        + lengths[second]
        - 2.0 * Dense.dot(centred, first * dimension, centred, second * dimension, dimension);
  }

  @Override
  double[] squaredLengths() {
    return lengths;
  }

  @Override
  float[] products(int[] rows) {
    float[] picked = Block.gather(centred, dimension, rows);
    return Dense.timesTransposed(picked, centred, rows.length, size(), dimension);
  }

  @Override
  int terms() {
    return dimension;
  }
}
