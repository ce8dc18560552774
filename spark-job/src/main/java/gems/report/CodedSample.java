package gems.report;

import gems.compare.CompareSettings;
import gems.data.Seeds;
import gems.data.Signals;
import gems.linalg.Largest;
import gems.linalg.SparseColumns;
import gems.linalg.SparseVector;
import gems.model.Model;
import gems.tasks.Approximator;
import gems.tasks.Calibration;
import gems.tasks.Errors;
import gems.tasks.Score;
import gems.tasks.Scorer;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a model makes of a sample of signals. It is worked out where the signals are, and holds only
 * their codes and the few that are drawn.
 *
 * @param seen the signals that the sample was drawn from
 * @param errors of a smaller sample, at each of the {@link #sparsities}
 * @param fit at the model's sparsity; its energy is that of the departures from the model's means
 * @param medians for each partition, the signal farthest from the mean among the fifth whose errors
 *     are nearest the median
 * @param unusual by falling score
 */
record CodedSample(
    long seen,
    List<Code> codes,
    Errors errors,
    Errors fit,
    List<Example> medians,
    List<Example> unusual)
    implements Serializable {
  private static final int UNUSUAL = 8;

  /** A signal's atoms, with coefficients in the user's units. */
  record Code(String label, SparseVector atoms) implements Serializable {}

  /**
   * A signal to draw, at the shown nodes.
   *
   * @param row from 0, among the signals seen
   * @param error the RMSE of its reconstruction
   * @param blamed the nodes that are most responsible for its score
   */
  record Example(
      long row,
      String label,
      double error,
      double score,
      int[] blamed,
      double[] values,
      double[] fitted,
      SparseVector code)
      implements Serializable {
    Example after(long rows) {
      return new Example(row + rows, label, error, score, blamed, values, fitted, code);
    }

    double[] residual() {
      return IntStream.range(0, values.length).mapToDouble(i -> values[i] - fitted[i]).toArray();
    }
  }

  /** Reads signals with a model. Safe for several threads. */
  static final class Reader implements Serializable {
    private static final long serialVersionUID = 1L;
    private final Model model;
    private final Approximator approximator;
    private final @Nullable Scorer scorer;
    private final int[] shown;

    Reader(Model model, int[] shown) {
      this.model = model;
      this.shown = shown;
      approximator = new Approximator(model);
      scorer = Calibration.covers(model) ? new Scorer(model) : null;
    }

    /** Reads at most {@code quota} of the signals, spread over all, and fewer for the curve. */
    CodedSample read(List<String> allLabels, Signals all, int quota, int curveQuota) {
      int count = Math.min(quota, all.count());
      Signals trusted = approximator.trusted(all);
      int[] rows =
          IntStream.range(0, count)
              .map(i -> drawnRow(i, count, all.count()))
              .filter(
                  row ->
                      Arrays.stream(trusted.values(), row * all.size(), (row + 1) * all.size())
                          .anyMatch(Double::isFinite))
              .toArray();
      List<String> labels = Arrays.stream(rows).mapToObj(allLabels::get).toList();
      Signals given = picked(all, rows);
      Signals signals = picked(trusted, rows);
      SparseColumns codes = approximator.encode(signals, model.sparsity(), 0);
      Signals fitted = approximator.decode(codes);
      double[] errors = new double[rows.length];
      double[] energies = new double[rows.length];
      Errors fit = new Errors(0, 0, 0, new double[1]);
      for (int row = 0; row < rows.length; row++) {
        double[] values = signals.row(row);
        long known = Arrays.stream(values).filter(Double::isFinite).count();
        Errors own =
            new Errors(
                1,
                known,
                squaredDistance(values, model.scaling().mean()),
                new double[] {squaredDistance(values, fitted.row(row))});
        errors[row] = own.rmse(0);
        energies[row] = own.energy();
        fit = fit.merge(own);
      }
      int few = Math.min(curveQuota, rows.length);
      Signals forCurve =
          picked(
              signals, IntStream.range(0, few).map(i -> drawnRow(i, few, rows.length)).toArray());
      List<Score> scores =
          scorer != null
              ? scorer.score(given)
              : IntStream.range(0, rows.length)
                  .mapToObj(row -> byResidual(errors[row], signals.row(row), fitted.row(row)))
                  .toList();
      Function<Integer, Example> example =
          row ->
              new Example(
                  rows[row],
                  labels.get(row),
                  errors[row],
                  scores.get(row).value(),
                  scores.get(row).nodes(),
                  atShown(blamed(given.row(row), signals.row(row), scores.get(row))),
                  atShown(fitted.row(row)),
                  codes.column(row));
      return new CodedSample(
          all.count(),
          IntStream.range(0, rows.length)
              .mapToObj(row -> new Code(labels.get(row), codes.column(row)))
              .toList(),
          approximator.errors(forCurve, sparsities(model)),
          fit,
          ordered(rows.length, row -> errors[row])
              .skip(rows.length * 2L / 5)
              .limit(rows.length / 5 + 1)
              .max(Comparator.comparingDouble(row -> energies[row]))
              .map(example)
              .stream()
              .toList(),
          ordered(rows.length, row -> -scores.get(row).value())
              .limit(UNUSUAL)
              .map(example)
              .toList());
    }

    /** For a model that was not calibrated: the error as the score, and the worst node. */
    private static Score byResidual(double error, double[] values, double[] fitted) {
      float[] residual = new float[values.length];
      for (int node = 0; node < values.length; node++) {
        residual[node] = Double.isNaN(values[node]) ? 0 : (float) (values[node] - fitted[node]);
      }
      int[] worst = Largest.positions(residual, 0, residual.length, 1);
      return new Score(
          error, worst, Arrays.stream(worst).mapToDouble(node -> residual[node]).toArray());
    }

    /** A signal's trusted cells, and the wild ones that its score names. */
    private static double[] blamed(double[] given, double[] trusted, Score score) {
      Arrays.stream(score.nodes()).forEach(node -> trusted[node] = given[node]);
      return trusted;
    }

    private double[] atShown(double[] values) {
      return Arrays.stream(shown).mapToDouble(node -> values[node]).toArray();
    }
  }

  static int[] sparsities(Model model) {
    return Arrays.stream(CompareSettings.around(model.sparsity()))
        .filter(terms -> terms <= model.atoms().columns())
        .toArray();
  }

  /**
   * A random row of one of {@code count} equal runs: a fixed stride could lock on to a daily cycle.
   */
  static int drawnRow(int run, int count, int total) {
    long from = (long) run * total / count;
    long to = (run + 1L) * total / count;
    return (int) (from + (long) (Seeds.uniform(0, "report", run) * (to - from)));
  }

  private static Signals picked(Signals all, int[] rows) {
    return rows.length == all.count()
        ? all
        : Signals.join(
            all.size(), Arrays.stream(rows).mapToObj(row -> all.slice(row, row + 1)).toList());
  }

  private static Stream<Integer> ordered(int count, ToDoubleFunction<Integer> key) {
    return IntStream.range(0, count).boxed().sorted(Comparator.comparingDouble(key));
  }

  private static double squaredDistance(double[] values, double[] other) {
    double sum = 0;
    for (int i = 0; i < values.length; i++) {
      sum += Double.isNaN(values[i]) ? 0 : (values[i] - other[i]) * (values[i] - other[i]);
    }
    return sum;
  }

  CodedSample merge(CodedSample next) {
    return new CodedSample(
        seen + next.seen,
        Stream.concat(codes.stream(), next.codes.stream()).toList(),
        errors.merge(next.errors),
        fit.merge(next.fit),
        Stream.concat(medians.stream(), next.medians.stream().map(each -> each.after(seen)))
            .sorted(Comparator.comparingDouble(Example::error))
            .toList(),
        Stream.concat(unusual.stream(), next.unusual.stream().map(each -> each.after(seen)))
            .sorted(Comparator.comparingDouble(each -> -each.score()))
            .limit(UNUSUAL)
            .toList());
  }

  /** A signal of about the median error. */
  Example typical() {
    return medians.get(medians.size() / 2);
  }
}
