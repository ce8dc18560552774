package gems.gaussian;

import gems.data.Block;
import gems.linalg.Cholesky;
import gems.linalg.Dense;
import gems.linalg.Largest;
import java.util.Arrays;

/** The covariances of some nodes, and the regressions of each on those before it. */
final class MarkovRegion {
  private static final int NODES_TRIED = 256;

  private final int size;
  private final int signals;
  private final float[] mean;
  private final float[] covariance;
  private final float[] inverseDeviation;
  private final double floor;

  /** From signals at the region's nodes, in their order. */
  MarkovRegion(Block sample) {
    size = sample.size();
    signals = sample.count();
    double[] sums = new double[size];
    for (int start = 0; start < sample.values().length; start += size) {
      for (int i = 0; i < size; i++) {
        sums[i] += sample.values()[start + i];
      }
    }
    mean = new float[size];
    for (int i = 0; i < size; i++) {
      mean[i] = (float) (sums[i] / signals);
    }
    float[] series = series(sample);
    covariance = Dense.timesTransposed(series, series, size, size, signals);
    for (int i = 0; i < covariance.length; i++) {
      covariance[i] /= signals;
    }
    double[] variances = new double[size];
    Arrays.setAll(variances, i -> covariance[i * (size + 1)]);
    Arrays.sort(variances);
    floor = 1e-10 + 1e-5 * variances[size / 2];
    inverseDeviation = new float[size];
    for (int i = 0; i < size; i++) {
      inverseDeviation[i] = (float) (1 / Math.sqrt(raised(i, 0)));
    }
  }

  /** The centred values of each node, together. */
  float[] series(Block block) {
    int count = block.count();
    float[] series = new float[size * count];
    for (int first = 0; first < count; first += 16) {
      for (int i = 0; i < size; i++) {
        for (int s = first; s < Math.min(count, first + 16); s++) {
          series[i * count + s] = block.values()[s * size + i] - mean[i];
        }
      }
    }
    return series;
  }

  /** The field over these nodes, numbered from 0. */
  MarkovField fit(MarkovFit.Shape shape) {
    int slots = shape.parents();
    int[] parents = new int[size * slots];
    float[] coefficients = new float[parents.length];
    float[] variance = new float[size];
    for (int i = 0; i < size; i++) {
      int[] chosen = parents(i, slots);
      double[] weights = regress(i, chosen, shape.ridge());
      double own = raised(i, shape.ridge());
      double rest = own;
      for (int p = 0; p < chosen.length; p++) {
        parents[i * slots + p] = chosen[p];
        coefficients[i * slots + p] = (float) weights[p];
        rest -= weights[p] * covariance[i * size + chosen[p]];
      }
      // A regression's error on new signals exceeds that on its own by this known factor.
      double optimism = (signals + chosen.length) / (double) Math.max(1, signals - chosen.length);
      variance[i] = (float) (Math.max(rest, shape.ridge() * own) * optimism);
    }
    return new MarkovField(parents, coefficients, variance);
  }

  private double raised(int i, double ridge) {
    return covariance[i * (size + 1)] * (1 + ridge) + floor;
  }

  private int[] parents(int i, int most) {
    float[] correlations = new float[i];
    for (int j = 0; j < i; j++) {
      correlations[j] = covariance[i * size + j] * inverseDeviation[j];
    }
    return Largest.positions(correlations, 0, i, Math.min(i, most));
  }

  private double[] regress(int i, int[] parents, double ridge) {
    int k = parents.length;
    double[] system = new double[k * k];
    double[] right = new double[k];
    for (int p = 0; p < k; p++) {
      for (int q = 0; q < p; q++) {
        system[p * k + q] = covariance[parents[p] * size + parents[q]];
      }
      system[p * k + p] = raised(parents[p], ridge);
      right[p] = covariance[i * size + parents[p]];
    }
    return Cholesky.of(system, k).solve(right);
  }

  double error(MarkovFit.Shape shape, float[] held) {
    int count = held.length / size;
    double sum = 0;
    for (int i = size - 1; i >= 0; i -= 1 + size / NODES_TRIED) {
      int[] parents = parents(i, shape.parents());
      double[] weights = regress(i, parents, shape.ridge());
      float[] errors = Arrays.copyOfRange(held, i * count, (i + 1) * count);
      for (int p = 0; p < parents.length; p++) {
        Dense.axpy((float) -weights[p], held, parents[p] * count, errors, 0, count);
      }
      sum += Dense.dot(errors, 0, errors, 0, count);
    }
    return sum;
  }
}
