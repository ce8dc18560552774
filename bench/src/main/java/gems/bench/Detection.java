package gems.bench;

import gems.compare.Pca;
import gems.data.Signals;
import gems.linalg.Dense;
import gems.linalg.Largest;
import gems.model.Scaling;
import gems.tasks.Score;
import gems.tasks.Scorer;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * How well a detector tells faulty signals from the same signals without the fault.
 *
 * @param area under the ROC curve: the chance that a faulty signal outranks a clean one
 * @param located the share of faulty signals whose first named node was changed by the fault
 */
record Detection(double area, double located) {
  /** Of the model's scores. */
  static Detection of(Scorer scorer, Signals clean, Signals faulty) {
    return of(scorer.score(clean), scorer.score(faulty), clean, faulty);
  }

  /**
   * Of the squared residual off the leading components, at the rank that does best on this test.
   */
  static Detection of(Pca pca, Scaling scaling, Signals clean, Signals faulty) {
    return IntStream.iterate(1, rank -> rank < Math.min(pca.rank(), 257), rank -> 2 * rank)
        .mapToObj(pca::truncated)
        .map(
            leading ->
                of(
                    residuals(leading, scaling.apply(clean)),
                    residuals(leading, scaling.apply(faulty)),
                    clean,
                    faulty))
        .max(Comparator.comparingDouble(Detection::area).thenComparingDouble(Detection::located))
        .orElseThrow();
  }

  private static List<Score> residuals(Pca leading, float[] signals) {
    int size = leading.size();
    float[] errors = leading.project(signals);
    Dense.axpy(-1, signals, 0, errors, 0, errors.length);
    return IntStream.iterate(0, start -> start < errors.length, start -> start + size)
        .mapToObj(
            start ->
                new Score(
                    Dense.dot(errors, start, errors, start, size),
                    Largest.positions(errors, start, size, 1),
                    new double[1]))
        .toList();
  }

  /** Of the scores of the clean signals, and of the faulty ones. */
  static Detection of(List<Score> normal, List<Score> raised, Signals clean, Signals faulty) {
    double wins = 0;
    double located = 0;
    for (int signal = 0; signal < raised.size(); signal++) {
      Score score = raised.get(signal);
      for (Score other : normal) {
        wins += (1 + Math.signum(score.value() - other.value())) / 2;
      }
      int cell = signal * clean.size() + score.nodes()[0];
      located += clean.values()[cell] == faulty.values()[cell] ? 0 : 1;
    }
    return new Detection(wins / raised.size() / normal.size(), located / raised.size());
  }
}
