package gems.spacetime;

import gems.time.Series;
import java.util.Arrays;

/**
 * What a {@link Gate} knows of each cell of one stretch. The field's estimate is the starting
 * point. An <em>offer</em> is another estimate less that one, in units of a rough standard error.
 * The rest describes the cell's surroundings. Their order is part of the model format.
 */
final class Cues {
  static final int OFFERS = 23;
  static final int COUNT = OFFERS + 24;

  /** The offer of the dictionary's modes. */
  static final int MODES = 2;

  /** From here on, cues are the same for all cells of a row. */
  static final int OF_ROWS = COUNT - 4;

  private static final int FAR = 200;

  private final Gaussians parts;
  private final Departures given;
  private final ModeSolver.Estimate byModes;
  private final float[][] estimate;
  private final float[][] volatility;
  private final float[] leaveOneOut;
  private final int length;
  private final float[] rowMissing;
  private final float[][] rowCues;

  /** Of the present node: its last and next observations, and its neighbours' mean. */
  private final int[] last;

  private final int[] next;
  private final float[] around;

  /**
   * Running sums of the estimate, observed cells, their lead on the neighbours, and their steps.
   */
  private final float[][] sums;

  private final float[] sorted = new float[Kinship.NEAREST];
  private int node;

  /** Solves both Gaussian parts. */
  Cues(Gaussians parts, Modes modes, Departures given) {
    this.parts = parts;
    this.given = given;
    length = given.series().length();
    byModes = new ModeSolver(modes, given.weight()).solve(given.observed(), ModeSolver.USUAL);
    volatility = given.volatilities(byModes.whole(), parts.cycles(), parts.spread());
    estimate =
        new FieldSolver(parts.field(), given.weight(), volatility)
            .solve(given.observed(), byModes.whole(), null, FieldSolver.USUAL);
    leaveOneOut = parts.field().leaveOneOutVariances();
    last = new int[length];
    next = new int[length];
    around = new float[length];
    sums = new float[4][length + 1];
    rowMissing = new float[length];
    rowCues = new float[COUNT - OF_ROWS][length];
    describeRows();
  }

  private void describeRows() {
    Cycles cycles = parts.cycles();
    float share = 1f / estimate.length;
    for (int each = 0; each < estimate.length; each++) {
      float[] own = estimate[each];
      for (int t = 0; t < length; t++) {
        rowMissing[t] += given.weight()[each][t] == 0 ? share : 0;
        rowCues[0][t] +=
            share * (given.value(each, t, own[t]) - cycles.mean()[each]) / cycles.deviation()[each];
        rowCues[1][t] += share * (own[Math.min(length - 1, t + 1)] - own[Math.max(0, t - 1)]);
      }
    }
    long[] ticks = cycles.ticks(given.series().times());
    for (int t = 0; t < length; t++) {
      double angle = 2 * Math.PI * Math.floorMod(ticks[t], cycles.slots()) / cycles.slots();
      rowCues[2][t] = (float) StrictMath.sin(angle);
      rowCues[3][t] = (float) StrictMath.cos(angle);
    }
  }

  Series series() {
    return given.series();
  }

  /** The field's estimate, in the model's units. */
  float start(int t) {
    return parts.spread().transform().undo(node, level(t));
  }

  private float level(int t) {
    return given.value(node, t, estimate[node][t]);
  }

  /** Turns to a node. */
  void select(int chosen) {
    node = chosen;
    float[] own = estimate[node];
    Arrays.fill(around, 0);
    for (int i = 0; i < Kinship.NEAREST; i++) {
      float[] other = estimate[neighbour(i)];
      float share = neighbour(i) == node ? 0 : (Kinship.NEAREST + 1f - i) / 27;
      for (int t = 0; t < length; t++) {
        around[t] += share * other[t];
      }
    }
    for (int t = 0, seen = -FAR; t < length; t++) {
      last[t] = seen;
      boolean here = isSeen(node, t);
      sums[0][t + 1] = sums[0][t] + own[t];
      sums[1][t + 1] = sums[1][t] + (here ? 1 : 0);
      sums[2][t + 1] = sums[2][t] + (here ? own[t] - around[t] : 0);
      sums[3][t + 1] = sums[3][t] + (here && seen >= 0 ? Math.abs(own[t] - own[seen]) : 0);
      seen = here ? t : seen;
    }
    for (int t = length - 1, seen = length + FAR; t >= 0; t--) {
      next[t] = seen;
      seen = isSeen(node, t) ? t : seen;
    }
  }

  private int neighbour(int rank) {
    return parts.nearest()[node * Kinship.NEAREST + rank];
  }

  private boolean isSeen(int any, int t) {
    return given.weight()[any][t] > 0;
  }

  private float sum(int which, int from, int to) {
    return sums[which][Math.max(0, Math.min(length, to + 1))]
        - sums[which][Math.min(length, Math.max(0, from))];
  }

  private int inside(int t) {
    return Math.max(0, Math.min(length - 1, t));
  }

  /** Writes the cues of a cell of the present node; returns its unit, in the model's units. */
  float describe(int t, float[] cues) {
    int seenAround = 0;
    for (int i = 0; i < Kinship.NEAREST; i++) {
      if (neighbour(i) != node && isSeen(neighbour(i), t)) {
        sorted[seenAround++] = estimate[neighbour(i)][t];
      }
    }
    float before = Math.min(FAR, t - last[t]);
    float after = Math.min(FAR, next[t] - t);
    float span = before * after / (before + after);
    float persistence = parts.spread().persistence()[node];
    float inTime = 2 * (1 - persistence) * span;
    inTime /= 1 + 0.8f * inTime;
    float inSpace = Math.min(inTime, leaveOneOut[node] * (0.75f + Math.min(span, 10) / 2));
    float unaided = 1 - (float) Math.sqrt((float) seenAround / Kinship.NEAREST);
    float variance = volatility[node][t] * (inSpace + unaided * unaided * (inTime - inSpace));
    float scale = given.scales()[node][t];
    Transform transform = parts.spread().transform();
    float blur =
        given.sigma() / (scale * transform.slope(level(t), (float) Math.sqrt(given.sigma())));
    float noise = given.sigma() == 0 ? 0 : blur * blur;
    float damping = 1;
    if (noise > 0) {
      variance = variance + 0.02f * noise / (1 + noise);
      damping = isSeen(node, t) ? noise / (variance + noise) : 1;
      variance *= damping;
    }
    float unit = (float) Math.sqrt(variance);
    offer(t, before / (before + after), seenAround, cues);
    for (int i = 2; i < OFFERS; i++) {
      cues[i] *= damping / unit;
    }
    cues[0] = (float) Math.sqrt(damping);
    cues[1] =
        isSeen(node, t)
            ? (seenValue(t) - level(t)) / scale / (float) Math.sqrt(variance + noise)
            : 0;

    int at = OFFERS;
    cues[at++] = log(before);
    cues[at++] = log(after);
    cues[at++] = 1 / before;
    cues[at++] = 1 / after;
    cues[at++] = isSeen(node, t) ? 1 : 0;
    cues[at++] = rowMissing[t];
    cues[at++] = unaided;
    cues[at++] = isSeen(neighbour(0), t) ? 1 : 0;
    cues[at++] = isSeen(neighbour(1), t) ? 1 : 0;
    cues[at++] = log(unit);
    cues[at++] = log(leaveOneOut[node]);
    cues[at++] = log(1 - persistence);
    cues[at++] = log(scale / parts.spread().deviation()[node]);
    cues[at++] = log(parts.spread().deviation()[node]);
    cues[at++] = log(noise + 1e-3f);
    surroundings(t, unit, cues, at);
    return unit * scale * transform.slope(level(t), unit * scale);
  }

  private void surroundings(int t, float unit, float[] cues, int from) {
    Cycles cycles = parts.cycles();
    int at = from;
    float level = level(t);
    cues[at++] = squash((level - cycles.mean()[node]) / cycles.deviation()[node]);
    cues[at++] = (given.usual()[node][t] - cycles.mean()[node]) / cycles.deviation()[node];
    cues[at++] =
        log(
            0.03f
                + Math.abs(level - parts.spread().transform().origin(node))
                    / cycles.deviation()[node]);
    for (int reach = 3; reach < 30; reach *= 8) {
      float seen = sum(1, last[t] - reach, next[t] + reach);
      cues[at++] = log(0.05f + sum(3, last[t] - reach, next[t] + reach) / (seen + 0.5f) / unit);
    }
    for (float[] row : rowCues) {
      cues[at++] = row[t];
    }
  }

  /** The offers from the third on, as departures. */
  private void offer(int t, float along, int seenAround, float[] cues) {
    float[] own = estimate[node];
    float[] shared = byModes.shared()[node];
    float here = own[t];
    float level = level(t);
    float scale = given.scales()[node][t];
    int left = last[t] >= 0 ? last[t] : next[t] < length ? next[t] : t;
    int right = next[t] < length ? next[t] : left;
    int at = 2;
    cues[at++] = byModes.whole()[node][t] - here;
    cues[at++] = shared[t] - here;
    cues[at++] = -here;
    cues[at++] = (seenValue(left) - level) / scale;
    cues[at++] = (seenValue(right) - level) / scale;
    cues[at++] = (1 - along) * own[left] + along * own[right] - here;
    cues[at++] =
        (1 - along) * (own[left] - around[left])
            + along * (own[right] - around[right])
            + around[t]
            - here;
    cues[at++] = (level(inside(t - 1)) - level) / scale;
    cues[at++] = (level(inside(t + 1)) - level) / scale;
    cues[at++] = (level(inside(left - 1)) - level(left)) / scale;
    cues[at++] = (level(inside(right + 1)) - level(right)) / scale;
    cues[at++] = sum(0, t - 3, t + 3) / 7 - here;
    cues[at++] = sum(0, t - 16, t + 16) / (inside(t + 16) - inside(t - 16) + 1) - here;
    for (int reach = 6; reach < 100; reach *= 12) {
      float lead = sum(2, left - reach, right + reach) / (sum(1, left - reach, right + reach) + 1);
      cues[at++] = lead + around[t] - here;
    }
    for (int i = 0; i < 3; i++) {
      cues[at++] = estimate[neighbour(i)][t] - here;
    }
    Arrays.sort(sorted, 0, seenAround);
    cues[at++] =
        seenAround == 0 ? 0 : (sorted[seenAround / 2] + sorted[(seenAround - 1) / 2]) / 2 - here;
    cues[at++] = (around[inside(t - 1)] + around[inside(t + 1)]) / 2 - around[t];
    float echo = 0;
    int cycle = parts.stepsInCycle();
    for (int other = t - cycle; cycle > 1 && other <= t + cycle; other += 2 * cycle) {
      echo += other >= 0 && other < length ? (own[other] - shared[other]) / 2 : 0;
    }
    cues[at] = echo;
  }

  private float seenValue(int t) {
    return isSeen(node, t) ? given.series().values()[node][t] : level(t);
  }

  /** Like x near 0, and like its root far away. */
  static float squash(float x) {
    return x / (float) Math.sqrt(1 + Math.abs(x));
  }

  /** The logarithm to base 2 within 0.01, from the bits: fast, and the same on every machine. */
  static float log(float x) {
    int bits = Float.floatToRawIntBits(x);
    float fraction = (bits & 0x7fffff) * 0x1p-23f;
    return (bits >> 23) - 127 + fraction * (1.3466f - 0.3466f * fraction);
  }
}
