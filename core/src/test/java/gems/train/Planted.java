package gems.train;

import gems.data.LocalPartitions;
import gems.data.Log;
import gems.data.Signals;
import gems.graph.Nodes;
import gems.model.Model;
import gems.settings.LearningSettings;
import gems.settings.Settings;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;

/** Signals whose true distribution is known, ways to damage them, and the best possible repair. */
public final class Planted {
  private Planted() {}

  /** A few smooth waves along a line, plus white noise. */
  public static RealMatrix covariance(int size, int waves, double noise) {
    RealMatrix covariance =
        MatrixUtils.createRealIdentityMatrix(size).scalarMultiply(noise * noise);
    for (int wave = 0; wave < waves; wave++) {
      double frequency = Math.PI * wave / size;
      RealVector shape =
          MatrixUtils.createRealVector(
              IntStream.range(0, size)
                  .mapToDouble(node -> Math.cos(frequency * (node + 0.5)))
                  .toArray());
      covariance = covariance.add(shape.outerProduct(shape));
    }
    return covariance;
  }

  public static Signals gaussian(RealMatrix covariance, int count, long seed) {
    RealMatrix root = new org.apache.commons.math3.linear.CholeskyDecomposition(covariance).getL();
    Random random = new Random(seed);
    return Signals.of(
        Stream.generate(
                () ->
                    root.operate(
                        DoubleStream.generate(random::nextGaussian)
                            .limit(root.getRowDimension())
                            .toArray()))
            .limit(count)
            .toArray(double[][]::new));
  }

  /** The mean of a zero-mean Gaussian, given some of its cells with noise. */
  public static double[] posteriorMean(
      RealMatrix covariance, double[] signal, double noiseVariance) {
    int[] seen =
        IntStream.range(0, signal.length).filter(node -> !Double.isNaN(signal[node])).toArray();
    RealMatrix system =
        covariance
            .getSubMatrix(seen, seen)
            .add(MatrixUtils.createRealIdentityMatrix(seen.length).scalarMultiply(noiseVariance));
    RealVector weights =
        new LUDecomposition(system)
            .getSolver()
            .solve(
                MatrixUtils.createRealVector(
                    Arrays.stream(seen).mapToDouble(node -> signal[node]).toArray()));
    return covariance
        .getSubMatrix(IntStream.range(0, signal.length).toArray(), seen)
        .operate(weights)
        .toArray();
  }

  public static Signals oracle(RealMatrix covariance, Signals damaged, double sigma) {
    return Signals.of(
        Arrays.stream(damaged.rows())
            .map(row -> posteriorMean(covariance, row, sigma * sigma))
            .toArray(double[][]::new));
  }

  public static Signals mapped(Signals signals, java.util.function.DoubleUnaryOperator change) {
    return new Signals(signals.size(), Arrays.stream(signals.values()).map(change).toArray());
  }

  public static Signals noisy(Signals clean, double sigma, long seed) {
    Random random = new Random(seed);
    return mapped(clean, value -> value + sigma * random.nextGaussian());
  }

  public static Signals hidden(Signals clean, double share, long seed) {
    Random random = new Random(seed);
    return mapped(clean, value -> random.nextDouble() < share ? Double.NaN : value);
  }

  public static Signals withNode(
      Signals signals, int node, java.util.function.DoubleUnaryOperator change) {
    double[] values = signals.values().clone();
    for (int i = node; i < values.length; i += signals.size()) {
      values[i] = change.applyAsDouble(values[i]);
    }
    return new Signals(signals.size(), values);
  }

  public static double rmse(Signals estimate, Signals truth) {
    return Math.sqrt(
        IntStream.range(0, truth.values().length)
            .mapToDouble(i -> Math.pow(estimate.values()[i] - truth.values()[i], 2))
            .average()
            .orElseThrow());
  }

  /** Settings from pairs of a name and a value. */
  static Settings settings(String... words) {
    return new Settings(
        IntStream.range(0, words.length / 2)
            .boxed()
            .collect(Collectors.toMap(i -> words[2 * i], i -> words[2 * i + 1])));
  }

  /** Trains on nodes that lie along a line. */
  static Model train(Signals signals, Log log, String... words) {
    double[] places =
        IntStream.range(0, 2 * signals.size()).mapToDouble(i -> i % 2 == 0 ? i : 0).toArray();
    Nodes nodes = new Nodes(Nodes.numbered(signals.size()).ids(), places, false);
    return Training.run(
        LocalPartitions.split(signals, 2),
        Training.Inputs.of(nodes, null),
        settings(words).withDefault(LearningSettings.VARIATIONS, 0),
        log);
  }

  public static Model train(Signals signals, String... words) {
    return train(signals, Log.SILENT, words);
  }
}
