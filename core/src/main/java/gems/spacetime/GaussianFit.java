package gems.spacetime;

import gems.data.Partitions;
import gems.data.Scope;
import gems.data.Shared;
import gems.model.Scaling;
import gems.time.Clock;
import gems.time.Series;
import gems.time.Stretch;
import java.io.Serializable;
import java.util.Arrays;
import java.util.OptionalLong;

/**
 * The {@link Gaussians}, fitted to one stretch of training series.
 *
 * <p>The field is fitted to departures from profiles that left their own cycle out, since those are
 * as large as later ones will be. Gaps take a few rounds of {@link Imputation}.
 */
public final class GaussianFit implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final int ROUNDS = 3;

  private final Baseline baseline;
  private final double missingShare;
  private final Gaussians whole;
  private final Field pilot;

  /** The departures, with a draw in each gap. */
  private final float[][] drawn;

  private record Plan(int rounds, int tasks) implements Serializable {}

  private GaussianFit(Imputation last, FieldFit.Fields fields) {
    baseline = last.baseline();
    missingShare = baseline.missingShare();
    pilot = fields.pilot();
    drawn = Series.copy(last.regressions().series());
    float[] variances = fields.whole().leaveOneOutVariances();
    for (int node = 0; node < drawn.length; node++) {
      for (int t = 0; t < drawn[node].length; t++) {
        drawn[node][t] = Departures.tame(drawn[node][t], 1 / variances[node]);
      }
    }
    whole =
        new Gaussians(
            baseline.clock(),
            baseline.cycles(),
            baseline.spread(),
            fields.whole(),
            last.regressions().kinship().nearest(),
            baseline.unseen());
  }

  /**
   * Fits everything, and keeps the last draw until the scope closes. In each round one task draws,
   * and several share the nodes' regressions.
   *
   * @param series in one partition
   * @param scaling what their units are
   * @param period the user's, if there is one
   */
  public static Partitions<GaussianFit> of(
      Partitions<Series> series,
      Clock clock,
      Scaling scaling,
      OptionalLong period,
      long seed,
      Scope scope) {
    Shared<Scaling> units = scope.share(series, scaling);
    long asked = period.orElse(-1);
    Partitions<Imputation> drawn =
        scope.cache(
            series.map(
                (only, given) -> {
                  OptionalLong own = asked < 0 ? OptionalLong.empty() : OptionalLong.of(asked);
                  return Imputation.first(Baseline.fit(given, clock, units.get(), own, seed), seed);
                }));
    Plan plan = drawn.map((only, first) -> plan(first.baseline())).collect().get(0);
    Shared<FieldFit.Fields> fields = scope.share(series, regress(drawn, plan.tasks()));
    for (int round = 1; round < plan.rounds(); round++) {
      Shared<FieldFit.Fields> last = fields;
      int number = round;
      try (Partitions<Imputation> before = drawn) {
        drawn = scope.cache(before.map((only, old) -> old.next(last.get().whole(), number, seed)));
        fields = scope.share(series, regress(drawn, plan.tasks()));
      }
    }
    Shared<FieldFit.Fields> last = fields;
    return drawn.map((only, imputation) -> new GaussianFit(imputation, last.get()));
  }

  private static Plan plan(Baseline baseline) {
    return new Plan(baseline.missingShare() > 0.01 ? ROUNDS : 1, Copies.worthMaking(baseline));
  }

  private static FieldFit.Fields regress(Partitions<Imputation> drawn, int tasks) {
    record Work(FieldFit regressions, FieldFit.Shape shape) implements Serializable {}
    return FieldFit.Fields.join(
        Copies.of(drawn.map((only, round) -> new Work(round.regressions(), round.shape())), tasks)
            .map((task, work) -> work.regressions().fit(work.shape(), task, tasks))
            .collect());
  }

  boolean hasValue(int column) {
    return Arrays.binarySearch(baseline.columns(), column) >= 0;
  }

  /** The parts, from all columns. */
  Gaussians whole() {
    return whole;
  }

  /** The same with a field that has not seen the late columns. */
  public Gaussians pilot() {
    return whole.withField(pilot);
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
    return baseline.scaling();
  }

  Series series() {
    return baseline.series();
  }

  /** Each cell's usual value, from the other cycles. */
  float[][] usual() {
    return baseline.usual();
  }

  /** The first of the late columns, which the pilot has not seen. */
  int late() {
    return baseline.late();
  }

  /** The column after the last value. */
  int end() {
    return baseline.end();
  }

  double missingShare() {
    return missingShare;
  }

  /** How many tasks should share work on it. */
  int tasks() {
    return Copies.worthMaking(baseline);
  }

  /** Whether a column lies in a run without values that is too long to count as an outage. */
  boolean isInBreak(int column) {
    int[] columns = baseline.columns();
    int next = -1 - Arrays.binarySearch(columns, column);
    return next > 0 && next < columns.length && columns[next] - columns[next - 1] > Outages.LONGEST;
  }

  /** Whether a node's values are only stand-ins. */
  boolean isBorrowed(int node) {
    return Arrays.binarySearch(baseline.unseen(), node) >= 0;
  }
}
