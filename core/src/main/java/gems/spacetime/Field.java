package gems.spacetime;

import gems.data.NamedArrays;
import gems.linalg.SparseColumns;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A Gaussian Markov field over nodes and time, in Vecchia's form. Each node's series is a linear
 * function of its own past and of a few nodes that come before it in some order, at nearby steps,
 * plus independent innovations. With B the map from series to innovations and V their variances,
 * the precision is BᵀV⁻¹B. B is triangular node by node, so the field is stable if each node's own
 * autoregression is.
 *
 * @param order the nodes, each after its parents
 * @param terms for each of {@link #LAGS}, a column for each node: its coefficients on the nodes
 *     that many steps earlier
 * @param variance of each node's innovations, at a volatility of 1
 */
record Field(int[] order, List<SparseColumns> terms, float[] variance) implements Serializable {
  /** A lag of −1 is the next step. These are part of the model format. */
  static final int[] LAGS = {-1, 0, 1, 2, 3, 5, 8};

  /** The place of lag 0 among them. */
  static final int NOW = 1;

  int size() {
    return order.length;
  }

  /** A node's coefficient on its own value at the lag that has this place. */
  float own(int node, int place) {
    return terms.get(place).at(node, node);
  }

  /**
   * The nodes as nearly by their numbers as can be, with each after its parents in the same row.
   * That is how their series lie in memory, so a pass in this order is far quicker than in {@link
   * #order}.
   */
  int[] sweep() {
    SparseColumns now = terms.get(NOW);
    int[] next = Arrays.copyOf(now.starts(), size());
    boolean[] reached = new boolean[size()];
    int[] path = new int[size()];
    int[] sweep = new int[size()];
    for (int start = 0, done = 0; start < size(); start++) {
      path[0] = start;
      for (int depth = reached[start] ? -1 : 0; depth >= 0; ) {
        int node = path[depth];
        reached[node] = true;
        if (next[node] == now.starts()[node + 1]) {
          sweep[done++] = node;
          depth--;
        } else if (!reached[now.indices()[next[node]++]]) {
          path[++depth] = now.indices()[next[node] - 1];
        }
      }
    }
    return sweep;
  }

  /** The variance of each node's cell given all other cells. */
  float[] leaveOneOutVariances() {
    double[] precision = new double[size()];
    Arrays.setAll(precision, node -> 1.0 / variance[node]);
    for (SparseColumns lag : terms) {
      for (int node = 0; node < size(); node++) {
        for (int e = lag.starts()[node]; e < lag.starts()[node + 1]; e++) {
          precision[lag.indices()[e]] += lag.values()[e] * lag.values()[e] / variance[node];
        }
      }
    }
    float[] variances = new float[size()];
    for (int node = 0; node < variances.length; node++) {
      variances[node] = (float) (1 / precision[node]);
    }
    return variances;
  }

  NamedArrays toArrays() {
    NamedArrays arrays = NamedArrays.EMPTY.with("order", order).with("variance", variance);
    for (int place = 0; place < LAGS.length; place++) {
      arrays = arrays.withPart("terms" + place, terms.get(place).toArrays());
    }
    return arrays;
  }

  static Field fromArrays(NamedArrays arrays) {
    return new Field(
        arrays.ints("order"),
        IntStream.range(0, LAGS.length)
            .mapToObj(place -> SparseColumns.fromArrays(arrays.part("terms" + place)))
            .toList(),
        arrays.floats("variance"));
  }
}
