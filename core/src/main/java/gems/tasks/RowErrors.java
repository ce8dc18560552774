package gems.tasks;

import gems.data.Signals;
import gems.gaussian.FactorModel;
import gems.gaussian.LeaveOneOutErrors;
import gems.gaussian.MarkovField;
import gems.model.Model;
import gems.model.Scaling;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Standard errors of estimates that treat each row by itself. Calibration measured the blend's mean
 * squared error under each damage. That is shared among the nodes by how hard each is to predict,
 * and grows with the estimate where the node's variance does.
 */
final class RowErrors implements Serializable {
  private static final long serialVersionUID = 1L;

  private final Scaling scaling;
  private final FactorModel factors;
  private final Blend noise;
  private final Blend gaps;

  /** At each level of noise, the squared error as a share of that of shrinking towards the mean. */
  private final double[][] noiseShares;

  private final double[][] gapErrors;

  /** Each node's variance given the others, and given nothing. */
  private final double[] aided;

  private final float[] unaided;

  RowErrors(Model model, Set<Part> parts) {
    Calibration.require(model, "give standard errors");
    scaling = model.scaling();
    factors = FactorModel.of(model);
    noise = Blend.of(model, Blend.NOISE);
    gaps = Blend.of(model, Blend.GAPS);
    gapErrors = gaps.errors(parts);
    noiseShares = noise.errors(parts);
    for (int level = 0; level < noiseShares.length; level++) {
      noiseShares[level][0] /= shrunk(1, noise.levels()[level]);
    }
    LeaveOneOutErrors others = new LeaveOneOutErrors(factors, MarkovField.of(model));
    float[] byFactors = others.factorVariances();
    float[] byMarkov = others.markovVariances();
    aided =
        IntStream.range(0, byMarkov.length)
            .mapToDouble(n -> Math.min(byFactors[n], byMarkov[n]))
            .toArray();
    unaided = factors.totalVariances();
  }

  private static double shrunk(double variance, double sigma) {
    return variance * sigma * sigma / (variance + sigma * sigma);
  }

  /** The errors of some estimates, under noise of this deviation in the user's units. */
  Signals of(Signals given, Signals estimates, double noiseSigma) {
    int size = given.size();
    double sigma = noiseSigma / scaling.scale();
    double blurred = sigma == 0 ? 0 : noise.between(noiseShares, sigma)[0] * shrunk(1, sigma);
    double meanAided = Arrays.stream(aided).average().orElseThrow();
    double meanShrunk =
        Arrays.stream(aided).map(v -> shrunk(v + blurred, sigma)).average().orElseThrow();
    double[] errors = new double[given.values().length];
    for (int start = 0; start < errors.length; start += size) {
      double share =
          (double) Arrays.stream(given.values(), start, start + size).filter(Double::isNaN).count()
              / size;
      double filling = gaps.between(gapErrors, share)[0] / meanAided;
      for (int node = 0; node < size; node++) {
        double level = (estimates.values()[start + node] - scaling.mean()[node]) / scaling.scale();
        double own = aided[node] * factors.spread(node, (float) level - factors.mean()[node]);
        double variance =
            share == 1
                ? unaided[node]
                : Double.isNaN(given.values()[start + node])
                    ? filling * own + blurred
                    : sigma == 0 ? 0 : blurred * shrunk(own + blurred, sigma) / meanShrunk;
        errors[start + node] = scaling.scale() * Math.sqrt(variance);
      }
    }
    return new Signals(size, errors);
  }
}
