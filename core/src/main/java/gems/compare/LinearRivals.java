package gems.compare;

import gems.data.BadInputException;
import gems.data.Block;
import gems.graph.Graph;
import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The linear methods that a user would try first, each at its best: its one setting is chosen by
 * damaging held-out training signals, and it is then fitted to all training signals.
 *
 * <p>Works in memory, on centred signals without gaps, and keeps its fits between calls. Not safe
 * for several threads; the estimators that it returns are.
 */
public final class LinearRivals implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final double[] SHRINKAGES = {
    0, 1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.85, 1
  };
  private static final int FIRST_SHRINKAGE = 8;
  private static final double[] SMOOTHINGS =
      IntStream.rangeClosed(-20, 20).mapToDouble(i -> Math.pow(2, i / 2.0)).toArray();

  /** Cells enough to tell two settings apart. */
  private static final int TUNING_CELLS = 1 << 18;

  /** Multiply-adds for one trial of the fill, which factors a matrix for every signal. */
  private static final double FILL_WORK = 3e9;

  private static final int FEWEST_FILLED = 8;

  private final Block fit;
  private final Block heldOut;
  private final long seed;
  private final Map<Boolean, Covariance> covariances = new HashMap<>();
  private final Map<Boolean, Pca> components = new HashMap<>();

  /**
   * A method with its setting chosen.
   *
   * @param setting the shrinkage, the rank or the smoothing weight
   * @param storedNumbers the values that it needs to store, beside the means
   */
  public record Tuned(Estimator estimator, double setting, long storedNumbers)
      implements Serializable {}

  /** Takes two disjoint parts of the training signals. */
  public LinearRivals(Block fit, Block heldOut, long seed) {
    if (fit.count() == 0 || heldOut.count() == 0 || fit.hasGaps() || heldOut.hasGaps()) {
      throw new BadInputException(
          "The linear methods need signals without gaps, some to fit and some to hold out.");
    }
    this.fit = fit;
    this.heldOut = heldOut;
    this.seed = seed;
  }

  /** The principal components of all training signals. */
  public Pca pca() {
    return pca(true);
  }

  /** Projection on the best number of leading components, for noise of this level. */
  public Tuned projection(double sigma) {
    Block clean = trial(TUNING_CELLS / fit.size());
    Pca leading =
        pca().truncated(pca(false).bestRank(Damage.noisy(clean, sigma, seed), clean.values()));
    return new Tuned(leading::project, leading.rank(), (long) leading.rank() * fit.size());
  }

  /** The Wiener filter for noise of this level. */
  public Tuned wiener(double sigma) {
    Block clean = trial(TUNING_CELLS / fit.size());
    float[] noisy = Damage.noisy(clean, sigma, seed);
    double shrinkage =
        ValleySearch.descend(
            SHRINKAGES,
            FIRST_SHRINKAGE,
            tried -> covariance(false).wiener(tried, sigma).squaredError(noisy, clean.values()));
    return new Tuned(covariance(true).wiener(shrinkage, sigma), shrinkage, triangle());
  }

  /** The Gaussian conditional mean, for signals that miss this share of their cells. */
  public Tuned gaussianFill(double hiddenShare) {
    double work = Math.pow(1 + fit.size() * (1 - hiddenShare), 3) / 6;
    Block clean =
        trial((int) Math.max(FEWEST_FILLED, Math.min(TUNING_CELLS / fit.size(), FILL_WORK / work)));
    float[] gappy = Damage.hidden(clean, hiddenShare, seed);
    double shrinkage =
        ValleySearch.descend(
            SHRINKAGES,
            FIRST_SHRINKAGE,
            tried -> covariance(false).fill(tried).squaredError(gappy, clean.values()));
    return new Tuned(covariance(true).fill(shrinkage), shrinkage, triangle());
  }

  /** Smoothing on a graph, for noise of this level. */
  public Tuned tikhonov(Graph graph, double sigma) {
    Block clean = trial(TUNING_CELLS / fit.size());
    float[] noisy = Damage.noisy(clean, sigma, seed);
    double weight =
        ValleySearch.descend(
            SMOOTHINGS,
            SMOOTHINGS.length / 2,
            tried -> new Tikhonov(graph, tried).squaredError(noisy, clean.values()));
    return new Tuned(new Tikhonov(graph, weight), weight, graph.edges());
  }

  /** At least one and at most {@code limit} held-out signals, evenly spread. */
  private Block trial(int limit) {
    int stride = (heldOut.count() - 1) / Math.max(1, limit) + 1;
    Set<Long> kept =
        IntStream.iterate(0, row -> row < heldOut.count(), row -> row + stride)
            .mapToObj(row -> heldOut.ids()[row])
            .collect(Collectors.toSet());
    return heldOut.filter(kept::contains);
  }

  private long triangle() {
    return fit.size() * (fit.size() + 1L) / 2;
  }

  private Covariance covariance(boolean whole) {
    return covariances.computeIfAbsent(whole, key -> Covariance.of(signals(whole)));
  }

  private Pca pca(boolean whole) {
    return components.computeIfAbsent(whole, key -> Pca.of(signals(whole), seed));
  }

  private Block signals(boolean whole) {
    return whole ? Block.join(fit.size(), List.of(fit, heldOut)) : fit;
  }
}
