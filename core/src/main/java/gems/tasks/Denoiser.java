package gems.tasks;

import gems.data.BadInputException;
import gems.data.LocalPartitions;
import gems.data.NamedArrays;
import gems.data.Partitions;
import gems.data.Shared;
import gems.data.Signals;
import gems.gaussian.LeaveOneOutErrors;
import gems.model.Model;
import gems.model.Scaling;
import java.io.Serializable;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Removes white noise from signals, and fills their gaps. Safe for use by several threads.
 *
 * <p>Every caller takes the same two steps: {@link #noise} reads all the signals together, and
 * {@link #denoise(Signals, Noise)} treats each by itself.
 */
public final class Denoiser implements Serializable {
  private static final long serialVersionUID = 1L;

  /** The least share of the noise's deviation that counts as added; see {@link Noise}. */
  private static final double LEAST_ADDED = 0.25;

  private static final int MOST_CELLS_READ = 1 << 21;

  private final Scaling scaling;
  private final Restorer restorer;
  private final TrustedCells trusted;
  private final Experts experts;
  private final LeaveOneOutErrors surprises;
  private final @Nullable NoiseEstimator gauge;

  /** What some signals tell of their noise: a sum over their observed cells. */
  public record Evidence(double sum, long cells) implements Serializable {
    /** That of no signals. */
    public static final Evidence NONE = new Evidence(0, 0);

    /** The evidence of both sets of signals. */
    public Evidence merge(Evidence other) {
      return new Evidence(sum + other.sum, cells + other.cells);
    }

    double reading() {
      return sum / Math.max(1, cells);
    }
  }

  /**
   * Noise to remove, in the user's units.
   *
   * <p>A model trained on noisy signals takes their noise for signal, and can only undo what was
   * added to them. By Tweedie's formula the best correction is proportional to the variance that is
   * removed, so the correction for {@code added} is stretched to {@code sigma}.
   *
   * @param sigma its deviation
   * @param added the deviation of the part that the training signals did not have
   */
  public record Noise(double sigma, double added) implements Serializable {
    /** Refuses what cannot be a deviation. */
    public static void check(double sigma) {
      if (!(sigma >= 0 && Double.isFinite(sigma))) {
        throw BadInputException.of(
            "{noise-sigma} must be a finite number of at least 0, not %s.", sigma);
      }
    }

    /** Checks the levels. */
    public Noise {
      check(sigma);
      if (!(added >= 0 && added <= sigma)) {
        throw BadInputException.of(
            "The added noise must lie between 0 and %s, not at %s.", sigma, added);
      }
    }
  }

  /** Uses every part of the model. */
  public Denoiser(Model model) {
    this(model, Part.ALL);
  }

  /** Uses only some parts of the model for its estimates. */
  public Denoiser(Model model, Set<Part> parts) {
    scaling = model.scaling();
    restorer = new Restorer(model, parts);
    trusted = new TrustedCells(model);
    experts = Experts.of(model);
    surprises = new LeaveOneOutErrors(experts.factors(), experts.markov());
    NamedArrays arrays = model.parts().part(NoiseEstimator.PART);
    gauge = arrays.isEmpty() ? null : NoiseEstimator.fromArrays(arrays);
  }

  /** Removes noise of one level, which is estimated from all these signals together. */
  public Signals denoise(Signals signals) {
    return denoise(signals, noise(LocalPartitions.of(List.of(signals)), OptionalDouble.empty()));
  }

  /** Removes noise of a known deviation, of which the training signals may have had a part. */
  public Signals denoise(Signals signals, double sigma) {
    return denoise(signals, noise(LocalPartitions.of(List.of(signals)), OptionalDouble.of(sigma)));
  }

  /** Removes the given noise. A wild cell gets an estimate, as a gap does. */
  public Signals denoise(Signals given, Noise noise) {
    Signals signals = trusted.of(given);
    float[] scaled = Restorer.scaled(scaling, signals);
    double added = Math.max(noise.added(), LEAST_ADDED * noise.sigma());
    float[] estimates =
        restorer.restore(scaled, Math.min(Restorer.MOST_VALUE, added / scaling.scale()));
    Signals restored = scaling.undo(estimates);
    if (added < noise.sigma() || added == 0) {
      double stretch = added == 0 ? 0 : Math.pow(noise.sigma() / added, 2);
      for (int i = 0; i < scaled.length; i++) {
        if (!Float.isNaN(scaled[i])) {
          restored.values()[i] =
              signals.values()[i] + stretch * (estimates[i] - scaled[i]) * scaling.scale();
        }
      }
    }
    return trusted.passThrough(given, restored);
  }

  /** What these signals tell of their noise. Of very many, batches at even steps stand for all. */
  public Evidence evidence(Signals given) {
    Signals signals = trusted.of(given);
    Evidence evidence = Evidence.NONE;
    int batch = Experts.batch(signals.size());
    int stride = 1 + signals.values().length / MOST_CELLS_READ;
    for (int first = 0; gauge != null && first < signals.count(); first += stride * batch) {
      float[] scaled =
          Restorer.scaled(scaling, signals.slice(first, Math.min(signals.count(), first + batch)));
      evidence = evidence.merge(gauge.read(surprises, experts, scaled));
    }
    return new Evidence(stride * evidence.sum, stride * evidence.cells);
  }

  /**
   * The noise to remove from signals that belong together, wherever they are.
   *
   * @param sigma the deviation, if it is known
   */
  public Noise noise(Partitions<Signals> signals, OptionalDouble sigma) {
    try (Shared<Denoiser> shared = signals.share(this)) {
      return noise(
          signals.map((partition, part) -> shared.get().evidence(part)).reduce(Evidence::merge),
          sigma);
    }
  }

  /**
   * The noise to remove. Where the signals show too little added noise to account for it, the rest
   * is taken to be in the training signals too, as far as they have room for it.
   *
   * @param sigma the deviation, if it is known
   */
  public Noise noise(Evidence evidence, OptionalDouble sigma) {
    if (gauge == null) {
      double known =
          sigma.orElseThrow(() -> Calibration.missing("estimate the noise without {noise-sigma}"));
      return new Noise(known, known);
    }
    double added = gauge.added(evidence) * scaling.scale();
    double floor = gauge.floor() * scaling.scale();
    double total = sigma.orElse(Math.max(added, floor));
    if (2 * added * added >= total * total) {
      return new Noise(total, total);
    }
    double least = Math.sqrt(Math.max(0, total * total - floor * floor));
    return new Noise(total, Math.min(total, Math.max(added, least)));
  }
}
