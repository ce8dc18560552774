package gems.tasks;

import gems.data.NamedArrays;
import gems.model.Model;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * How the experts erred on held-out signals under one kind of damage, and so how to weigh them.
 *
 * <p>The mean products of their errors are kept in place of weights. The error of any blend follows
 * from those, so the best weights can be found for whichever parts the user allows.
 *
 * @param levels of damage, ascending: noise in the model's units, or shares of missing cells
 * @param moments for each level, a square matrix over the experts
 */
record Blend(double[] levels, double[] moments) implements Serializable {
  static final String NOISE = "noiseBlend";
  static final String GAPS = "gapBlend";

  private static final int EXPERTS = Expert.COUNT;
  private static final int MOST_STEPS = 2000;

  /** A smaller weight does not repay computing the estimate. */
  private static final double LEAST_WEIGHT = 0.01;

  /** The blend of a model; without calibration, an even one of the two bolder sparse estimates. */
  static Blend of(Model model, String part) {
    NamedArrays arrays = model.parts().part(part);
    if (!arrays.isEmpty()) {
      return new Blend(arrays.doubles("levels"), arrays.doubles("moments"));
    }
    double[] moments = new double[EXPERTS * EXPERTS];
    for (Expert expert : Expert.values()) {
      moments[expert.ordinal() * (EXPERTS + 1)] =
          expert == Expert.PURSUIT || expert == Expert.BOLD ? 1 : 1e6;
    }
    return new Blend(new double[] {1}, moments);
  }

  /** For each level, the weights of least error that are not negative and sum to one. */
  double[][] weights(Set<Part> parts) {
    int[] allowed =
        Arrays.stream(Expert.values())
            .filter(expert -> expert.worksWith(parts))
            .mapToInt(Expert::ordinal)
            .toArray();
    return IntStream.range(0, levels.length)
        .mapToObj(level -> solve(level, allowed))
        .toArray(double[][]::new);
  }

  /** The mean squared error of some weights at one of the levels. */
  double error(int level, double[] weights) {
    double[] slopes = slopes(level, weights);
    return IntStream.range(0, EXPERTS).mapToDouble(e -> weights[e] * slopes[e]).sum();
  }

  /** The mean squared error of the best weights, as a table with a row for each level. */
  double[][] errors(Set<Part> parts) {
    double[][] weights = weights(parts);
    return IntStream.range(0, levels.length)
        .mapToObj(level -> new double[] {Math.max(0, error(level, weights[level]))})
        .toArray(double[][]::new);
  }

  /** A table's row for any damage: linear in its logarithm between levels, and constant beyond. */
  double[] between(double[][] table, double damage) {
    int above = 0;
    while (above < levels.length - 1 && levels[above] < damage) {
      above++;
    }
    if (above == 0 || damage >= levels[above]) {
      return table[above];
    }
    double share =
        Math.log(damage / levels[above - 1]) / Math.log(levels[above] / levels[above - 1]);
    double[] row = new double[table[above].length];
    for (int e = 0; e < row.length; e++) {
      row[e] = (1 - share) * table[above - 1][e] + share * table[above][e];
    }
    return row;
  }

  /**
   * Moves weight from the worst expert in use to the best, by exact line search, until none gains.
   */
  private double[] solve(int level, int[] allowed) {
    double[] weights = new double[EXPERTS];
    int start = allowed[0];
    for (int e : allowed) {
      start = moment(level, e, e) < moment(level, start, start) ? e : start;
    }
    weights[start] = 1;
    for (int step = 0; step < MOST_STEPS; step++) {
      double[] slopes = slopes(level, weights);
      int to = allowed[0];
      int from = -1;
      for (int e : allowed) {
        to = slopes[e] < slopes[to] ? e : to;
        from = weights[e] > 0 && (from < 0 || slopes[e] > slopes[from]) ? e : from;
      }
      double gap = slopes[from] - slopes[to];
      if (!(gap > 1e-7 * slopes[from])) {
        break;
      }
      double curvature =
          moment(level, to, to) + moment(level, from, from) - 2 * moment(level, to, from);
      double moved = curvature > 0 ? Math.min(weights[from], gap / curvature) : weights[from];
      weights[from] -= moved;
      weights[to] += moved;
    }
    double kept = Arrays.stream(weights).filter(weight -> weight >= LEAST_WEIGHT).sum();
    return Arrays.stream(weights)
        .map(weight -> weight >= LEAST_WEIGHT ? weight / kept : 0)
        .toArray();
  }

  private double[] slopes(int level, double[] weights) {
    double[] slopes = new double[EXPERTS];
    for (int a = 0; a < EXPERTS; a++) {
      for (int b = 0; b < EXPERTS; b++) {
        slopes[a] += moment(level, a, b) * weights[b];
      }
    }
    return slopes;
  }

  private double moment(int level, int a, int b) {
    return moments[(level * EXPERTS + a) * EXPERTS + b];
  }

  NamedArrays toArrays() {
    return NamedArrays.EMPTY.with("levels", levels).with("moments", moments);
  }
}
