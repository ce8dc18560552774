package gems.coding;

import gems.linalg.SparseColumns;
import gems.linalg.SparseVector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** Random problems, and a pursuit by explicit orthogonalisation that shares nothing with ours. */
final class Fixtures {
  private Fixtures() {}

  /** Unit atoms that favour the first rows, as atoms favour the coarse wavelets. */
  static SparseColumns atoms(int rows, int count, int entries, Random random) {
    List<SparseVector> atoms = new ArrayList<>();
    for (int j = 0; j < count; j++) {
      double[] values = new double[rows];
      Arrays.setAll(values, i -> random.nextGaussian() / Math.pow(1 + i, 0.3));
      atoms.add(SparseVector.dense(values).largest(entries).normalised());
    }
    return SparseColumns.of(rows, atoms);
  }

  static float[] noise(int length, Random random) {
    float[] values = new float[length];
    for (int i = 0; i < length; i++) {
      values[i] = (float) random.nextGaussian();
    }
    return values;
  }

  static double[] signal(float[] signals, int size, int signal) {
    return IntStream.range(0, size).mapToDouble(i -> signals[signal * size + i]).toArray();
  }

  static double[][] dense(SparseColumns atoms) {
    float[] all = atoms.times(SparseColumns.identity(atoms.columns()));
    return IntStream.range(0, atoms.columns())
        .mapToObj(j -> signal(all, atoms.rows(), j))
        .toArray(double[][]::new);
  }

  static double dot(double[] x, double[] y) {
    double sum = 0;
    for (int i = 0; i < x.length; i++) {
      sum += x[i] * y[i];
    }
    return sum;
  }

  /** The squared residual of a code. */
  static double error(double[][] atoms, double[] signal, SparseVector code) {
    double[] residual = signal.clone();
    for (int e = 0; e < code.entries(); e++) {
      subtract(code.values()[e], atoms[code.indices()[e]], residual);
    }
    return dot(residual, residual);
  }

  /** The squared residual that the pursuit should reach. */
  static double referenceError(double[][] atoms, double[] signal, int sparsity, Pursuit pursuit) {
    double[][] rest = Arrays.stream(atoms).map(double[]::clone).toArray(double[][]::new);
    double[] residual = signal.clone();
    for (int step = 0; step < sparsity; step++) {
      int best = -1;
      double top = 0;
      for (int j = 0; j < rest.length; j++) {
        double outside = dot(rest[j], rest[j]);
        double score =
            Math.pow(dot(rest[j], residual), 2)
                / (pursuit == Pursuit.ORMP ? outside : dot(atoms[j], atoms[j]));
        if (outside > 1e-12 && score > top) {
          top = score;
          best = j;
        }
      }
      if (best < 0) {
        break;
      }
      double[] direction = SparseVector.dense(rest[best]).normalised().values();
      subtract(dot(direction, residual), direction, residual);
      for (double[] atom : rest) {
        subtract(dot(direction, atom), direction, atom);
      }
    }
    return dot(residual, residual);
  }

  private static void subtract(double factor, double[] x, double[] y) {
    for (int i = 0; i < x.length; i++) {
      y[i] -= factor * x[i];
    }
  }
}
