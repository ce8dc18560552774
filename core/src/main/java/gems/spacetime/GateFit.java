package gems.spacetime;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;

/**
 * Trains a {@link Gate} on cells whose truth is known.
 *
 * <p>The loss is the squared error over a root of the predicted standard error. Its minimum is the
 * mean, as for squares, but a few loud cells do not decide it. The standard error is trained by
 * likelihood. Some cells are kept aside: they say how far to trust the correction, and scale the
 * standard errors so that 90% of cells lie within 1.645 of them.
 */
final class GateFit {
  private static final int[] WIDTHS = {Cues.COUNT, 48, 32, Cues.OFFERS + 1};
  private static final int EPOCHS = 3;
  private static final int MOST_EPOCHS = 6;
  private static final float RATE = 0.005f;

  /** An error of more than this many standard errors pulls no harder. */
  private static final float LARGEST_PULL = 3;

  private static final float MEDIAN_PULL = 0.3f;
  private static final float SPREAD_WEIGHT = 0.15f;
  private static final int TRUST_STEPS = 10;
  private static final double NORMAL_90 = 1.645;

  /**
   * The cells of one damaged piece.
   *
   * @param cues cell after cell
   * @param errors the truth less the field's estimate, in the cell's unit
   * @param sizes that unit, over the usual error of the trial
   * @param aside the cells that are not learned from
   */
  record Trial(int number, float[] cues, float[] errors, float[] sizes, BitSet aside)
      implements Serializable {}

  /** One cell of a trial. */
  private record Case(Trial trial, int cell, float error, float size) {
    float[] cues() {
      return Arrays.copyOfRange(trial.cues, cell * Cues.COUNT, (cell + 1) * Cues.COUNT);
    }

    boolean aside() {
      return trial.aside.get(cell);
    }
  }

  private GateFit() {}

  /**
   * Trains a gate.
   *
   * @param manyRows whether there are rows enough to learn from what is the same in a whole row
   * @param median whether to aim nearer the median than the mean
   */
  static Gate fit(List<Trial> trials, boolean manyRows, boolean median, SplittableRandom random) {
    List<Case> all = new ArrayList<>();
    for (Trial trial : trials) {
      for (int cell = 0; cell < trial.errors.length; cell++) {
        all.add(new Case(trial, cell, trial.errors[cell], trial.sizes[cell]));
      }
    }
    List<Case> cases = all.stream().filter(each -> !each.aside()).toList();
    Gate gate = untrained(all, manyRows, random);
    float[][] prepared = prepare(gate, cases);
    Gate.Batch batch = gate.new Batch();
    int steps = (manyRows ? MOST_EPOCHS : EPOCHS) * cases.size() / Network.BATCH;
    Case[] drawn = new Case[Network.BATCH];
    for (int step = 0; step < steps; step++) {
      for (int lane = 0; lane < Network.BATCH; lane++) {
        int number = random.nextInt(cases.size());
        drawn[lane] = cases.get(number);
        batch.put(lane, prepared[number], 0);
      }
      batch.run();
      setSlopes(batch, drawn, median);
      batch.network.learn(RATE * Math.min((step + 1) / 50f, 1 - (float) step / steps));
    }
    calibrate(gate, all.stream().filter(Case::aside).toList(), median ? MEDIAN_PULL : LARGEST_PULL);
    return gate;
  }

  private static float[][] prepare(Gate gate, List<Case> cases) {
    float[][] prepared = new float[cases.size()][Gate.PREPARED];
    for (int i = 0; i < prepared.length; i++) {
      gate.prepare(cases.get(i).cues(), prepared[i], 0);
    }
    return prepared;
  }

  private static Gate untrained(List<Case> cases, boolean manyRows, SplittableRandom random) {
    double[] sums = new double[Cues.COUNT];
    double[] squares = new double[Cues.COUNT];
    double[] sizes = new double[Cues.OFFERS];
    double errors = 1e-9;
    int count = 0;
    for (int i = 0; i < cases.size(); i += 1 + cases.size() / 20_000, count++) {
      float[] cues = cases.get(i).cues();
      for (int cue = 0; cue < Cues.COUNT; cue++) {
        double input = Gate.input(cues, cue);
        sums[cue] += input;
        squares[cue] += input * input;
      }
      for (int offer = 0; offer < Cues.OFFERS; offer++) {
        sizes[offer] += Math.abs(Gate.bounded(cues[offer]));
      }
      errors += Math.abs(cases.get(i).error());
    }
    float[] centres = new float[Cues.COUNT];
    float[] scales = new float[Cues.COUNT];
    for (int cue = 0; cue < (manyRows ? Cues.COUNT : Cues.OF_ROWS); cue++) {
      centres[cue] = (float) (sums[cue] / Math.max(1, count));
      double variance = squares[cue] / Math.max(1, count) - centres[cue] * centres[cue];
      scales[cue] = variance > 1e-5 ? (float) (1 / Math.sqrt(variance)) : 0;
    }
    float[] reach = new float[Cues.OFFERS];
    for (int offer = 0; offer < reach.length; offer++) {
      reach[offer] = (float) (0.5 * errors / Math.max(errors / 2, sizes[offer]));
    }
    return new Gate(
        WIDTHS,
        Network.start(WIDTHS, random),
        centres,
        scales,
        reach,
        new float[] {1, 1, shareOfModes(cases)});
  }

  /** The best fixed blend of the modes' estimate with the field's. */
  private static float shareOfModes(List<Case> cases) {
    double match = 0;
    double square = 1e-30;
    for (Case each : cases) {
      float offer = each.cues()[Cues.MODES];
      match += each.size() * offer * each.error();
      square += each.size() * offer * offer;
    }
    return (float) Math.max(0, Math.min(1, match / square));
  }

  private static void setSlopes(Gate.Batch batch, Case[] cases, boolean median) {
    float most = median ? MEDIAN_PULL : LARGEST_PULL;
    float[][] slopes = batch.network.outputSlopes();
    float[] pulls = new float[Network.BATCH];
    for (int lane = 0; lane < Network.BATCH; lane++) {
      float ratio = (batch.corrections[lane] - cases[lane].error()) / batch.errors[lane];
      float size = cases[lane].size();
      float weight = median ? size : size * (float) Math.sqrt(size * batch.errors[lane]);
      pulls[lane] =
          weight * Math.min(1, batch.errors[lane]) * Math.max(-most, Math.min(most, ratio));
      slopes[Cues.OFFERS][lane] = SPREAD_WEIGHT * (1 - Math.min(25, ratio * ratio));
    }
    for (int offer = 0; offer < Cues.OFFERS; offer++) {
      FieldSolver.times(pulls, batch.offers[offer], slopes[offer]);
    }
  }

  private static void calibrate(Gate gate, List<Case> cases, float most) {
    if (cases.isEmpty()) {
      return;
    }
    float[][] prepared = prepare(gate, cases);
    Gate.Batch batch = gate.new Batch();
    float[] corrections = new float[cases.size()];
    float[] wanted = new float[cases.size()];
    float[] errors = new float[cases.size()];
    for (int first = 0; first < cases.size(); first += Network.BATCH) {
      int count = Math.min(Network.BATCH, cases.size() - first);
      for (int lane = 0; lane < count; lane++) {
        batch.put(lane, prepared[first + lane], 0);
      }
      batch.run();
      for (int lane = 0; lane < count; lane++) {
        corrections[first + lane] = batch.corrections[lane] - batch.plain[lane];
        wanted[first + lane] = cases.get(first + lane).error() - batch.plain[lane];
      }
      System.arraycopy(batch.errors, 0, errors, first, count);
    }
    double[] losses = new double[TRUST_STEPS + 1];
    int best = 0;
    for (int step = 0; step <= TRUST_STEPS; step++) {
      for (int i = 0; i < errors.length; i++) {
        double ratio = Math.abs(wanted[i] - corrections[i] * step / TRUST_STEPS) / errors[i];
        double pull = Math.min(most, ratio);
        losses[step] += cases.get(i).size() * errors[i] * pull * (ratio - pull / 2);
      }
      best = losses[step] < losses[best] ? step : best;
    }
    float trust = (float) best / TRUST_STEPS;
    double[] ratios = new double[errors.length];
    Arrays.setAll(ratios, i -> Math.abs(wanted[i] - trust * corrections[i]) / errors[i]);
    gate.trust()[0] = trust;
    gate.trust()[1] = (float) Math.max(0.5, coveringFactor(ratios));
  }

  /** What standard errors must be multiplied by to cover 90%, given each error over its own. */
  static double coveringFactor(double[] ratios) {
    double[] sorted = ratios.clone();
    Arrays.sort(sorted);
    return sorted[(int) (0.9 * sorted.length)] / NORMAL_90;
  }
}
