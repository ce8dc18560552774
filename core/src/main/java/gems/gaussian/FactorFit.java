package gems.gaussian;

import gems.linalg.PrincipalAxes;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Fits {@link FactorModel} of any rank to a sample, from one set of principal axes.
 *
 * <p>Each node is first divided by the root of its standard deviation, halfway between covariance
 * and correlation, so that a few loud nodes do not take all the factors. As in probabilistic PCA,
 * each factor gives up the mean variance of the axes that were left out. What the factors leave of
 * a node's variance is its ψ.
 */
public final class FactorFit {
  private static final int MOST_LOADINGS = 1 << 23;
  private static final double LEAST_VARIANCE = 1e-10;
  private static final double MOST_INFLATION = 8;

  /** A larger model must lower the squared error to this share of a smaller one's. */
  private static final double CLEAR_GAIN = 0.998;

  /**
   * The freedom of a fit.
   *
   * @param inflation multiplies ψ, which is too small on the signals that the factors came from
   */
  public record Shape(int rank, double inflation) implements Serializable {}

  private final FilledSample sample;
  private final int size;
  private final float[] mean;
  private final double[] variance;
  private final float[] divisor;
  private final float[] coverage;
  private final PrincipalAxes principal;

  /** Finds the axes for every rank up to {@code wanted}, or as many as the sizes allow. */
  public FactorFit(FilledSample sample, int wanted, long seed) {
    this.sample = sample;
    size = sample.size();
    coverage = sample.coverage();
    float[] values = sample.filled().clone();
    double[] sums = new double[size];
    for (int start = 0; start < values.length; start += size) {
      for (int node = 0; node < size; node++) {
        sums[node] += values[start + node];
      }
    }
    mean = new float[size];
    for (int node = 0; node < size; node++) {
      mean[node] = (float) (sums[node] / sample.count());
    }
    variance = new double[size];
    for (int start = 0; start < values.length; start += size) {
      for (int node = 0; node < size; node++) {
        values[start + node] -= mean[node];
        variance[node] += (double) values[start + node] * values[start + node];
      }
    }
    divisor = new float[size];
    for (int node = 0; node < size; node++) {
      variance[node] /= sample.count();
      divisor[node] = (float) Math.pow(variance[node] + 1e-20, 0.25);
    }
    for (int start = 0; start < values.length; start += size) {
      for (int node = 0; node < size; node++) {
        values[start + node] /= divisor[node];
      }
    }
    principal = PrincipalAxes.of(values, size, Math.min(wanted, mostRank(sample)), seed);
  }

  /** The largest rank that leaves something unexplained, in a model of bounded size. */
  static int mostRank(FilledSample sample) {
    int bySize = Math.min(sample.size() - 1, Math.max(4, MOST_LOADINGS / sample.size()));
    return Math.min(bySize, sample.count() * 3 / 4);
  }

  /**
   * The rank that best predicts each held-out cell from the rest of its signal, and the inflation
   * at which the model expects errors of the size that it makes there.
   */
  public Shape choose(FilledSample heldOut) {
    int most = principal.variances().length;
    Verdict best = judge(0, heldOut);
    for (int rank = 1; rank < 2 * most; rank *= 2) {
      Verdict verdict = judge(Math.min(rank, most), heldOut);
      best = verdict.error() < CLEAR_GAIN * best.error() ? verdict : best;
    }
    return best.shape();
  }

  private record Verdict(Shape shape, double error) {}

  private Verdict judge(int rank, FilledSample heldOut) {
    FactorModel factors = plain(new Shape(rank, 1));
    LeaveOneOutErrors leaveOneOut = new LeaveOneOutErrors(factors, MarkovField.independent(size));
    double[] squares =
        heldOut.meanSquares(leaveOneOut.byFactors(leaveOneOut.centred(heldOut.filled())));
    float[] expected = leaveOneOut.factorVariances();
    double[] ratios =
        IntStream.range(0, size)
            .mapToDouble(node -> squares[node] / expected[node])
            .filter(Double::isFinite)
            .sorted()
            .toArray();
    double inflation =
        ratios.length == 0 ? 1 : Math.max(1, Math.min(MOST_INFLATION, ratios[ratios.length / 2]));
    return new Verdict(
        new Shape(rank, inflation), Arrays.stream(squares).filter(Double::isFinite).sum());
  }

  /** The model without slopes and exemplars. */
  FactorModel plain(Shape shape) {
    double[] along = principal.variances();
    int rank = Math.min(shape.rank(), along.length);
    double total = Arrays.stream(variance).map(Math::sqrt).sum();
    double leftOut = Math.max(0, total - Arrays.stream(along, 0, rank).sum()) / (size - rank);
    float[] kept = new float[rank];
    for (int r = 0; r < rank; r++) {
      kept[r] = along[r] > leftOut ? (float) Math.sqrt(1 - leftOut / along[r]) : 0;
    }
    float[] loadings = new float[size * rank];
    double[] unexplained = new double[size];
    for (int node = 0; node < size; node++) {
      double rest = variance[node];
      for (int r = 0; r < rank; r++) {
        float loading = kept[r] * divisor[node] * principal.axes()[r * size + node];
        loadings[node * rank + r] = loading;
        rest -= (double) loading * loading;
      }
      unexplained[node] = Math.max(rest, 1e-6 * variance[node]);
    }
    // Estimated cells leave no residual, so only observed ones count. One typical cell is added to
    // each node: a node that was constant or unseen in the sample need not stay so.
    double typical = Arrays.stream(unexplained).sorted().skip(size / 2).findFirst().orElseThrow();
    float[] psi = new float[size];
    for (int node = 0; node < size; node++) {
      double sum = unexplained[node] * sample.count() + typical;
      psi[node] =
          (float)
              (shape.inflation() * sum / (coverage[node] * sample.count() + 1) + LEAST_VARIANCE);
    }
    return new FactorModel(mean, loadings, psi, new float[size], new float[0]);
  }

  /** The whole model, with at most {@code exemplars} of the sample's signals. */
  public FactorModel fit(Shape shape, int exemplars) {
    FactorModel plain = plain(shape);
    int rank = plain.rank();
    int count = sample.count();
    FactorPosterior posterior = FactorPosterior.complete(plain);
    float[] centred = plain.shifted(sample.filled(), -1);
    float[] latent = posterior.latent(posterior.evidence(centred));
    int kept = Math.min(count, exemplars);
    float[] chosen = new float[kept * rank];
    for (int e = 0; e < kept; e++) {
      System.arraycopy(latent, (int) ((long) e * count / kept) * rank, chosen, e * rank, rank);
    }
    float[] slope = slopes(centred, plain.synthesise(latent, count));
    return new FactorModel(mean, plain.loadings(), plain.variance(), slope, chosen);
  }

  /**
   * Regresses each node's squared residual, over its mean, on its fitted value, whose mean is 0.
   */
  private float[] slopes(float[] centred, float[] fitted) {
    double[] residuals = new double[size];
    double[] products = new double[size];
    double[] fits = new double[size];
    for (int start = 0; start < centred.length; start += size) {
      for (int node = 0; node < size; node++) {
        double fit = fitted[start + node];
        double square = (centred[start + node] - fit) * (centred[start + node] - fit);
        residuals[node] += square;
        products[node] += square * fit;
        fits[node] += fit * fit;
      }
    }
    float[] slope = new float[size];
    for (int node = 0; node < size; node++) {
      slope[node] =
          (float) (products[node] * sample.count() / (fits[node] * residuals[node] + 1e-20));
    }
    return slope;
  }
}
