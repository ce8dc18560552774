package gems.learn.polynomial;

import gems.coding.Coder;
import gems.coding.GlobalCoder;
import gems.coding.Pursuit;
import gems.data.BadInputException;
import gems.data.Block;
import gems.data.Dataset;
import gems.data.Partitions;
import gems.data.Scope;
import gems.data.Shared;
import gems.graph.Graph;
import gems.learn.DictionaryUpdate;
import gems.linalg.Dense;
import gems.linalg.SparseColumns;
import gems.settings.LearningSettings;
import gems.settings.PaperSettings;
import gems.settings.Settings;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The polynomial graph dictionary of Thanou, Shuman and Frossard (arXiv 1401.0887): D = [g₁(𝓛), …,
 * g_S(𝓛)], with S = K / N kernels that lie between 0 and 1 and sum to within ε of 1 at every
 * eigenvalue of the normalised Laplacian.
 *
 * <p>With the codes fixed, the error is a quadratic in the kernels' values that splits by
 * eigenvalue. Each partition returns its O(S²N) sums, and the driver solves the constrained
 * problem. The alternation moves slowly, so it starts from the best of several banks of heat
 * kernels, not from random ones.
 */
public final class PolynomialUpdate implements DictionaryUpdate {
  private static final int MOST_NODES = 2048;
  private static final int MOST_KERNELS = 8;
  private static final int TRIAL_SIGNALS = 256;
  private static final double[] TRIAL_TIMES = {1, 2, 4, 8, 16, 32, 64};

  private final PolynomialKernels family;
  private final Settings settings;
  private final int kernels;

  /** Refuses a size that it cannot take, before any work. */
  public PolynomialUpdate(Graph graph, Settings settings) {
    this.settings = settings;
    kernels = atoms(graph.size(), settings) / graph.size();
    family =
        PolynomialKernels.of(
            graph,
            settings.get(PaperSettings.POLYNOMIAL_DEGREE),
            settings.get(PaperSettings.POLYNOMIAL_SLACK));
  }

  /** The number of atoms: the one given, or else twice the nodes. Refuses what it cannot take. */
  public static int atoms(int nodes, Settings settings) {
    if (nodes > MOST_NODES) {
      throw BadInputException.of(
          "{method} polynomial needs all eigenvectors of the graph, so it takes at most %d nodes; this graph has %d. Use {method} gems.",
          MOST_NODES, nodes);
    }
    int atoms = settings.getOr(LearningSettings.ATOMS, 2 * nodes);
    if (atoms % nodes != 0 || atoms < 2 * nodes || atoms > MOST_KERNELS * nodes) {
      throw BadInputException.of(
          "{method} polynomial has an atom at every node for each of 2 to %d kernels, so {atoms} must be such a multiple of the %d nodes, not %d.",
          MOST_KERNELS, nodes, atoms);
    }
    return atoms;
  }

  @Override
  public SparseColumns initial(Dataset signals) {
    List<double[][]> trials =
        Arrays.stream(TRIAL_TIMES).mapToObj(time -> family.nearest(heatBands(time))).toList();
    PolynomialKernels shared = family;
    Pursuit pursuit = Pursuit.named(settings.get(LearningSettings.PURSUIT));
    int sparsity = settings.get(LearningSettings.SPARSITY);
    List<Double> errors =
        signals.fitToSample(
            TRIAL_SIGNALS,
            settings.get(LearningSettings.SEED),
            (only, sample) ->
                trials.stream()
                    .map(shared::atoms)
                    .map(
                        atoms ->
                            squaredError(
                                sample,
                                atoms,
                                new GlobalCoder(atoms, pursuit).code(sample.values(), sparsity)))
                    .toList());
    return family.atoms(trials.get(errors.indexOf(Collections.min(errors))));
  }

  /** Differences of ever wider low-pass kernels exp(−tλ), which sum to 1. */
  private double[][] heatBands(double time) {
    double[][] bands = new double[kernels][family.size()];
    for (int l = 0; l < family.size(); l++) {
      double below = 0;
      for (int s = 0; s < kernels; s++) {
        double passed =
            s == kernels - 1
                ? 1
                : StrictMath.exp(-time * family.eigenvalues()[l] / StrictMath.pow(3, s));
        bands[s][l] = passed - below;
        below = passed;
      }
    }
    return bands;
  }

  @Override
  public Outcome update(
      Partitions<Block> blocks, Partitions<SparseColumns> codes, Shared<Coder> coder, Scope scope) {
    double[] lengths = family.lengths(family.kernelsOf(coder.get().atoms()));
    Shared<float[]> modes = scope.share(blocks, family.modes());
    Sums sums =
        blocks
            .zip(
                codes,
                (block, own) -> Sums.of(block, own, coder.get().atoms(), lengths, modes.get()))
            .reduce(Sums::plus);
    return new Outcome(
        family.atoms(family.fit(sums.products(), sums.matches())),
        sums.squaredError(),
        sums.signals());
  }

  private static double squaredError(Block block, SparseColumns atoms, SparseColumns codes) {
    float[] fitted = atoms.times(codes);
    return IntStream.range(0, fitted.length)
        .mapToDouble(i -> fitted[i] - block.values()[i])
        .map(gap -> gap * gap)
        .sum();
  }

  /** What {@link PolynomialKernels#fit} takes, summed over signals. */
  private record Sums(double[][][] products, double[][] matches, double squaredError, long signals)
      implements Serializable {
    /** An atom shorter than this is rounding error, and says nothing about its kernel. */
    private static final double SHORTEST = 1e-6;

    static Sums of(
        Block block, SparseColumns codes, SparseColumns atoms, double[] lengths, float[] modes) {
      int size = block.size();
      int kernels = lengths.length / size;
      double[][][] products = new double[kernels][kernels][size];
      double[][] matches = new double[kernels][size];
      float[] spectra = Dense.times(block.values(), modes, block.count(), size, size);
      for (int i = 0; i < block.count(); i++) {
        float[][] spread = new float[kernels][size];
        for (int e = codes.starts()[i]; e < codes.starts()[i + 1]; e++) {
          int atom = codes.indices()[e];
          Dense.axpy(
              (float) (codes.values()[e] / Math.max(SHORTEST, lengths[atom])),
              modes,
              atom % size * size,
              spread[atom / size],
              0,
              size);
        }
        for (int s = 0; s < kernels; s++) {
          addProducts(spread[s], spectra, i * size, matches[s]);
          for (int t = 0; t < kernels; t++) {
            addProducts(spread[s], spread[t], 0, products[s][t]);
          }
        }
      }
      return new Sums(
          products, matches, PolynomialUpdate.squaredError(block, atoms, codes), block.count());
    }

    private static void addProducts(float[] first, float[] second, int from, double[] sums) {
      for (int l = 0; l < sums.length; l++) {
        sums[l] += (double) first[l] * second[from + l];
      }
    }

    Sums plus(Sums other) {
      for (int s = 0; s < matches.length; s++) {
        Dense.axpy(1, other.matches[s], matches[s]);
        for (int t = 0; t < matches.length; t++) {
          Dense.axpy(1, other.products[s][t], products[s][t]);
        }
      }
      return new Sums(
          products, matches, squaredError + other.squaredError, signals + other.signals);
    }
  }
}
