package gems.spacetime;

import gems.linalg.Dense;
import gems.linalg.SparseColumns;
import gems.linalg.SparseVector;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Fits a {@link Field} to series without gaps: one {@link StepwiseRegression} for each node, on its
 * own past and on its {@link Kinship parents} at the next, the same and the last two steps.
 *
 * @param weights of each cell as a target; 0 where it was not observed or lacks a past
 * @param latent each node's variance that the series do not show, and that nothing can predict
 * @param late the first column that is held out
 */
record FieldFit(float[][] series, float[][] weights, float[] latent, Kinship kinship, int late)
    implements Serializable {
  private static final double[] RIDGES = {1e-5, 1e-3, 0.02, 0.15};
  private static final double[] PRICES = {1, 2.5, 6, 15};
  private static final int NODES_TRIED = 96;
  private static final double LEAST_VARIANCE = 1e-5;

  /**
   * The ridge is at least the cube of this over the rows. A few rows cannot vouch for large terms
   * that cancel: they predict one cell well, but run wild across a hole.
   */
  private static final double FEWEST_ROWS = 12;

  /** Parents count at this many of the field's first lags. */
  private static final int PARENT_LAGS = 4;

  private static final int OWN_LAGS = Field.LAGS.length - Field.NOW - 1;

  /**
   * The freedom of a fit.
   *
   * @param price a term must lower the squared error by this many times its mean in one row
   */
  record Shape(double ridge, double price) implements Serializable {}

  /**
   * The fields of one pass.
   *
   * @param pilot has not seen the late columns
   */
  record Fields(Field pilot, Field whole) implements Serializable {
    /** From the shares of all nodes, in order. */
    static Fields join(List<Fields> shares) {
      return new Fields(
          join(shares.stream().map(Fields::pilot)), join(shares.stream().map(Fields::whole)));
    }

    private static Field join(Stream<Field> fields) {
      List<Field> shares = fields.toList();
      int[] order = shares.get(0).order();
      float[] variance = new float[order.length];
      shares.forEach(share -> Dense.axpy(1, share.variance(), 0, variance, 0, order.length));
      return new Field(
          order,
          IntStream.range(0, Field.LAGS.length)
              .mapToObj(place -> shares.stream().map(share -> share.terms().get(place)).toList())
              .map(parts -> SparseColumns.join(order.length, parts))
              .toList(),
          variance);
    }
  }

  /** A field in which each node follows only its own last value. */
  static Field independent(float[] persistence) {
    int size = persistence.length;
    SparseColumns none = new SparseColumns(size, new int[size + 1], new int[0], new float[0]);
    SparseColumns ones = SparseColumns.identity(size);
    SparseColumns own = new SparseColumns(size, ones.starts(), ones.indices(), persistence);
    float[] variance = new float[size];
    for (int node = 0; node < size; node++) {
      variance[node] = 1 - persistence[node] * persistence[node];
    }
    return new Field(
        ones.indices(),
        Arrays.stream(Field.LAGS).mapToObj(lag -> lag == 1 ? own : none).toList(),
        variance);
  }

  /** The shape whose regressions, at some nodes, best predict the late columns. */
  Shape choose() {
    double[] losses = new double[RIDGES.length * PRICES.length];
    for (int node = 0; node < series.length; node += 1 + series.length / NODES_TRIED) {
      Design design = new Design(node);
      for (int r = 0; design.lateCount > 0 && r < RIDGES.length; r++) {
        StepwiseRegression steps = design.regress(design.early, design.earlyCount, RIDGES[r]);
        for (int p = 0; p < PRICES.length; p++) {
          double[] coefficients = steps.coefficients(PRICES[p] / (design.earlyCount + 1));
          double error = design.error(design.later, coefficients) / design.lateCount;
          losses[r * PRICES.length + p] += StrictMath.log(error + LEAST_VARIANCE);
        }
      }
    }
    int best = losses.length - 1;
    for (int i = best; i >= 0; i--) {
      best = losses[i] < losses[best] ? i : best;
    }
    return new Shape(RIDGES[best / PRICES.length], PRICES[best % PRICES.length]);
  }

  /** Fits one share of the nodes in both fields, which have their Gram matrices in common. */
  Fields fit(Shape shape, int share, int shares) {
    Builder pilot = new Builder();
    Builder whole = new Builder();
    int end = (share + 1) * series.length / shares;
    for (int node = share * series.length / shares; node < end; node++) {
      Design design = new Design(node);
      float[] all = design.early.clone();
      Dense.axpy(1, design.later, 0, all, 0, all.length);
      int count = design.earlyCount + design.lateCount;
      pilot.add(design, design.early, design.earlyCount, shape);
      whole.add(design, all, count, shape);
    }
    return new Fields(pilot.build(), whole.build());
  }

  /** One node's regressors: its parents lag by lag, its own past, and then itself. */
  private final class Design {
    final int node;
    final int[] parents;
    final int size;
    final int earlyCount;
    final int lateCount;
    final float[] early;
    final float[] later;

    Design(int node) {
      this.node = node;
      parents = kinship.parents()[node];
      size = PARENT_LAGS * parents.length + OWN_LAGS + 1;
      int[] first = IntStream.range(0, late).filter(t -> weights[node][t] > 0).toArray();
      int[] last =
          IntStream.range(late, weights[node].length).filter(t -> weights[node][t] > 0).toArray();
      earlyCount = first.length;
      lateCount = last.length;
      early = gram(first);
      later = gram(last);
    }

    int source(int regressor) {
      return regressor < PARENT_LAGS * parents.length ? parents[regressor % parents.length] : node;
    }

    int place(int regressor) {
      int own = regressor - PARENT_LAGS * parents.length;
      return own < 0
          ? regressor / parents.length
          : own < OWN_LAGS ? Field.NOW + 1 + own : Field.NOW;
    }

    private float[] gram(int[] columns) {
      int count = columns.length;
      float[] roots = new float[count];
      for (int i = 0; i < count; i++) {
        roots[i] = (float) Math.sqrt(weights[node][columns[i]]);
      }
      float[] rows = new float[size * count];
      for (int regressor = 0; regressor < size; regressor++) {
        float[] values = series[source(regressor)];
        int lag = Field.LAGS[place(regressor)];
        for (int i = 0; i < count; i++) {
          rows[regressor * count + i] = roots[i] * values[columns[i] - lag];
        }
      }
      float[] gram = Dense.timesTransposed(rows, rows, size, size, count);
      for (int regressor = 0; regressor < size; regressor++) {
        gram[regressor * (size + 1)] += count * latent[source(regressor)];
      }
      return gram;
    }

    StepwiseRegression regress(float[] gram, int count, double ridge) {
      double least = StrictMath.pow(FEWEST_ROWS / late, 3);
      return new StepwiseRegression(gram, size, Math.max(least, ridge), PRICES[0] / (count + 1));
    }

    /** The sum of squared errors. */
    double error(float[] gram, double[] coefficients) {
      int target = size - 1;
      double sum = gram[target * (size + 1)];
      for (int i = 0; i < target; i++) {
        if (coefficients[i] != 0) {
          double row = -2.0 * gram[target * size + i];
          for (int j = 0; j < target; j++) {
            row += gram[i * size + j] * coefficients[j];
          }
          sum += coefficients[i] * row;
        }
      }
      return Math.max(0, sum);
    }
  }

  /** Collects a field, node by node. */
  private final class Builder {
    private final List<List<SparseVector>> columns =
        Arrays.stream(Field.LAGS).<List<SparseVector>>mapToObj(lag -> new ArrayList<>()).toList();
    private final float[] variance = new float[series.length];

    void add(Design design, float[] gram, int count, Shape shape) {
      double[] coefficients =
          design.regress(gram, count, shape.ridge()).coefficients(shape.price() / (count + 1));
      stabilise(coefficients, coefficients.length - OWN_LAGS);
      List<TreeMap<Integer, Double>> lags =
          Arrays.stream(Field.LAGS).mapToObj(lag -> new TreeMap<Integer, Double>()).toList();
      int terms = 0;
      for (int i = 0; i < coefficients.length; i++) {
        if (coefficients[i] != 0) {
          lags.get(design.place(i)).put(design.source(i), coefficients[i]);
          terms++;
        }
      }
      for (int place = 0; place < lags.size(); place++) {
        columns
            .get(place)
            .add(
                new SparseVector(
                    lags.get(place).keySet().stream().mapToInt(i -> i).toArray(),
                    lags.get(place).values().stream().mapToDouble(x -> x).toArray()));
      }
      // A regression errs more on new rows than on its own, and more still if it chose its terms.
      double optimism = (count + 2.0 * terms) / Math.max(0.25 * count + 1, count - 2.0 * terms);
      double own = gram[gram.length - 1] > 0 ? design.error(gram, coefficients) / count : 1;
      variance[design.node] = (float) (Math.max(1, optimism) * own + LEAST_VARIANCE);
    }

    Field build() {
      return new Field(
          kinship.order(),
          columns.stream().map(lag -> SparseColumns.of(series.length, lag)).toList(),
          variance);
    }
  }

  /** Damps a node's own coefficients until its autoregression is stable. */
  private static void stabilise(double[] coefficients, int from) {
    while (!isStable(coefficients, from)) {
      for (int i = 0; i < OWN_LAGS; i++) {
        coefficients[from + i] *= StrictMath.pow(0.995, Field.LAGS[Field.NOW + 1 + i]);
      }
    }
  }

  /** Levinson's recursion backwards: every partial correlation must lie within ±1. */
  private static boolean isStable(double[] coefficients, int from) {
    double[] own = new double[Field.LAGS[Field.LAGS.length - 1] + 1];
    for (int i = 0; i < OWN_LAGS; i++) {
      own[Field.LAGS[Field.NOW + 1 + i]] = coefficients[from + i];
    }
    for (int order = own.length - 1; order > 0; order--) {
      double partial = own[order];
      if (Math.abs(partial) > 0.999) {
        return false;
      }
      double[] higher = own.clone();
      for (int lag = 1; lag < order; lag++) {
        own[lag] = (higher[lag] + partial * higher[order - lag]) / (1 - partial * partial);
      }
    }
    return true;
  }
}
