package gems.report;

import gems.linalg.SparseColumns;
import gems.linalg.SparseVector;
import gems.model.Model;
import java.util.Arrays;
import java.util.List;

/**
 * How much of some atoms' shapes each signal holds: their inner products with its reconstruction,
 * less the means. Similar atoms stand in for each other in the codes, so one atom's coefficients
 * come and go, while its strength follows what happens in its place.
 *
 * @param atoms ascending
 * @param series for each atom, a number for each signal
 */
record Strengths(int[] atoms, float[][] series) {
  /** Bounds the reconstructions that are held at once. */
  private static final int BATCH_CELLS = 1 << 21;

  private static final int SMALLEST_BATCH = 8;

  /** Costs two passes of the basis, and the entries of the atoms, for each signal. */
  static Strengths of(Model model, List<CodedSample.Code> codes, int[] atoms) {
    SparseColumns all = model.atoms();
    float[][] series = new float[atoms.length][codes.size()];
    int batch = Math.max(SMALLEST_BATCH, BATCH_CELLS / model.nodes().size());
    for (int first = 0; first < codes.size(); first += batch) {
      List<SparseVector> some =
          codes.stream().skip(first).limit(batch).map(CodedSample.Code::atoms).toList();
      float[] products =
          model.basis().analyse(model.basis().combine(all, SparseColumns.of(all.columns(), some)));
      for (int signal = 0; signal < some.size(); signal++) {
        for (int i = 0; i < atoms.length; i++) {
          series[i][first + signal] = dot(all, atoms[i], products, signal * all.rows());
        }
      }
    }
    return new Strengths(atoms, series);
  }

  private static float dot(SparseColumns all, int atom, float[] products, int offset) {
    float[] values = all.values();
    int[] indices = all.indices();
    float sum = 0;
    for (int e = all.starts()[atom], end = all.starts()[atom + 1]; e < end; e++) {
      sum += values[e] * products[offset + indices[e]];
    }
    return sum;
  }

  float[] series(int atom) {
    return series[Arrays.binarySearch(atoms, atom)];
  }

  /** The signal in which an atom is strongest, with either sign. */
  int strongest(int atom) {
    float[] own = series(atom);
    int best = 0;
    for (int signal = 1; signal < own.length; signal++) {
      best = Math.abs(own[signal]) > Math.abs(own[best]) ? signal : best;
    }
    return best;
  }

  /** An atom's strengths less their mean, divided by a unit, in a new array. */
  float[] variation(int atom, double unit) {
    float[] own = series(atom);
    double mean = 0;
    for (float value : own) {
      mean += (double) value / own.length;
    }
    float[] centred = new float[own.length];
    for (int signal = 0; signal < own.length; signal++) {
      centred[signal] = (float) ((own[signal] - mean) / unit);
    }
    return centred;
  }
}
