package gems.spacetime;

import gems.data.Seeds;
import gems.time.Series;
import gems.time.Stretch;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Damages pieces of the training series, lets the pilot's Gaussian parts repair them, and trains a
 * {@link Gate} on the outcome. The pieces are held-out rows. Where rows are so many that a fit is
 * hardly better on its own, they are any rows.
 */
final class GateTrials {
  private static final int CELLS = 1 << 17;
  private static final int MOST_CASES = 30_000;
  private static final int ALL_CASES = 450_000;
  private static final int FEWEST_HELD_OUT = 12;

  /** With its empty ends, such a piece just fills two vectors. */
  private static final int FEWEST_STEPS = 20;

  private static final int PLENTY_OF_ROWS_A_NODE = 4;
  private static final int MANY_ROWS = 1000;
  private static final float[] NOISE_LEVELS = {0.06f, 0.2f, 0.5f, 1, 2};
  private static final List<Outages> OUTAGES =
      List.of(
          Outages.POINTS, Outages.NODES, Outages.ROWS, Outages.NODES, Outages.POINTS, Outages.ROWS);
  private static final int OWN_TRIALS = 8;

  /** Time is cut into slices, and some are kept aside whole, as the cells of a row err together. */
  private static final int SLICES = 28;

  private static final int ASIDE_EVERY = 7;

  private final GaussianFit fit;
  private final Modes modes;
  private final long seed;
  private final int first;
  private final int size;

  GateTrials(GaussianFit fit, Modes modes, long seed) {
    this.fit = fit;
    this.modes = modes;
    this.seed = seed;
    size = fit.series().size();
    boolean plenty = fit.late() >= PLENTY_OF_ROWS_A_NODE * size;
    first =
        plenty
            ? Stretch.LEAD
            : Math.max(Stretch.LEAD, Math.min(fit.late(), fit.end() - FEWEST_HELD_OUT));
  }

  /** The number of trials with noise, or of those with gaps alone. */
  int count(boolean noise) {
    if (noise) {
      return repeats() * NOISE_LEVELS.length;
    }
    // More pieces repay their time only where they bring other rows.
    int own = (long) (fit.end() - first) * size > 2.25 * CELLS ? 3 * OWN_TRIALS : OWN_TRIALS;
    return repeats() * (OUTAGES.size() + (fit.missingShare() > 0.02 ? own : 0)) / 2;
  }

  /** On a large graph the shortest piece has cells enough for two trials. */
  private int repeats() {
    return (long) size * FEWEST_STEPS > CELLS ? 1 : 2;
  }

  /** A trial of the usual outages, or of the series' own, moved in time. */
  GateFit.Trial withGaps(int trial) {
    SplittableRandom random = Seeds.random(seed, "gap trial", trial);
    Piece piece = new Piece(trial, CELLS, trial % 3 == trial / 3, random);
    boolean[][] hidden = new boolean[size][piece.steps];
    if (trial < repeats() * OUTAGES.size() / 2) {
      OUTAGES.get(trial).hide(hidden, fit.pilot().nearest(), random);
    } else {
      hideOwn(hidden, piece.from, random);
    }
    int most = Math.min(2 * MOST_CASES / repeats(), ALL_CASES / count(false));
    return piece.cases(hidden, 0, most, random);
  }

  /** A trial of noise, in proportion to the series' spread. Every other one has gaps too. */
  GateFit.Trial withNoise(int trial) {
    SplittableRandom random = Seeds.random(seed, "noise trial", trial);
    Piece piece = new Piece(trial, CELLS / 3, trial % 2 == 0, random);
    boolean[][] hidden = new boolean[size][piece.steps];
    if (trial % 2 == 1) {
      OUTAGES.get(trial / 2).hide(hidden, fit.pilot().nearest(), random);
    }
    double level = NOISE_LEVELS[trial / repeats()] * (trial % 2 == 0 ? 1 : 0.7);
    float spread = fit.pilot().spread().transform().spread();
    return piece.cases(hidden, (float) level * spread, MOST_CASES / repeats(), random);
  }

  /** The gate for noise, or that for gaps, from all its trials in order. */
  Gate train(boolean noise, List<GateFit.Trial> trials) {
    return GateFit.fit(
        trials,
        fit.end() - first >= MANY_ROWS,
        !noise && fit.pilot().spread().transform().root(),
        Seeds.random(seed, noise ? "noise gate" : "gap gate", 0));
  }

  private boolean isAside(int column) {
    int rows = fit.end() - first;
    return (column - first) * Math.min(SLICES, rows) / rows % ASIDE_EVERY == ASIDE_EVERY / 2;
  }

  /** Hides what is missing some whole cycles away, so that nights without rows stay nights. */
  private void hideOwn(boolean[][] hidden, int from, SplittableRandom random) {
    int cycle = Math.max(1, fit.pilot().stepsInCycle());
    int cycles = Math.max(1, (fit.end() - Stretch.LEAD) / cycle);
    int span = Math.min(fit.end() - Stretch.LEAD, cycles * cycle);
    int shift = from + cycle * (1 + random.nextInt(Math.max(1, cycles - 1)));
    for (int t = 0; t < hidden[0].length; t++) {
      int column = Stretch.LEAD + (t + shift) % span;
      for (int node = 0; !fit.isInBreak(column) && node < size; node++) {
        hidden[node][t] = Float.isNaN(fit.series().values()[node][column]);
      }
    }
  }

  /** Some successive columns, between empty ones. */
  private final class Piece {
    final int number;
    final int steps;
    final int from;
    final int length;

    Piece(int number, int cells, boolean latest, SplittableRandom random) {
      this.number = number;
      steps = Math.min(fit.end() - first, Math.max(FEWEST_STEPS, cells / size));
      int earliest = latest ? Math.max(first, Math.min(fit.late(), fit.end() - steps)) : first;
      from = random.nextInt(earliest, fit.end() - steps + 1) - Stretch.LEAD;
      length = Stretch.length(steps);
    }

    /** The piece of an array. Beyond that array's end, its last number repeats. */
    float[] cut(float[] whole) {
      float[] piece = Arrays.copyOfRange(whole, from, from + length);
      Arrays.fill(piece, Math.min(length, whole.length - from), length, whole[whole.length - 1]);
      return piece;
    }

    GateFit.Trial cases(boolean[][] hidden, float sigma, int most, SplittableRandom random) {
      float[][] truth = Arrays.stream(fit.series().values()).map(this::cut).toArray(float[][]::new);
      float[][] damaged = new float[size][length];
      int count = 0;
      for (int node = 0; node < size; node++) {
        Arrays.fill(damaged[node], Float.NaN);
        for (int step = 0, t = Stretch.LEAD; step < steps; step++, t++) {
          if (!hidden[node][step]) {
            damaged[node][t] =
                truth[node][t] + (sigma > 0 ? sigma * (float) random.nextGaussian() : 0);
          }
          count += (sigma > 0 || hidden[node][step]) && isKnown(truth, node, t) ? 1 : 0;
        }
      }
      Gaussians pilot = fit.pilot();
      Departures given =
          Departures.of(
                  new Series(
                      damaged, Arrays.copyOfRange(fit.series().times(), from, from + length)),
                  own -> Arrays.stream(fit.usual()).map(this::cut).toArray(float[][]::new),
                  pilot.cycles(),
                  pilot.spread(),
                  sigma)
              .tamed(pilot.field());
      return collect(new Cues(pilot, modes, given), truth, sigma > 0, count, most, random);
    }

    /** Draws at most so many of the {@code count} damaged cells, each with the same chance. */
    private GateFit.Trial collect(
        Cues cues, float[][] truth, boolean noisy, int count, int most, SplittableRandom random) {
      float[] errors = new float[Math.min(count, most)];
      float[] sizes = new float[errors.length];
      float[] all = new float[errors.length * Cues.COUNT];
      float[] found = new float[Cues.COUNT];
      BitSet aside = new BitSet();
      double squares = 1e-30;
      for (int node = 0, left = count, cell = 0; node < size; node++) {
        cues.select(node);
        for (int t = Stretch.LEAD; t < Stretch.LEAD + steps; t++) {
          boolean damaged = noisy || Float.isNaN(cues.series().values()[node][t]);
          if (damaged && isKnown(truth, node, t) && random.nextInt(left--) < errors.length - cell) {
            sizes[cell] = cues.describe(t, found);
            System.arraycopy(found, 0, all, cell * Cues.COUNT, Cues.COUNT);
            float error = truth[node][t] - cues.start(t);
            errors[cell] = error / sizes[cell];
            squares += error * error;
            aside.set(cell++, isAside(from + t));
          }
        }
      }
      float usual = (float) Math.sqrt(squares / Math.max(1, errors.length)) + 1e-6f;
      IntStream.range(0, sizes.length).forEach(cell -> sizes[cell] /= usual);
      return new GateFit.Trial(number, all, errors, sizes, aside);
    }

    private boolean isKnown(float[][] truth, int node, int t) {
      return !Float.isNaN(truth[node][t]) && !fit.isBorrowed(node);
    }
  }
}
