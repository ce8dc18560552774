package gems.spacetime;

import gems.data.NamedArrays;
import java.io.Serializable;
import java.util.Arrays;

/**
 * Corrects the field's estimate of a cell, and gives its standard error. From the cell's {@link
 * Cues}, one small network, the same for all nodes, chooses a weight for each offer. So the
 * correction is a weighted sum of other estimates, and stays in proportion to them.
 *
 * @param centres subtracted from the network's inputs
 * @param scales multiply those; 0 for an input that is not used
 * @param reach multiplies each offer, so that none is far larger than the errors
 * @param trust multiplies the network's correction, its standard error, and the modes' offer, which
 *     is taken in any case
 */
record Gate(
    int[] widths, float[] weights, float[] centres, float[] scales, float[] reach, float[] trust)
    implements Serializable {
  /** In units. Beyond this an offer grows less and less, so that one wild cell does little harm. */
  private static final float LARGEST_OFFER = 12;

  /** In deviations. Inputs are cut off here, so that the network never extrapolates far. */
  private static final float LARGEST_INPUT = 5;

  /** The numbers that {@link #prepare} writes. */
  static final int PREPARED = Cues.COUNT + Cues.OFFERS + 1;

  /** Turns cues into the network's inputs, before their centring. */
  static float input(float[] cues, int cue) {
    return cue < Cues.OFFERS ? Cues.squash(cues[cue]) : cues[cue];
  }

  static float bounded(float offer) {
    return offer / (float) Math.sqrt(1 + offer * offer / (LARGEST_OFFER * LARGEST_OFFER));
  }

  /** Writes a cell's inputs, its offers, and the correction that needs no network. */
  void prepare(float[] cues, float[] out, int from) {
    for (int cue = 0; cue < Cues.COUNT; cue++) {
      float input = (input(cues, cue) - centres[cue]) * scales[cue];
      out[from + cue] =
          input > LARGEST_INPUT ? LARGEST_INPUT : input < -LARGEST_INPUT ? -LARGEST_INPUT : input;
    }
    out[from + PREPARED - 1] = trust[2] * cues[Cues.MODES];
    for (int offer = 0; offer < Cues.OFFERS; offer++) {
      out[from + Cues.COUNT + offer] = reach[offer] * bounded(cues[offer]);
    }
  }

  /** The network at work on one batch of cells. For one thread. */
  final class Batch {
    final Network network = new Network(widths, weights);
    final float[][] offers = new float[Cues.OFFERS][Network.BATCH];

    final float[] plain = new float[Network.BATCH];

    /** Of each cell, in its unit. */
    final float[] corrections = new float[Network.BATCH];

    final float[] errors = new float[Network.BATCH];

    /** Takes a cell that was {@link #prepare prepared}. */
    void put(int lane, float[] prepared, int from) {
      plain[lane] = prepared[from + PREPARED - 1];
      float[][] inputs = network.inputs();
      for (int cue = 0; cue < Cues.COUNT; cue++) {
        inputs[cue][lane] = prepared[from + cue];
      }
      for (int offer = 0; offer < Cues.OFFERS; offer++) {
        offers[offer][lane] = prepared[from + Cues.COUNT + offer];
      }
    }

    void run() {
      float[][] outputs = network.run();
      Arrays.fill(corrections, 0);
      for (int offer = 0; offer < Cues.OFFERS; offer++) {
        for (int lane = 0; lane < Network.BATCH; lane++) {
          corrections[lane] += outputs[offer][lane] * offers[offer][lane];
        }
      }
      for (int lane = 0; lane < Network.BATCH; lane++) {
        // Like an exponential near 0, but growing only as a square.
        float half = outputs[Cues.OFFERS][lane] / 2;
        float root = half + (float) Math.sqrt(1 + half * half);
        errors[lane] = trust[1] * root * root;
        corrections[lane] = plain[lane] + trust[0] * Math.min(1, root * root) * corrections[lane];
      }
    }
  }

  NamedArrays toArrays() {
    return NamedArrays.EMPTY
        .with("widths", widths)
        .with("weights", weights)
        .with("centres", centres)
        .with("scales", scales)
        .with("reach", reach)
        .with("trust", trust);
  }

  static Gate fromArrays(NamedArrays arrays) {
    return new Gate(
        arrays.ints("widths"),
        arrays.floats("weights"),
        arrays.floats("centres"),
        arrays.floats("scales"),
        arrays.floats("reach"),
        arrays.floats("trust"));
  }
}
