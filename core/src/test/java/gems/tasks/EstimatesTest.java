package gems.tasks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import gems.basis.IdentityBasis;
import gems.data.Block;
import gems.data.Dataset;
import gems.data.Signals;
import gems.gaussian.FactorModel;
import gems.gaussian.FactorPosterior;
import gems.gaussian.LeaveOneOutErrors;
import gems.gaussian.LocalGaussians;
import gems.gaussian.MarkovField;
import gems.gaussian.MarkovFit;
import gems.graph.Graph;
import gems.linalg.PrincipalAxes;
import gems.linalg.SparseColumns;
import gems.regularise.DenseAnswers;
import gems.train.Planted;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each estimate against the same quantity from dense matrices. */
class EstimatesTest {
  private static final int SIZE = 23;
  private static final int RANK = 5;
  private static final double CLOSE = 2e-3;

  private final Random random = new Random(1);
  private final FactorModel factors =
      new FactorModel(
          new float[SIZE], normal(SIZE * RANK), variances(), new float[SIZE], normal(6 * RANK));
  private final RealMatrix loadings = DenseAnswers.columns(factors.loadings(), RANK).transpose();
  private final RealMatrix diagonal =
      MatrixUtils.createRealDiagonalMatrix(doubles(factors.variance()));
  private final RealMatrix covariance = loadings.multiply(loadings.transpose()).add(diagonal);
  private final MarkovField markov =
      new MarkovField(
          IntStream.range(0, 2 * SIZE).map(e -> Math.max(0, e / 2 - 1 - e % 2)).toArray(),
          chain(),
          variances());

  private float[] normal(int count) {
    return RepairTrials.withNoise(new float[count], 1, new SplittableRandom(random.nextLong()));
  }

  private float[] variances() {
    float[] variances = new float[SIZE];
    IntStream.range(0, SIZE).forEach(node -> variances[node] = 0.2f + random.nextFloat());
    return variances;
  }

  private float[] chain() {
    float[] coefficients = new float[2 * SIZE];
    IntStream.range(4, 2 * SIZE).forEach(e -> coefficients[e] = random.nextFloat() / 2);
    return coefficients;
  }

  private float[] withGaps(float[] signals) {
    IntStream.range(0, signals.length)
        .filter(i -> random.nextInt(3) == 0)
        .forEach(i -> signals[i] = Float.NaN);
    return signals;
  }

  private static double[] doubles(float[] values) {
    return IntStream.range(0, values.length).mapToDouble(i -> values[i]).toArray();
  }

  private static RealMatrix inverse(RealMatrix matrix) {
    return new LUDecomposition(matrix).getSolver().getInverse();
  }

  private RealMatrix markovCovariance() {
    RealMatrix regression = MatrixUtils.createRealIdentityMatrix(SIZE);
    for (int e = 0; e < 2 * SIZE; e++) {
      regression.addToEntry(e / 2, markov.parents()[e], -markov.coefficients()[e]);
    }
    RealMatrix spread = inverse(regression);
    return spread
        .multiply(MatrixUtils.createRealDiagonalMatrix(doubles(markov.variance())))
        .multiply(spread.transpose());
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.01, 1, 100})
  void gaussianExpertsArePosteriorMeans(double noise) {
    float[] signals = withGaps(normal(4 * SIZE));
    Experts experts =
        new Experts(
            factors,
            markov,
            new PooledEstimates(new IdentityBasis(SIZE), SparseColumns.identity(SIZE), 1));
    Map<Expert, float[]> found =
        experts.estimate(signals, noise, Set.of(Expert.WIENER, Expert.MARKOV));
    Signals given = new Signals(SIZE, doubles(signals));
    assertThat(doubles(found.get(Expert.WIENER)))
        .containsExactly(
            Planted.oracle(covariance, given, Math.sqrt(noise)).values(), within(CLOSE));
    // Conjugate gradients stop at a hundredth of their first residual.
    assertThat(doubles(found.get(Expert.MARKOV)))
        .containsExactly(
            Planted.oracle(markovCovariance(), given, Math.sqrt(noise)).values(), within(0.05));
  }

  @Test
  void surprisesAreErrorsOfPredictingEachCellFromTheRest() {
    float[] signal = normal(SIZE);
    LeaveOneOutErrors surprises = new LeaveOneOutErrors(factors, markov);
    for (int node = 0; node < SIZE; node++) {
      double[] rest = doubles(signal);
      rest[node] = Double.NaN;
      assertThat((double) surprises.byFactors(signal)[node])
          .isCloseTo(
              signal[node] - Planted.posteriorMean(covariance, rest, 0)[node], within(CLOSE));
      assertThat((double) surprises.byMarkov(signal)[node])
          .isCloseTo(
              signal[node] - Planted.posteriorMean(markovCovariance(), rest, 0)[node],
              within(CLOSE));
      assertThat((double) surprises.factorVariances()[node])
          .isCloseTo(1 / inverse(covariance).getEntry(node, node), within(CLOSE));
      assertThat((double) surprises.markovVariances()[node])
          .isCloseTo(1 / inverse(markovCovariance()).getEntry(node, node), within(CLOSE));
    }
  }

  @Test
  void localEstimateIsThatOfItsPriorAtTheNodes() {
    float[] signal = normal(SIZE);
    RealVector y = MatrixUtils.createRealVector(doubles(signal));
    RealMatrix exemplars = loadings.multiply(DenseAnswers.columns(factors.exemplars(), RANK));
    RealMatrix global = loadings.multiply(loadings.transpose());
    RealMatrix metric = inverse(global.scalarMultiply(0.05).add(diagonal));
    List<RealVector> near =
        IntStream.range(0, 6)
            .mapToObj(exemplars::getColumnVector)
            .sorted(
                Comparator.comparingDouble(
                    x -> metric.operate(y.subtract(x)).dotProduct(y.subtract(x))))
            .toList();
    RealVector weights =
        MatrixUtils.createRealVector(
            IntStream.range(0, 6).mapToDouble(i -> 1 / (i + 1.75)).toArray());
    weights.mapDivideToSelf(weights.getL1Norm());
    RealVector mean =
        IntStream.range(0, 6)
            .mapToObj(i -> near.get(i).mapMultiply(weights.getEntry(i)))
            .reduce(RealVector::add)
            .orElseThrow();
    RealMatrix local =
        IntStream.range(0, 6)
            .mapToObj(
                i ->
                    near.get(i)
                        .subtract(mean)
                        .outerProduct(near.get(i).subtract(mean))
                        .scalarMultiply(weights.getEntry(i)))
            .reduce(RealMatrix::add)
            .orElseThrow();
    RealVector fit =
        mean.add(local.operate(inverse(local.add(inverse(metric))).operate(y.subtract(mean))));
    RealVector sum = y.mapMultiply(0);
    double total = 0;
    for (double share : new double[] {0.01, 0.05, 0.25, 1}) {
      RealMatrix spread = global.scalarMultiply(share).add(diagonal);
      RealVector pull = inverse(spread).operate(y.subtract(fit));
      double likelihood =
          Math.exp(-pull.dotProduct(y.subtract(fit)) / 2)
              / Math.sqrt(new LUDecomposition(spread).getDeterminant());
      sum = sum.add(global.operate(pull).mapMultiply(share * likelihood));
      total += likelihood;
    }

    FactorPosterior posterior = FactorPosterior.complete(factors);
    float[] latent = new LocalGaussians(factors, posterior).latent(posterior.evidence(signal))[0];
    assertThat(doubles(factors.synthesise(latent, 1)))
        .containsExactly(fit.add(sum.mapDivide(total)).toArray(), within(CLOSE));
  }

  @Test
  void principalAxesMatchTheSingularValueDecomposition() {
    int size = 61;
    float[] signals = normal(90 * size);
    IntStream.range(0, signals.length).forEach(i -> signals[i] *= (float) Math.pow(0.85, i % size));
    SingularValueDecomposition exact =
        new SingularValueDecomposition(DenseAnswers.columns(signals, size));
    PrincipalAxes found = PrincipalAxes.of(signals, size, 20, 0);
    for (int r = 0; r < 20; r++) {
      double deviation = exact.getSingularValues()[r] / Math.sqrt(90);
      assertThat(Math.sqrt(found.variances()[r])).isCloseTo(deviation, withinPercentage(0.1));
      assertThat(
              Math.abs(
                  DenseAnswers.columns(found.axes(), size)
                      .getColumnVector(r)
                      .dotProduct(exact.getU().getColumnVector(r))))
          .isCloseTo(deviation, withinPercentage(0.1));
    }
  }

  @Test
  void poolPursuitTakesTheAtomThatLowersTheRidgeObjectiveMost() {
    int count = 15;
    double ridge = 3;
    RealMatrix atoms = DenseAnswers.columns(normal(count * SIZE), SIZE);
    RealMatrix gram = atoms.transpose().multiply(atoms);
    RealVector correlations =
        atoms.preMultiply(MatrixUtils.createRealVector(doubles(normal(SIZE))));
    AtomPool pool = new AtomPool(count);
    for (int atom = 0; atom < count; atom++) {
      float[] products = new float[count];
      for (int other = 0; other < count; other++) {
        products[other] = (float) gram.getEntry(atom, other);
      }
      pool.add(atom, correlations.getEntry(atom), products, 0);
    }
    Function<List<Integer>, RealVector> fit =
        support -> {
          double[] known = new double[count];
          Arrays.setAll(known, atom -> support.contains(atom) ? ridge : 1e12);
          return inverse(gram.add(MatrixUtils.createRealDiagonalMatrix(known)))
              .operate(correlations);
        };
    List<Integer> support = List.of();
    for (int step = 0; step < 5; step++) {
      List<Integer> before = support;
      support =
          IntStream.range(1, count)
              .mapToObj(atom -> Stream.concat(before.stream(), Stream.of(atom)).toList())
              .max(Comparator.comparingDouble(tried -> fit.apply(tried).dotProduct(correlations)))
              .orElseThrow();
    }
    assertThat(pool.pursue(slot -> slot > 0, 5, ridge, 0))
        .containsExactly(fit.apply(support).toArray(), within(1e-5));
  }

  @Test
  void independentErrorsAreWeightedByTheirPrecision() {
    double[] moments = new double[Expert.COUNT * Expert.COUNT];
    IntStream.range(0, Expert.COUNT).forEach(e -> moments[e * (Expert.COUNT + 1)] = e + 1);
    Blend blend = new Blend(new double[] {1}, moments);
    double[] expected =
        Arrays.stream(Expert.values())
            .mapToDouble(
                expert ->
                    expert.worksWith(Set.of(Part.GAUSSIAN)) ? 6.0 / 11 / (expert.ordinal() + 1) : 0)
            .toArray();
    double[] weights = blend.weights(Set.of(Part.GAUSSIAN))[0];
    assertThat(weights).containsExactly(expected, within(1e-5));
    assertThat(blend.error(0, weights)).isCloseTo(6.0 / 11, within(1e-6));
  }

  @Test
  void markovFitRecoversARandomWalkAcrossRegions() {
    int size = 2500;
    float[] walks = normal(120 * size);
    IntStream.range(0, walks.length)
        .filter(i -> i % size > 0)
        .forEach(i -> walks[i] += 0.9f * walks[i - 1]);
    float[] known = Arrays.copyOf(walks, 100 * size);
    float[] rest = Arrays.copyOfRange(walks, known.length, walks.length);
    MarkovFit fit = new MarkovFit(Dataset.of(Block.of(size, known)), Graph.empty(size), 0);
    double[] errors =
        doubles(fit.fit(fit.choose(Dataset.of(Block.of(size, rest)))).leaveOneOutErrors(rest));
    double best = 1 / (1 + 0.9 * 0.9);
    assertThat(Arrays.stream(errors).map(error -> error * error).average().orElseThrow())
        .isBetween(0.97 * best, 1.2 * best);
  }
}
