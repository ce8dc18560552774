package gems.spacetime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import gems.linalg.Cholesky;
import gems.linalg.SparseColumns;
import gems.linalg.SparseVector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Both solvers against the textbook's conditional mean, from the covariance of all cells. */
class SolverTest {
  private static final int NODES = 7;
  private static final int STEPS = 24;
  private static final int CELLS = NODES * STEPS;
  private static final ConjugateGradients.Tolerance TIGHT =
      new ConjugateGradients.Tolerance(1e-12, 300);

  private final SplittableRandom random = new SplittableRandom(5);

  private float[][] table(double low, double high) {
    float[][] table = new float[NODES][STEPS];
    for (float[] series : table) {
      IntStream.range(0, STEPS).forEach(t -> series[t] = (float) random.nextDouble(low, high));
    }
    return table;
  }

  /** Single cells, a node's outage and two whole rows are missing. */
  private float[][] weights(float noiseVariance) {
    float[][] weights = table(0, 1);
    for (int cell = 0; cell < CELLS; cell++) {
      int node = cell / STEPS;
      int t = cell % STEPS;
      boolean missing = weights[node][t] < 0.2 || (node == 2 && t > 5) || t == 9 || t == 10;
      weights[node][t] = missing ? 0 : (1 + node % 3) / noiseVariance;
    }
    return weights;
  }

  private Field field() {
    int[] order = {3, 0, 6, 2, 5, 1, 4};
    List<SparseColumns> terms = new ArrayList<>();
    for (int lag : Field.LAGS) {
      SparseVector[] columns = new SparseVector[NODES];
      for (int rank = 0; rank < NODES; rank++) {
        int[] sources = Arrays.stream(order, 0, lag > 0 ? rank + 1 : rank).sorted().toArray();
        int node = order[rank];
        columns[node] =
            new SparseVector(
                sources,
                Arrays.stream(sources)
                    .mapToDouble(
                        from ->
                            from == node && lag == 1
                                ? 0.6
                                : random.nextDouble(-0.3, 0.4) / (1 + lag * lag))
                    .toArray());
      }
      terms.add(SparseColumns.of(NODES, List.of(columns)));
    }
    return new Field(order, terms, Arrays.copyOf(table(0.1, 1)[0], NODES));
  }

  /** Follows each innovation through the field's equations, and sums the products. */
  private static double[][] covariance(Field field, float[][] volatility) {
    double[][] covariance = new double[CELLS][CELLS];
    for (int source = 0; source < CELLS; source++) {
      double[] effect = new double[CELLS];
      effect[source] =
          Math.sqrt(field.variance()[source / STEPS] * volatility[source / STEPS][source % STEPS]);
      for (int node : field.order()) {
        for (int t = 0; t < STEPS; t++) {
          for (int term = 0; term < Field.LAGS.length * NODES; term++) {
            int then = t - Field.LAGS[term / NODES];
            if (then >= 0 && then < STEPS) {
              effect[node * STEPS + t] +=
                  field.terms().get(term / NODES).at(term % NODES, node)
                      * effect[term % NODES * STEPS + then];
            }
          }
        }
      }
      for (int i = 0; i < CELLS * CELLS; i++) {
        covariance[i / CELLS][i % CELLS] += effect[i / CELLS] * effect[i % CELLS];
      }
    }
    return covariance;
  }

  private static double[] conditionalMean(
      double[][] covariance, float[][] weights, double[] values) {
    int[] seen = IntStream.range(0, CELLS).filter(c -> weights[c / STEPS][c % STEPS] > 0).toArray();
    double[] among = new double[seen.length * seen.length];
    Arrays.setAll(among, i -> covariance[seen[i / seen.length]][seen[i % seen.length]]);
    for (int i = 0; i < seen.length; i++) {
      among[i * (seen.length + 1)] += 1.0 / weights[seen[i] / STEPS][seen[i] % STEPS];
    }
    double[] shares =
        Cholesky.of(among, seen.length)
            .solve(Arrays.stream(seen).mapToDouble(c -> values[c]).toArray());
    return Arrays.stream(covariance)
        .mapToDouble(
            row -> IntStream.range(0, seen.length).mapToDouble(i -> row[seen[i]] * shares[i]).sum())
        .toArray();
  }

  private static double[] flat(float[][] table) {
    return IntStream.range(0, CELLS).mapToDouble(c -> table[c / STEPS][c % STEPS]).toArray();
  }

  @ParameterizedTest
  @ValueSource(floats = {0, 0.01f, 3})
  void theFieldGivesTheConditionalMean(float noiseVariance) {
    Field field = field();
    float[][] volatility = table(0.5, 2);
    float[][] weights = weights(noiseVariance);
    float[][] observed = table(-2, 2);
    assertThat(
            flat(
                new FieldSolver(field, weights, volatility)
                    .solve(observed, table(-1, 1), null, TIGHT)))
        .containsExactly(
            conditionalMean(covariance(field, volatility), weights, flat(observed)), within(2e-4));
  }

  @Test
  void theFieldsDrawsHaveTheConditionalVariance() {
    Field field = field();
    float[][] volatility = table(0.5, 2);
    float[][] weights = weights(0);
    double[][] covariance = covariance(field, volatility);
    int cell = 4 * STEPS + 9;
    double expected =
        covariance[cell][cell] - conditionalMean(covariance, weights, covariance[cell])[cell];
    FieldSolver solver = new FieldSolver(field, weights, volatility);
    float[][] zeros = new float[NODES][STEPS];
    double found =
        IntStream.range(0, 1000)
            .mapToDouble(
                draw ->
                    Math.pow(flat(solver.solve(zeros, zeros, random, FieldSolver.USUAL))[cell], 2))
            .average()
            .orElseThrow();
    assertThat(found / expected).isBetween(0.87, 1.13);
  }

  @ParameterizedTest
  @ValueSource(floats = {0, 0.01f, 3})
  void theModesGiveTheConditionalMean(float noiseVariance) {
    List<SparseVector> shapes = new ArrayList<>();
    for (int[] home :
        new int[][] {{0, 1, 2, 3, 4, 5, 6}, {0, 1, 2, 3, 4, 5, 6}, {0, 2, 5}, {1, 3}}) {
      shapes.add(new SparseVector(home, random.doubles(home.length, -1, 1).toArray()));
    }
    int count = shapes.size();
    Modes modes =
        new Modes(
            SparseColumns.of(NODES, shapes),
            Arrays.copyOf(table(0, 0.99)[0], count + NODES),
            Arrays.copyOf(table(0.1, 2)[0], count + NODES),
            Arrays.copyOf(table(0.05, 0.5)[0], NODES));
    double[][] covariance = new double[CELLS][CELLS];
    for (int i = 0; i < CELLS * CELLS; i++) {
      int a = i / CELLS;
      int b = i % CELLS;
      for (int term = 0; term < count + NODES; term++) {
        double loadings =
            term < count
                ? modes.shapes().at(a / STEPS, term) * modes.shapes().at(b / STEPS, term)
                : a / STEPS == term - count && b / STEPS == term - count ? 1 : 0;
        covariance[a][b] +=
            loadings
                * modes.variance()[term]
                * Math.pow(modes.persistence()[term], Math.abs(a % STEPS - b % STEPS));
      }
      covariance[a][b] += a == b ? modes.white()[a / STEPS] : 0;
    }
    float[][] weights = weights(noiseVariance);
    float[][] observed = table(-2, 2);
    assertThat(flat(new ModeSolver(modes, weights).solve(observed, TIGHT).whole()))
        .containsExactly(conditionalMean(covariance, weights, flat(observed)), within(2e-4));
  }
}
