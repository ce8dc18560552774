package gems.spacetime;

import gems.linalg.Dense;
import gems.linalg.Kernels;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * A small network of rectified layers, at work on a batch of {@link #BATCH} cases, with Adam's rule
 * to train it. Each unit has an array with a number for each case. For one thread.
 */
final class Network {
  static final int BATCH = 256;

  private static final Kernels KERNELS = Kernels.best();
  private static final float MOMENTUM = 0.9f;
  private static final float MEMORY = 0.99f;
  private static final float DECAY = 0.5f;

  private final int[] widths;

  /** Layer after layer and unit after unit: a weight for each input, and then a bias. */
  private final float[] weights;

  /** Each layer's units, and then one that is always 1. */
  private final float[][][] units;

  private final float[][][] slopes;
  private final float[] row;
  private final float[] meanSlope;
  private final float[] meanSquare;
  private float unseen = 1;

  /** Works on these weights, which training changes. */
  Network(int[] widths, float[] weights) {
    this.widths = widths;
    this.weights = weights;
    units = new float[widths.length][][];
    slopes = new float[widths.length][][];
    for (int layer = 0; layer < widths.length; layer++) {
      units[layer] = new float[widths[layer] + 1][BATCH];
      Arrays.fill(units[layer][widths[layer]], 1);
      slopes[layer] = new float[widths[layer]][BATCH];
    }
    row = new float[Arrays.stream(widths).max().orElseThrow() + 1];
    meanSlope = new float[weights.length];
    meanSquare = new float[weights.length];
  }

  /** Random weights, and zeros in the last layer, so that the first outputs are zero. */
  static float[] start(int[] widths, SplittableRandom random) {
    float[] weights = new float[0];
    for (int layer = 1; layer < widths.length; layer++) {
      int from = weights.length;
      weights = Arrays.copyOf(weights, from + widths[layer] * (widths[layer - 1] + 1));
      double reach = Math.sqrt(3.0 / widths[layer - 1]);
      for (int i = from; layer + 1 < widths.length && i < weights.length; i++) {
        weights[i] = (float) random.nextDouble(-reach, reach);
      }
    }
    return weights;
  }

  /** Where the caller puts the inputs. */
  float[][] inputs() {
    return units[0];
  }

  /** Where the caller puts the loss's slope at each output, before {@link #learn}. */
  float[][] outputSlopes() {
    return slopes[widths.length - 1];
  }

  /** Computes the outputs. */
  float[][] run() {
    int at = 0;
    for (int layer = 1; layer < widths.length; layer++) {
      int inputs = widths[layer - 1] + 1;
      for (int unit = 0; unit < widths[layer]; unit++, at += inputs) {
        System.arraycopy(weights, at, row, 0, inputs);
        KERNELS.combine(row, units[layer - 1], inputs, units[layer][unit], 0, BATCH);
        if (layer + 1 < widths.length) {
          rectify(units[layer][unit]);
        }
      }
    }
    return units[widths.length - 1];
  }

  private static void rectify(float[] values) {
    for (int i = 0; i < values.length; i++) {
      values[i] = 0.5f * (values[i] + Math.abs(values[i]));
    }
  }

  /** Takes one step down the slopes of the last run. */
  void learn(float rate) {
    unseen *= MEMORY;
    int end = weights.length;
    for (int layer = widths.length - 1; layer > 0; layer--) {
      int inputs = widths[layer - 1] + 1;
      int start = end - widths[layer] * inputs;
      for (int input = 0; layer > 1 && input < inputs - 1; input++) {
        for (int unit = 0; unit < widths[layer]; unit++) {
          row[unit] = weights[start + unit * inputs + input];
        }
        KERNELS.combine(row, slopes[layer], widths[layer], slopes[layer - 1][input], 0, BATCH);
        keepActive(units[layer - 1][input], slopes[layer - 1][input]);
      }
      float[] gradient =
          Dense.timesTransposed(
              joined(slopes[layer]), joined(units[layer - 1]), widths[layer], inputs, BATCH);
      step(gradient, start, rate);
      end = start;
    }
  }

  /** Zeroes the slopes of units that are off, without a branch. */
  private static void keepActive(float[] values, float[] slopes) {
    for (int i = 0; i < slopes.length; i++) {
      slopes[i] *= values[i] / (values[i] + 1e-20f);
    }
  }

  private static float[] joined(float[][] rows) {
    float[] all = new float[rows.length * BATCH];
    for (int i = 0; i < rows.length; i++) {
      System.arraycopy(rows[i], 0, all, i * BATCH, BATCH);
    }
    return all;
  }

  private void step(float[] gradient, int start, float rate) {
    float warmed = (float) Math.sqrt(1 - unseen);
    for (int i = 0, at = start; i < gradient.length; i++, at++) {
      float slope = gradient[i] + 1e-12f;
      meanSlope[at] += (1 - MOMENTUM) * (slope - meanSlope[at]);
      meanSquare[at] += (1 - MEMORY) * (slope * slope - meanSquare[at]);
      float move = warmed * meanSlope[at] / ((float) Math.sqrt(meanSquare[at]) + 1e-6f);
      weights[at] -= rate * (move + DECAY * weights[at]);
    }
  }
}
