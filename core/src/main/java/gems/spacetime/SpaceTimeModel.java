package gems.spacetime;

import gems.data.NamedArrays;
import gems.data.Seeds;
import gems.model.Model;
import gems.model.Scaling;
import gems.time.Clock;
import gems.time.Series;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One model of space and time. A cell is its usual value for the time, plus a scaled departure. The
 * dictionary's {@link Modes} and a Markov {@link Field} each estimate the departures of a whole
 * stretch, and a {@link Gate} weighs the two for each cell. Safe for use by several threads.
 */
public final class SpaceTimeModel implements Serializable {
  /** The part of a model that holds it. */
  public static final String PART = "time";

  private static final long serialVersionUID = 1L;

  /** Under less noise than this, in the model's units, a gap is filled as if there were none. */
  private static final float QUIET = 0.03f;

  /** Less noise than this is below the precision of floats, and counts as none. */
  private static final float LEAST_NOISE = 1e-6f;

  /** The share of the noise's variance that a clean value keeps, where noise seems to be all. */
  private static final float LEAST_DOUBT = 0.15f;

  /** Cells are left out in this many turns. */
  private static final int TURNS = 6;

  private final Scaling scaling;
  private final Gaussians gaussians;

  /** Null in a model that only fills gaps, which is never stored. */
  private final @Nullable Monitor monitor;

  private final Modes modes;
  private final Gate gaps;
  private final Gate noise;

  /** An estimate of each cell with its standard error, in the model's units. */
  public record Estimate(float[][] values, float[][] errors) {}

  SpaceTimeModel(
      Scaling scaling,
      Gaussians gaussians,
      @Nullable Monitor monitor,
      Modes modes,
      Gate gaps,
      Gate noise) {
    this.scaling = scaling;
    this.gaussians = gaussians;
    this.monitor = monitor;
    this.modes = modes;
    this.gaps = gaps;
    this.noise = noise;
  }

  /** That of a model which was trained on rows in time. */
  public static Optional<SpaceTimeModel> of(Model model) {
    NamedArrays arrays = model.parts().part(PART);
    if (arrays.isEmpty()) {
      return Optional.empty();
    }
    Gaussians gaussians = Gaussians.fromArrays(arrays);
    Modes modes = Modes.fromArrays(arrays.part("modes"));
    return Optional.of(
        new SpaceTimeModel(
            new Scaling(arrays.doubles("mean"), arrays.doubles("scale")[0]),
            gaussians,
            arrays.part("monitor").isEmpty()
                ? null
                : Monitor.fromArrays(gaussians, modes, arrays.part("monitor")),
            modes,
            Gate.fromArrays(arrays.part("gapGate")),
            Gate.fromArrays(arrays.part("noiseGate"))));
  }

  /** The stored form. */
  public NamedArrays toArrays() {
    return gaussians
        .toArrays()
        .with("mean", scaling.mean())
        .with("scale", new double[] {scaling.scale()})
        .withPart("monitor", monitor == null ? NamedArrays.EMPTY : monitor.toArrays())
        .withPart("modes", modes.toArrays())
        .withPart("gapGate", gaps.toArrays())
        .withPart("noiseGate", noise.toArrays());
  }

  /** The spacing of the rows that it was fitted to. */
  public Clock clock() {
    return gaussians.clock();
  }

  /** Its units. They are its own, since the dictionary may be centred on fewer rows. */
  public Scaling scaling() {
    return scaling;
  }

  /** What it found, in a line. */
  public String describe() {
    Cycles cycles = gaussians.cycles();
    return "steps of %s; %s; %d modes of the dictionary"
        .formatted(
            clock(),
            cycles.slots() == 1
                ? "no cycle"
                : "a cycle of "
                    + clock().describe(cycles.period())
                    + (cycles.kinds() > 1 ? ", in seven kinds" : ""),
            modes.count());
  }

  /** Rows without times, given those of the place in the cycles where they fit best. */
  public Series aligned(Series series) {
    return gaussians.cycles().aligned(series, clock().step());
  }

  /** What scores each row from itself and those before it. */
  public Monitor monitor() {
    return Objects.requireNonNull(monitor);
  }

  /**
   * The most white noise that the training signals can hold, in the user's units: the error of a
   * cell given all others, at the most predictable nodes.
   */
  public double mostNoise() {
    float[] variances = gaussians.field().leaveOneOutVariances();
    float[] deviations = gaussians.spread().deviation();
    double[] errors = new double[variances.length];
    Arrays.setAll(
        errors,
        node ->
            Math.sqrt(variances[node])
                * deviations[node]
                * gaussians.spread().transform().slope(gaussians.cycles().mean()[node], 0));
    Arrays.sort(errors);
    return scaling.scale() * errors[errors.length / 10];
  }

  /**
   * Estimates every cell under noise that the training signals may have had too.
   *
   * <p>Such a model predicts a noisy cell from the others, as m with variance v. By Tweedie's
   * formula the clean value is then y + (m − y)σ²/v. The cells are left out in a few turns.
   *
   * @param sigma the deviation of all the noise
   * @param added that of the part which the training signals did not have
   */
  public Estimate estimate(Series series, float sigma, float added) {
    if (added >= sigma) {
      return estimate(series, sigma);
    }
    Estimate clean = new Estimate(series.zeros(), series.zeros());
    for (int turn = 0; turn < TURNS; turn++) {
      float[][] fewer = Series.copy(series.values());
      for (int node = 0; node < fewer.length; node++) {
        for (int t = firstOf(turn, node); t < series.length(); t += TURNS) {
          fewer[node][t] = Float.NaN;
        }
      }
      Estimate found = estimate(series.withValues(fewer), added, false);
      for (int node = 0; node < fewer.length; node++) {
        for (int t = firstOf(turn, node); t < series.length(); t += TURNS) {
          float given = series.values()[node][t];
          float variance = found.errors[node][t] * found.errors[node][t] + added * added;
          float pull = Float.isNaN(given) ? 1 : Math.min(1, sigma * sigma / variance);
          float left = Float.isNaN(given) ? variance - sigma * sigma : sigma * sigma * (1 - pull);
          clean.values[node][t] =
              found.values[node][t] + (pull < 1 ? (1 - pull) * (given - found.values[node][t]) : 0);
          clean.errors[node][t] =
              (float) Math.sqrt(Math.max(left, LEAST_DOUBT * Math.min(variance, sigma * sigma)));
        }
      }
    }
    return clean;
  }

  /** Fills the gaps, with standard errors that were checked on the series' own observed cells. */
  public Estimate fillAndCheck(Series series) {
    Estimate filled = estimate(series, 0);
    new ErrorCalibration(series, gaussians.nearest())
        .widen(filled, gaussians.stepsInCycle(), moved -> estimate(moved, 0));
    return filled;
  }

  private static int firstOf(int turn, int node) {
    return Math.floorMod(Seeds.mix(node) + turn, TURNS);
  }

  /**
   * Estimates the missing cells, and under noise the others too.
   *
   * @param sigma the deviation of white noise that the training signals did not have; with 0, an
   *     observed cell stays as it is, with an error of 0
   */
  public Estimate estimate(Series series, float sigma) {
    return estimate(series, sigma, sigma > LEAST_NOISE);
  }

  private Estimate estimate(Series series, float sigma, boolean observedToo) {
    Cues cues =
        new Cues(gaussians, modes, gaussians.departures(series, sigma > LEAST_NOISE ? sigma : 0));
    Estimate estimate = new Estimate(Series.copy(series.values()), series.zeros());
    correct(cues, sigma < QUIET ? gaps : noise, true, estimate);
    if (observedToo) {
      correct(cues, noise, false, estimate);
    } else if (gaussians.cycles().slots() == gaussians.stepsInCycle()) {
      Analogues.blend(
          series,
          estimate,
          gaussians.cycles(),
          gaussians.spread().transform().zero(),
          gaussians.nearest());
    }
    for (int node : gaussians.unseen()) {
      for (int t = 0; t < series.length(); t++) {
        estimate.errors[node][t] =
            Float.isNaN(series.values()[node][t]) ? 1 : estimate.errors[node][t];
      }
    }
    return estimate;
  }

  /** Passes the missing cells, or the observed ones, through a gate. */
  private static void correct(Cues cues, Gate gate, boolean missing, Estimate estimate) {
    Series series = cues.series();
    Gate.Batch batch = gate.new Batch();
    float[] found = new float[Cues.COUNT];
    float[] prepared = new float[Gate.PREPARED];
    int[] cells = new int[2 * Network.BATCH];
    int lanes = 0;
    for (int node = 0; node < series.size(); node++) {
      cues.select(node);
      for (int t = 0; t < series.length(); t++) {
        if (Float.isNaN(series.values()[node][t]) == missing) {
          estimate.errors[node][t] = cues.describe(t, found);
          estimate.values[node][t] = cues.start(t);
          gate.prepare(found, prepared, 0);
          batch.put(lanes, prepared, 0);
          cells[2 * lanes] = node;
          cells[2 * lanes + 1] = t;
          if (++lanes == Network.BATCH) {
            flush(batch, cells, lanes, estimate);
            lanes = 0;
          }
        }
      }
    }
    flush(batch, cells, lanes, estimate);
  }

  /** Until now, each of these cells has its unit in place of its error. */
  private static void flush(Gate.Batch batch, int[] cells, int lanes, Estimate estimate) {
    batch.run();
    for (int lane = 0; lane < lanes; lane++) {
      int node = cells[2 * lane];
      int t = cells[2 * lane + 1];
      estimate.values[node][t] += estimate.errors[node][t] * batch.corrections[lane];
      estimate.errors[node][t] *= batch.errors[lane];
    }
  }
}
