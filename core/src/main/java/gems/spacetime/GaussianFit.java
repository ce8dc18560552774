package gems.spacetime;

import gems.data.Seeds;
import gems.model.Scaling;
import gems.time.Clock;
import gems.time.Series;
import gems.time.Stretch;
import java.io.Serializable;
import java.util.Arrays;
import java.util.OptionalLong;
import java.util.stream.IntStream;

/**
 * Fits the {@link Gaussians} to one stretch of training series.
 *
 * <p>The field is fitted to departures from profiles that left their own cycle out, since those are
 * as large as later ones will be. Gaps are handled by stochastic expectation maximisation: the
 * missing cells are drawn from the last field, and the next is fitted to the observed ones. Means
 * in place of draws would carry each cell's value into its own regressors.
 */
public final class GaussianFit implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final int USUAL_PARENTS = 14;
  private static final int FEWEST_PARENTS = 2;
  private static final int ROWS_A_PARENT = 12;
  private static final double LATE_SHARE = 0.15;
  private static final int ROUNDS = 3;

  private final Scaling scaling;
  private final Series series;
  private final int[] unseen;

  /** The columns that have a value. */
  private final int[] columns;

  private final int end;
  private final int late;
  private final double missingShare;
  private final float[][] usual;
  private final Gaussians whole;
  private final FieldFit.Fields fields;

  /** The departures, with a draw in each gap. */
  private final float[][] drawn;

  /**
   * Fits everything.
   *
   * @param scaling what the series' units are
   * @param period the user's, if there is one
   */
  public GaussianFit(Series given, Clock clock, Scaling scaling, OptionalLong period, long seed) {
    this.scaling = scaling;
    unseen =
        IntStream.range(0, given.size()).filter(node -> isEmpty(given.values()[node])).toArray();
    series = withStandIns(given, unseen);
    columns = IntStream.range(0, series.length()).filter(this::hasValue).toArray();
    end = columns[columns.length - 1] + 1;
    late = columns[(int) ((1 - LATE_SHARE) * columns.length)];
    Baseline baseline = baseline(clock, period, seed);
    Cycles cycles = baseline.found().cycles();
    Spread spread = baseline.spread();
    usual = baseline.found().usual();
    Departures departures = Departures.of(series, own -> usual, cycles, spread, 0);
    missingShare = missingShare(departures.weight());

    int parents = Math.max(FEWEST_PARENTS, Math.min(USUAL_PARENTS, columns.length / ROWS_A_PARENT));
    int rounds = missingShare > 0.01 ? ROUNDS : 1;
    Field field = FieldFit.independent(spread.persistence());
    float[][] sample = departures.observed();
    Kinship kinship;
    FieldFit.Fields fitted;
    int round = 0;
    do {
      float[][] volatility = departures.volatilities(sample, cycles, spread);
      if (missingShare > 0) {
        sample =
            new FieldSolver(field, departures.weight(), volatility)
                .solve(
                    departures.observed(),
                    sample,
                    Seeds.random(seed, "gaps", round),
                    FieldSolver.ROUGH);
      }
      kinship = Kinship.of(sample, spread.persistence(), columns, parents, seed);
      FieldFit fit = new FieldFit(sample, weights(departures, volatility), kinship, late);
      FieldFit.Shape shape = fit.choose();
      fitted = fit.fit(shape);
      field = fitted.whole();
    } while (++round < rounds);
    fields = fitted;
    drawn = series.zeros();
    float[] variances = field.leaveOneOutVariances();
    for (int node = 0; node < drawn.length; node++) {
      for (int t = 0; t < series.length(); t++) {
        drawn[node][t] = Departures.tame(sample[node][t], 1 / variances[node]);
      }
    }
    whole = new Gaussians(clock, cycles, spread, field, kinship.nearest(), unseen);
  }

  private record Baseline(CycleFit.Fitted found, Spread spread) {}

  /** Fits cycles and spreads; again to square roots, if steps still grow with the level. */
  private Baseline baseline(Clock clock, OptionalLong period, long seed) {
    CycleFit.Fitted found = CycleSearch.find(series, clock, period, seed);
    float[] zero = new float[series.size()];
    double squares = 0;
    for (int node = 0; node < zero.length; node++) {
      zero[node] = (float) (-scaling.mean()[node] / scaling.scale());
      squares += Math.pow(found.cycles().deviation()[node], 2) / zero.length;
    }
    Transform plain = new Transform(zero, (float) Math.sqrt(squares), false);
    boolean signed = !plain.isNeverNegative(series);
    Spread spread = Spread.fit(series, found.cycles(), found.usual(), plain, signed);
    if (signed || !spread.growsWithLevel()) {
      return new Baseline(found, spread);
    }
    Transform root = new Transform(zero, plain.spread(), true);
    Series roots = root.apply(series, 0, series.zeros());
    long known = found.cycles().slots() > 1 ? found.cycles().period() : 0;
    found = CycleSearch.find(roots, clock, known > 0 ? OptionalLong.of(known) : period, seed);
    return new Baseline(found, Spread.fit(roots, found.cycles(), found.usual(), root, false));
  }

  private static boolean isEmpty(float[] values) {
    return IntStream.range(0, values.length).allMatch(t -> Float.isNaN(values[t]));
  }

  boolean hasValue(int column) {
    return Arrays.stream(series.values()).anyMatch(values -> !Float.isNaN(values[column]));
  }

  /** A node without any value takes the mean of the others, and the field learns that. */
  private static Series withStandIns(Series series, int[] unseen) {
    float[] mean = new float[series.length()];
    for (int t = 0; unseen.length > 0 && t < mean.length; t++) {
      int count = 0;
      for (float[] values : series.values()) {
        mean[t] += Float.isNaN(values[t]) ? 0 : values[t];
        count += Float.isNaN(values[t]) ? 0 : 1;
      }
      mean[t] /= count;
    }
    float[][] values = series.values().clone();
    Arrays.stream(unseen).forEach(node -> values[node] = mean);
    return series.withValues(values);
  }

  private double missingShare(float[][] weight) {
    long missing = 0;
    for (float[] own : weight) {
      for (int t = Stretch.LEAD; t < end; t++) {
        missing += own[t] == 0 ? 1 : 0;
      }
    }
    return (double) missing / weight.length / (end - Stretch.LEAD);
  }

  /** An observed cell is a target if the stretch has its recent past and its next step. */
  private float[][] weights(Departures departures, float[][] volatility) {
    float[][] weights = series.zeros();
    for (int node = 0; node < weights.length; node++) {
      for (int t = Stretch.LEAD + 3; t < end - 1; t++) {
        weights[node][t] = departures.weight()[node][t] == 0 ? 0 : 1 / volatility[node][t];
      }
    }
    return weights;
  }

  /** The parts, from all columns. */
  Gaussians whole() {
    return whole;
  }

  /** The same with a field that has not seen the late columns. */
  public Gaussians pilot() {
    return whole.withField(fields.pilot());
  }

  /** Modes of the columns up to {@code to}. */
  Modes modes(int to, Iterable<AtomGroup> groups, long seed) {
    return ModeFit.fit(
        drawn,
        Stretch.LEAD,
        to,
        whole.spread().deviation(),
        whole.field().leaveOneOutVariances(),
        groups,
        seed);
  }

  Scaling scaling() {
    return scaling;
  }

  Series series() {
    return series;
  }

  /** Each cell's usual value, from the other cycles. */
  float[][] usual() {
    return usual;
  }

  /** The first of the late columns, which the pilot has not seen. */
  int late() {
    return late;
  }

  /** The column after the last value. */
  int end() {
    return end;
  }

  double missingShare() {
    return missingShare;
  }

  /** Whether a column lies in a run without values that is too long to count as an outage. */
  boolean isInBreak(int column) {
    int next = -1 - Arrays.binarySearch(columns, column);
    return next > 0 && next < columns.length && columns[next] - columns[next - 1] > Outages.LONGEST;
  }

  /** Whether a node's values are only stand-ins. */
  boolean isBorrowed(int node) {
    return Arrays.binarySearch(unseen, node) >= 0;
  }
}
