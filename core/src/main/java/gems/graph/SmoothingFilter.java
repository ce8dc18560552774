package gems.graph;

import static gems.linalg.Kernels.ORIGIN;
import static gems.linalg.Kernels.WIDTH;

import gems.linalg.Kernels;
import gems.linalg.SparseColumns;
import gems.linalg.SparseVector;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/**
 * The filter (I + λL)⁻¹ as a list of weighted sums, run on a panel of {@link Kernels}: a lane a
 * field, so that all arithmetic is on vectors and no field depends on another.
 *
 * <p>The panel's first N rows are the input. Sum j reads any rows and writes row N + j, and the
 * last N rows are the result.
 *
 * @param passes how often the list is run
 */
record SmoothingFilter(SparseColumns sums, int passes) implements Serializable {
  /** Relaxation stops once a pass changes the fields by less than this share of their length. */
  private static final double ACCURACY = 2e-4;

  /**
   * Successive over-relaxation on a sparse graph of trace N. The number of passes is fixed once,
   * from trial fields. It grows with √λ, and not with N.
   */
  static SmoothingFilter relaxing(Graph graph, double lambda) {
    // Young's factor, from Jacobi's rate at the mean degree of 1.
    double rate = lambda / (1 + lambda);
    double relaxation = 2 / (1 + Math.sqrt(1 - rate * rate));
    int size = graph.size();
    double[] degrees = graph.degrees();
    List<SparseVector> sums = new ArrayList<>();
    for (int node = 0; node < size; node++) {
      double own = relaxation / (1 + lambda * degrees[node]);
      SparseVector around = graph.edgesOf(node);
      Arrays.setAll(around.indices(), i -> size + around.indices()[i]);
      sums.add(
          new SparseVector(new int[] {node, size + node}, new double[] {own, 1 - relaxation})
              .plus(own * lambda, around));
    }
    SmoothingFilter once = new SmoothingFilter(SparseColumns.of(2 * size, sums), 1);
    return new SmoothingFilter(once.sums, once.passesNeeded(size));
  }

  private int passesNeeded(int size) {
    float[] panel = newPanel();
    SplittableRandom random = new SplittableRandom(0);
    for (int at = ORIGIN; at < ORIGIN + size * WIDTH; at++) {
      panel[at] = (float) random.nextGaussian();
    }
    float[] before = new float[size * WIDTH];
    for (int done = 1; ; done++) {
      pass(panel);
      double change = 0;
      double energy = 0;
      for (int i = 0; i < before.length; i++) {
        float now = panel[panel.length - before.length + i];
        change += (now - before[i]) * (now - before[i]);
        energy += now * now;
        before[i] = now;
      }
      if (change <= ACCURACY * ACCURACY * energy) {
        return done;
      }
    }
  }

  float[] newPanel() {
    return new float[ORIGIN + sums.rows() * WIDTH];
  }

  /** Computes all rows of the panel from its first N. */
  void smooth(float[] panel) {
    Arrays.fill(panel, panel.length - sums.columns() * WIDTH, panel.length, 0);
    for (int done = 0; done < passes; done++) {
      pass(panel);
    }
  }

  private void pass(float[] panel) {
    Kernels kernels = Kernels.best();
    float[] row = new float[ORIGIN + WIDTH];
    int first = panel.length - sums.columns() * WIDTH;
    for (int sum = 0; sum < sums.columns(); sum++) {
      kernels.sparseTimesPanel(sums, sum, sum + 1, panel, row);
      System.arraycopy(row, ORIGIN, panel, first + sum * WIDTH, WIDTH);
    }
  }
}
