package gems.compare;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import gems.data.BadInputException;
import gems.data.Block;
import gems.graph.Graph;
import gems.linalg.Matrix;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The expected values come from Commons Math's dense LU and SVD, by the textbook formulas. */
class LinearRivalsTest {
  private static final int SIZE = 23;
  private static final float TOLERANCE = 1e-4f;

  /** Signals of three strong patterns that do not depend on the seed, and white noise. */
  private static Block signals(int count, double noise, long seed) {
    Random random = new Random(seed);
    float[] values = new float[count * SIZE];
    for (int row = 0; row < count; row++) {
      double[] mix = {3 * random.nextGaussian(), 2 * random.nextGaussian(), random.nextGaussian()};
      for (int node = 0; node < SIZE; node++) {
        double value = noise * random.nextGaussian();
        for (int k = 0; k < mix.length; k++) {
          value += mix[k] * Math.cos(Math.PI * k * (node + 0.5) / SIZE);
        }
        values[row * SIZE + node] = (float) value;
      }
    }
    return Block.of(SIZE, values);
  }

  private static RealMatrix matrix(float[] values) {
    RealMatrix matrix = MatrixUtils.createRealMatrix(values.length / SIZE, SIZE);
    IntStream.range(0, values.length).forEach(i -> matrix.setEntry(i / SIZE, i % SIZE, values[i]));
    return matrix;
  }

  private static RealMatrix inverse(RealMatrix matrix) {
    return new LUDecomposition(matrix).getSolver().getInverse();
  }

  private static RealMatrix shrunk(Block training, double shrinkage) {
    RealMatrix rows = matrix(training.values());
    RealMatrix plain = rows.transpose().multiply(rows).scalarMultiply(1.0 / training.count());
    RealMatrix shrunk = plain.scalarMultiply(1 - shrinkage);
    IntStream.range(0, SIZE).forEach(i -> shrunk.setEntry(i, i, plain.getEntry(i, i)));
    return shrunk;
  }

  private static void assertMatches(float[] actual, RealMatrix expected) {
    float[] wanted = new float[expected.getRowDimension() * SIZE];
    IntStream.range(0, wanted.length)
        .forEach(i -> wanted[i] = (float) expected.getEntry(i / SIZE, i % SIZE));
    assertThat(actual).containsExactly(wanted, within(TOLERANCE));
  }

  private static Graph ring() {
    int[] neighbours = new int[2 * SIZE];
    double[] weights = new double[2 * SIZE];
    for (int node = 0; node < SIZE; node++) {
      int[] sides = IntStream.of((node + 1) % SIZE, (node + SIZE - 1) % SIZE).sorted().toArray();
      for (int side = 0; side < 2; side++) {
        neighbours[2 * node + side] = sides[side];
        weights[2 * node + side] = 1 + node + sides[side];
      }
    }
    return new Graph(IntStream.rangeClosed(0, SIZE).map(i -> 2 * i).toArray(), neighbours, weights);
  }

  @Test
  void wienerFilterIsTheTextbookFormula() {
    Block training = signals(70, 0.5, 1);
    float[] test = signals(5, 1, 2).values();
    RealMatrix prior = shrunk(training, 0.2);
    RealMatrix noise = MatrixUtils.createRealIdentityMatrix(SIZE).scalarMultiply(0.49);
    assertMatches(
        Covariance.of(training).wiener(0.2, 0.7).estimate(test),
        matrix(test).multiply(inverse(prior.add(noise))).multiply(prior));
  }

  @Test
  void fillAgreesWithThePrecisionMatrixForm() {
    Block training = signals(70, 0.5, 1);
    float[] gappy = Damage.hidden(signals(6, 0.5, 2), 0.4, 3);
    RealMatrix precision = inverse(shrunk(training, 0.1));
    RealMatrix expected = matrix(gappy);
    for (int row = 0; row < 6; row++) {
      double[] signal = expected.getRow(row);
      int[] gaps = IntStream.range(0, SIZE).filter(i -> Double.isNaN(signal[i])).toArray();
      int[] known = IntStream.range(0, SIZE).filter(i -> !Double.isNaN(signal[i])).toArray();
      double[] filled =
          inverse(precision.getSubMatrix(gaps, gaps))
              .multiply(precision.getSubMatrix(gaps, known))
              .operate(Arrays.stream(known).mapToDouble(i -> -signal[i]).toArray());
      for (int i = 0; i < gaps.length; i++) {
        expected.setEntry(row, gaps[i], filled[i]);
      }
    }
    assertMatches(Covariance.of(training).fill(0.1).estimate(gappy), expected);
  }

  @Test
  void tikhonovSolvesItsLinearSystem() {
    Graph graph = ring();
    RealMatrix laplacian = MatrixUtils.createRealMatrix(SIZE, SIZE);
    for (int e = 0; e < 2 * SIZE; e++) {
      laplacian.addToEntry(e / 2, e / 2, graph.weights()[e]);
      laplacian.addToEntry(e / 2, graph.neighbours()[e], -graph.weights()[e]);
    }
    RealMatrix system =
        laplacian
            .scalarMultiply(5 * SIZE / laplacian.getTrace())
            .add(MatrixUtils.createRealIdentityMatrix(SIZE));
    float[] test = signals(4, 1, 2).values();
    assertMatches(new Tikhonov(graph, 5).estimate(test), matrix(test).multiply(inverse(system)));
  }

  @ParameterizedTest
  @ValueSource(ints = {9, 70})
  void componentsSpanTheLeadingSingularVectors(int count) {
    Block training = signals(count, 0.05, 1);
    RealMatrix leading =
        new SingularValueDecomposition(matrix(training.values()))
            .getV()
            .getSubMatrix(0, SIZE - 1, 0, 2);
    float[] test = signals(4, 0.1, 2).values();
    RealMatrix expected = matrix(test).multiply(leading).multiply(leading.transpose());
    assertMatches(Pca.of(training, 0).truncated(3).project(test), expected);
    assertMatches(Pca.leading(training, 6, 0).truncated(3).project(test), expected);
  }

  @Test
  void eachSignalKeepsItsOwnLargestCoefficients() {
    Pca axes = new Pca(new Matrix(3, 3, new double[] {1, 0, 0, 0, 1, 0, 0, 0, 1}));
    assertThat(axes.approximate(new float[] {1, -5, 2, 3, 1, 2}, 2))
        .containsExactly(0, -5, 2, 3, 0, 2);
  }

  @Test
  void tuningFindsThePlantedRankAndShrinksOnlyScarceData() {
    Block heldOut = signals(200, 0.01, 2);
    assertThat(new LinearRivals(signals(300, 0.01, 1), heldOut, 0).projection(0.5).setting())
        .isEqualTo(3);
    Block rough = signals(200, 2, 2);
    LinearRivals scarce = new LinearRivals(signals(10, 2, 1), rough, 0);
    LinearRivals ample = new LinearRivals(signals(3000, 2, 1), rough, 0);
    assertThat(scarce.wiener(1).setting()).isGreaterThan(0.2);
    assertThat(ample.wiener(1).setting()).isLessThan(0.1);
    assertThat(scarce.gaussianFill(0.5).setting()).isGreaterThan(ample.gaussianFill(0.5).setting());
    assertThat(ample.tikhonov(ring(), 4).setting())
        .isGreaterThan(ample.tikhonov(ring(), 0.5).setting());
  }

  @Test
  void ladderReachesAValleyOnEitherSide() {
    double[] rungs = {1, 2, 3, 4, 5, 6, 7};
    for (double valley : rungs) {
      assertThat(ValleySearch.descend(rungs, 3, tried -> Math.abs(tried - valley)))
          .isEqualTo(valley);
    }
  }

  @Test
  void constantDataAndWhollyMissingSignalsGiveZeros() {
    Block zeros = Block.of(SIZE, new float[5 * SIZE]);
    LinearRivals rivals = new LinearRivals(zeros, zeros, 0);
    float[] missing = Damage.hidden(zeros, 1, 0);
    assertThat(rivals.gaussianFill(0.5).estimator().estimate(missing)).containsOnly(0f);
    assertThat(rivals.projection(1).estimator().estimate(signals(2, 1, 1).values()))
        .containsOnly(0f);
    assertThat(rivals.tikhonov(Graph.empty(SIZE), 1).estimator().estimate(zeros.values()))
        .containsOnly(0f);
  }

  @Test
  void tooLargeACovarianceIsRefused() {
    assertThatThrownBy(() -> Covariance.of(Block.of(5000, new float[5000])))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("4,096", "5,000");
  }
}
