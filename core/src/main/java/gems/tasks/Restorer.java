package gems.tasks;

import gems.data.BadInputException;
import gems.data.Block;
import gems.data.Signals;
import gems.model.Model;
import gems.model.Scaling;
import java.io.Serializable;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.Set;
import java.util.stream.IntStream;

/** The blended estimate of clean, whole signals, in the model's units. Safe for several threads. */
final class Restorer implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Less noise than this is below the precision of floats, and counts as none. */
  private static final double LEAST_NOISE = 1e-7;

  /** The largest magnitude, in the model's units, that the estimates can work with in floats. */
  static final float MOST_VALUE = 1e9f;

  private final Experts experts;
  private final Blend noise;
  private final Blend gaps;
  private final double[][] noiseWeights;
  private final double[][] gapWeights;
  private final double[][] gapErrors;

  Restorer(Model model, Set<Part> parts) {
    this(Experts.of(model), Blend.of(model, Blend.NOISE), Blend.of(model, Blend.GAPS), parts);
    if (!parts.contains(Part.DICTIONARY)) {
      Calibration.require(model, "estimate without its dictionary");
    }
  }

  Restorer(Experts experts, Blend noise, Blend gaps, Set<Part> parts) {
    this.experts = experts;
    this.noise = noise;
    this.gaps = gaps;
    noiseWeights = noise.weights(parts);
    gapWeights = gaps.weights(parts);
    gapErrors = gaps.errors(parts);
  }

  /** Signals in the model's units. A value so far out that its square could overflow is refused. */
  static float[] scaled(Scaling scaling, Signals signals) {
    float[] scaled = scaling.apply(signals);
    int wild = 0;
    while (wild < scaled.length && !(Math.abs(scaled[wild]) > MOST_VALUE)) {
      wild++;
    }
    if (wild < scaled.length) {
      throw BadInputException.of(
          "The value %s is out of all proportion to a model of scale %.3g. If it marks a missing cell, leave the cell empty.",
          signals.values()[wild], scaling.scale());
    }
    return scaled;
  }

  /** Fills gaps, and leaves the other cells as they are. Whole signals cost nothing. */
  float[] fill(float[] signals) {
    int size = experts.factors().size();
    int[] rows =
        IntStream.range(0, signals.length / size)
            .filter(row -> missingShare(signals, row * size) > 0)
            .toArray();
    float[] incomplete = Block.gather(signals, size, rows);
    float[] estimates = restore(incomplete, 0);
    float[] filled = signals.clone();
    for (int i = 0; i < estimates.length; i++) {
      if (Float.isNaN(incomplete[i])) {
        filled[rows[i / size] * size + i % size] = estimates[i];
      }
    }
    return filled;
  }

  /** Estimates every cell, given white noise of this deviation on the observed ones. */
  float[] restore(float[] signals, double sigma) {
    int size = experts.factors().size();
    int step = Experts.batch(size) * size;
    float[] restored = new float[signals.length];
    for (int from = 0; from < signals.length; from += step) {
      float[] batch = Arrays.copyOfRange(signals, from, Math.min(signals.length, from + step));
      System.arraycopy(
          blend(batch, sigma < LEAST_NOISE ? 0 : sigma), 0, restored, from, batch.length);
    }
    return restored;
  }

  private float[] blend(float[] signals, double sigma) {
    int size = experts.factors().size();
    double[][] atGaps = new double[signals.length / size][];
    double[] atObserved = noise.between(noiseWeights, sigma);
    Set<Expert> wanted = EnumSet.noneOf(Expert.class);
    for (int signal = 0; signal < atGaps.length; signal++) {
      // A gap takes the weights of whichever damage is the greater.
      double share = missingShare(signals, signal * size);
      boolean quiet = share > 0 && sigma * sigma <= gaps.between(gapErrors, share)[0];
      atGaps[signal] = quiet ? gaps.between(gapWeights, share) : atObserved;
      for (Expert expert : Expert.values()) {
        if (atGaps[signal][expert.ordinal()] > 0
            || (sigma > 0 && atObserved[expert.ordinal()] > 0)) {
          wanted.add(expert);
        }
      }
    }
    float[] blended = new float[signals.length];
    experts
        .estimate(signals, sigma * sigma, wanted)
        .forEach(
            (expert, estimate) -> {
              for (int signal = 0; signal < atGaps.length; signal++) {
                float gapWeight = (float) atGaps[signal][expert.ordinal()];
                float observedWeight = sigma > 0 ? (float) atObserved[expert.ordinal()] : gapWeight;
                for (int i = signal * size; i < (signal + 1) * size; i++) {
                  blended[i] +=
                      (Float.isNaN(signals[i]) ? gapWeight : observedWeight) * estimate[i];
                }
              }
            });
    return blended;
  }

  private double missingShare(float[] signals, int start) {
    int size = experts.factors().size();
    int missing = 0;
    for (int i = start; i < start + size; i++) {
      missing += Float.isNaN(signals[i]) ? 1 : 0;
    }
    return (double) missing / size;
  }
}
