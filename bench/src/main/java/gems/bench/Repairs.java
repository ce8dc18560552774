package gems.bench;

import gems.coding.Coder;
import gems.coding.GlobalCoder;
import gems.coding.Pursuit;
import gems.compare.Damage;
import gems.compare.LinearRivals;
import gems.data.Block;
import gems.data.Signals;
import gems.linalg.SparseColumns;
import gems.model.Model;
import gems.model.Scaling;
import gems.tasks.Denoiser;
import gems.tasks.Inpainter;
import gems.tasks.Part;
import java.util.Arrays;
import java.util.Collections;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Damages a set's test signals, the same way for every method, and measures repairs as RMSE in the
 * data's units. Noise is as strong as the centred training data. Filling hides half the cells of
 * the first 120 signals, and counts those cells only. Each figure pools several draws of the
 * damage.
 */
final class Repairs {
  private static final int DRAWS = 3;
  private static final int FILLED_SIGNALS = 120;
  private static final double HIDDEN_SHARE = 0.5;
  private static final int[] KSVD_SPARSITIES = {1, 2, 3, 5, 7, 10, 14};

  private final Scaling scaling;
  private final Block train;
  private final Block clean;
  private final float[] noisy;
  private final Block whole;
  private final float[] incomplete;

  /** Takes the scaling of a centred model of the training signals. */
  Repairs(TaskSet set, Scaling scaling) {
    this.scaling = scaling;
    train = Block.of(set.nodes().size(), scaling.apply(set.train()));
    clean = repeated(set.test());
    noisy = Damage.noisy(clean, 1, 1);
    whole = repeated(set.test().slice(0, Math.min(FILLED_SIGNALS, set.test().count())));
    incomplete = Damage.hidden(whole, HIDDEN_SHARE, 1);
  }

  private Block repeated(Signals signals) {
    return Block.of(
        signals.size(),
        scaling.apply(Signals.join(signals.size(), Collections.nCopies(DRAWS, signals))));
  }

  /** The two errors of a model's parts. */
  double[] of(Model model, Set<Part> parts) {
    Signals denoised = new Denoiser(model, parts).denoise(scaling.undo(noisy), scaling.scale());
    Signals filled = new Inpainter(model, parts).inpaint(scaling.undo(incomplete));
    return new double[] {denoising(scaling.apply(denoised)), filling(scaling.apply(filled))};
  }

  /** The denoising error where the level is estimated, and that level over the true one. */
  double[] blind(Model model) {
    Denoiser denoiser = new Denoiser(model);
    Signals signals = scaling.undo(noisy);
    Denoiser.Noise noise = denoiser.noise(denoiser.evidence(signals), OptionalDouble.empty());
    return new double[] {
      denoising(scaling.apply(denoiser.denoise(signals, noise))), noise.sigma() / scaling.scale()
    };
  }

  /** The errors of the Wiener filter and the Gaussian fill, shrunk as held-out signals suggest. */
  double[] linear() {
    LinearRivals rivals =
        new LinearRivals(train.filter(row -> row % 6 != 3), train.filter(row -> row % 6 == 3), 0);
    return new double[] {
      denoising(rivals.wiener(1).estimator().estimate(noisy)),
      filling(rivals.gaussianFill(HIDDEN_SHARE).estimator().estimate(incomplete))
    };
  }

  /**
   * The errors of plain pursuit over dense atoms, each at the sparsity that does best on the test.
   */
  double[] plainPursuit(Model ksvd) {
    SparseColumns atoms = ksvd.atoms();
    Coder coder = ksvd.newCoder();
    int size = atoms.rows();
    float[][] filled = new float[KSVD_SPARSITIES.length][incomplete.length];
    for (int start = 0; start < incomplete.length; start += size) {
      float[] signal = Arrays.copyOfRange(incomplete, start, start + size);
      float[] masked = atoms.values().clone();
      for (int e = 0; e < masked.length; e++) {
        masked[e] = Float.isNaN(signal[atoms.indices()[e]]) ? 0 : masked[e];
      }
      for (int node = 0; node < size; node++) {
        signal[node] = Float.isNaN(signal[node]) ? 0 : signal[node];
      }
      Coder observed =
          new GlobalCoder(
              new SparseColumns(size, atoms.starts(), atoms.indices(), masked), Pursuit.ORMP);
      for (int t = 0; t < filled.length; t++) {
        System.arraycopy(
            atoms.times(observed.code(signal, KSVD_SPARSITIES[t])), 0, filled[t], start, size);
      }
    }
    return new double[] {
      Arrays.stream(KSVD_SPARSITIES)
          .mapToDouble(t -> denoising(atoms.times(coder.code(noisy, t))))
          .min()
          .orElseThrow(),
      Arrays.stream(filled).mapToDouble(this::filling).min().orElseThrow()
    };
  }

  private double denoising(float[] estimates) {
    return error(estimates, clean.values(), cell -> true);
  }

  private double filling(float[] estimates) {
    return error(estimates, whole.values(), cell -> Float.isNaN(incomplete[cell]));
  }

  private double error(float[] estimates, float[] truth, IntPredicate counted) {
    return scaling.scale()
        * Math.sqrt(
            IntStream.range(0, truth.length)
                .filter(counted)
                .mapToDouble(cell -> Math.pow(estimates[cell] - truth[cell], 2))
                .average()
                .orElseThrow());
  }
}
