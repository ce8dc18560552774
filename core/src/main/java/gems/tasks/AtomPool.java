package gems.tasks;

import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The atoms that one signal's pursuits may choose from, with their inner products over the signal's
 * observed cells. A pursuit here costs O(T²) for each atom of the pool, whatever the graph's size.
 */
final class AtomPool {
  private final int capacity;
  private final int[] atoms;
  private final double[] correlations;
  private final float[] gram;
  private int count;

  AtomPool(int capacity) {
    this.capacity = capacity;
    atoms = new int[capacity];
    correlations = new double[capacity];
    gram = new float[capacity * capacity];
  }

  int count() {
    return count;
  }

  /** The dictionary's number of the atom in a slot. */
  int atom(int slot) {
    return atoms[slot];
  }

  /**
   * Adds an atom.
   *
   * @param correlation its inner product with the signal
   * @param products from {@code start}, those with each atom of the pool and then with itself
   */
  void add(int atom, double correlation, float[] products, int start) {
    atoms[count] = atom;
    correlations[count] = correlation;
    for (int slot = 0; slot <= count; slot++) {
      gram[count * capacity + slot] = products[start + slot];
      gram[slot * capacity + count] = products[start + slot];
    }
    count++;
  }

  /**
   * Order-recursive pursuit for ‖y − Dx‖² + ridge·‖x‖². Returns a coefficient for every slot.
   *
   * @param allowed which slots may be used
   * @param leastGain an atom that lowers the objective by no more than this ends the pursuit
   */
  double[] pursue(IntPredicate allowed, int sparsity, double ridge, double leastGain) {
    int[] slots = IntStream.range(0, count).filter(allowed).toArray();
    int steps = Math.min(sparsity, slots.length);
    double[] matches = new double[slots.length];
    double[] lengths = new double[slots.length];
    for (int i = 0; i < slots.length; i++) {
      matches[i] = correlations[slots[i]];
      lengths[i] = gram[slots[i] * (capacity + 1)] + ridge;
    }
    // Row t holds each atom's component along the t-th chosen atom, made orthogonal to the earlier.
    double[][] components = new double[steps][];
    double[] along = new double[steps];
    int[] chosen = new int[steps];
    int taken = 0;
    for (; taken < steps; taken++) {
      int best = best(matches, lengths, leastGain);
      if (best < 0) {
        break;
      }
      double[] row = new double[slots.length];
      for (int i = 0; i < row.length; i++) {
        row[i] = gram[slots[best] * capacity + slots[i]];
      }
      row[best] += ridge;
      for (int t = 0; t < taken; t++) {
        double[] earlier = components[t];
        double shared = earlier[best];
        for (int i = 0; i < row.length; i++) {
          row[i] -= shared * earlier[i];
        }
      }
      double reciprocal = 1 / Math.sqrt(lengths[best]);
      along[taken] = matches[best] * reciprocal;
      for (int i = 0; i < row.length; i++) {
        row[i] *= reciprocal;
        matches[i] -= along[taken] * row[i];
        lengths[i] -= row[i] * row[i];
      }
      lengths[best] = 0;
      components[taken] = row;
      chosen[taken] = best;
    }
    double[] code = new double[count];
    for (int t = taken - 1; t >= 0; t--) {
      double sum = along[t];
      for (int later = t + 1; later < taken; later++) {
        sum -= components[t][chosen[later]] * code[slots[chosen[later]]];
      }
      code[slots[chosen[t]]] = sum / components[t][chosen[t]];
    }
    return code;
  }

  private static int best(double[] matches, double[] lengths, double leastGain) {
    int best = -1;
    double gain = leastGain;
    for (int i = 0; i < matches.length; i++) {
      if (lengths[i] > 1e-5 && matches[i] * matches[i] > gain * lengths[i]) {
        gain = matches[i] * matches[i] / lengths[i];
        best = i;
      }
    }
    return best;
  }
}
