package gems.spacetime;

import static gems.spacetime.Predictors.BOTH;
import static gems.spacetime.Predictors.VIEWS;

import gems.data.NamedArrays;
import gems.linalg.Largest;
import gems.linalg.SparseColumns;
import gems.time.Series;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;

/**
 * Scores the columns of a stretch, each from itself and earlier ones: {@link Residuals} give {@link
 * Statistics}, and {@link Evidence} adds those up. Safe for use by several threads.
 */
public final class Monitor implements Serializable {
  private static final long serialVersionUID = 1L;

  /** The weight of the newest row in the running mean of a node's blame. */
  private static final float NEWEST = 0.3f;

  /** The most that one row adds to that mean. */
  private static final float MOST_BLAME = 200;

  private final Cycles cycles;
  private final Transform transform;
  private final Predictors predictors;
  private final SparseColumns modes;
  private final Norms norms;
  private final Evidence evidence;

  Monitor(Gaussians parts, Modes modes, Predictors predictors, Norms norms, Evidence evidence) {
    cycles = parts.cycles();
    transform = parts.spread().transform();
    this.predictors = predictors;
    this.modes = modes.shapes();
    this.norms = norms;
    this.evidence = evidence;
  }

  /**
   * Scores every column.
   *
   * @param steps what each cell seems to be rounded to, or NaN
   * @param timed whether the series' times tell its place in the cycles
   * @return the scores, NaN for an empty column. Then, for each of {@code named} nodes, the worst
   *     first, its position (NaN if too few were observed) and its error.
   */
  public float[][] score(Series series, float[][] steps, boolean timed, int named) {
    int size = series.size();
    Residuals residuals =
        new Residuals(
            series.values(), timed ? undo(transform, cycles.usual(series, false)) : null, steps);
    Statistics statistics = new Statistics(modes);
    Evidence.Run run = evidence.new Run();
    float[][] found = new float[1 + 2 * named][series.length()];
    Arrays.stream(found).forEach(each -> Arrays.fill(each, Float.NaN));
    float[] lately = new float[size];
    for (int t = 0; t < series.length(); t++) {
      if (residuals.advance(predictors, t)) {
        found[0][t] = (float) run.score(statistics.of(residuals, norms));
        float[] blame = blame(residuals, statistics.running, run.cause, lately);
        int[] worst =
            Arrays.stream(Largest.positions(blame, 0, size, named))
                .filter(node -> blame[node] > 0)
                .boxed()
                .sorted(Comparator.comparingDouble(node -> -blame[node]))
                .mapToInt(node -> node)
                .toArray();
        for (int i = 0; i < worst.length; i++) {
          found[1 + 2 * i][t] = worst[i];
          found[2 + 2 * i][t] = (float) clearestError(residuals, size, worst[i]);
        }
      }
    }
    return found;
  }

  /** Each node's part in what set the score; 0 only in a gap. Updates the running means. */
  private float[] blame(Residuals residuals, RunningErrors running, int cause, float[] lately) {
    int size = lately.length;
    float[] blame = new float[size];
    for (int node = 0; node < size; node++) {
      // A fault spoils its neighbours' predictions too, but only its own node is off in every view.
      double product = 1;
      for (int channel = node; channel < residuals.squares.length; channel += size) {
        product *= 1 + residuals.squares[channel];
      }
      double lasting = 0;
      for (int channel = node; channel < running.offset.length; channel += size) {
        lasting +=
            cause == Statistics.OFFSET
                ? norms.offset(running, channel)
                : norms.loudness(running, channel);
      }
      double now = StrictMath.pow(product, 1.0 / VIEWS);
      lately[node] += NEWEST * ((float) Math.min(MOST_BLAME, now) - lately[node]);
      double part =
          Math.sqrt(now)
              + (cause < Statistics.OFFSET ? 0 : cause < Statistics.COUNT ? lasting : lately[node]);
      blame[node] = Double.isNaN(residuals.errors[node]) ? 0 : (float) (part + 1e-9);
    }
    return blame;
  }

  private static double clearestError(Residuals residuals, int size, int node) {
    int clearest = BOTH * size + node;
    for (int channel = node; channel < residuals.squares.length; channel += size) {
      if (residuals.squares[channel] > residuals.squares[clearest]) {
        clearest = channel;
      }
    }
    return residuals.errors[clearest];
  }

  /** Transformed series in the model's units. */
  static float[][] undo(Transform transform, float[][] transformed) {
    float[][] plain = Series.copy(transformed);
    for (int node = 0; node < plain.length; node++) {
      for (int t = 0; t < plain[node].length; t++) {
        plain[node][t] = transform.undo(node, plain[node][t]);
      }
    }
    return plain;
  }

  NamedArrays toArrays() {
    return predictors
        .toArrays()
        .withPart("norms", norms.toArrays())
        .withPart("evidence", evidence.toArrays());
  }

  static Monitor fromArrays(Gaussians parts, Modes modes, NamedArrays arrays) {
    return new Monitor(
        parts,
        modes,
        Predictors.fromArrays(arrays),
        Norms.fromArrays(arrays.part("norms")),
        Evidence.fromArrays(arrays.part("evidence")));
  }
}
