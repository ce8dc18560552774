package gems.graph;

import java.util.SplittableRandom;

/**
 * Smooths on a sparse graph by successive over-relaxation. The number of sweeps is fixed once, from
 * trial fields, so that a field does not depend on those beside it. It grows with √λ, not with N.
 *
 * @param own the factor of a node's input in its update
 * @param shares the factors of its neighbours' values
 * @param kept the factor of its last value
 */
record SparseSmoother(
    int[] starts, int[] neighbours, float[] own, float[] shares, float kept, int sweeps)
    implements Smoother {

  /** Sweeps stop once they change the fields by less than this share of their length. */
  private static final double ACCURACY = 2e-4;

  static SparseSmoother of(Graph graph, double lambda) {
    // Young's factor, from Jacobi's rate at the mean degree of 1.
    double rate = lambda / (1 + lambda);
    double relaxation = 2 / (1 + Math.sqrt(1 - rate * rate));
    double[] degrees = graph.degrees();
    float[] own = new float[graph.size()];
    float[] shares = new float[graph.weights().length];
    for (int node = 0; node < own.length; node++) {
      own[node] = (float) (relaxation / (1 + lambda * degrees[node]));
      for (int e = graph.starts()[node]; e < graph.starts()[node + 1]; e++) {
        shares[e] = (float) (own[node] * lambda * graph.weights()[e]);
      }
    }
    float kept = (float) (1 - relaxation);
    int sweeps =
        new SparseSmoother(graph.starts(), graph.neighbours(), own, shares, kept, 1).sweepsNeeded();
    return new SparseSmoother(graph.starts(), graph.neighbours(), own, shares, kept, sweeps);
  }

  private int sweepsNeeded() {
    float[][] fields =
        Synthetic.noise(new SplittableRandom[] {new SplittableRandom(0)}, own.length);
    float[][] smooth = new float[own.length][2];
    float[] before = new float[2 * own.length];
    for (int done = 1; ; done++) {
      sweep(fields, smooth);
      double change = 0;
      double energy = 0;
      for (int i = 0; i < before.length; i++) {
        float now = smooth[i / 2][i % 2];
        change += (now - before[i]) * (now - before[i]);
        energy += now * now;
        before[i] = now;
      }
      if (change <= ACCURACY * ACCURACY * energy) {
        return done;
      }
    }
  }

  @Override
  public float[][] smooth(float[][] fields) {
    float[][] smooth = new float[fields.length][fields[0].length];
    for (int done = 0; done < sweeps; done++) {
      sweep(fields, smooth);
    }
    return smooth;
  }

  private void sweep(float[][] fields, float[][] smooth) {
    for (int node = 0; node < own.length; node++) {
      restart(smooth[node], fields[node], own[node], kept);
      Smoother.addRows(smooth[node], smooth, neighbours, shares, starts[node], starts[node + 1]);
    }
  }

  private static void restart(float[] target, float[] input, float own, float kept) {
    for (int lane = 0; lane < target.length; lane++) {
      target[lane] = kept * target[lane] + own * input[lane];
    }
  }
}
