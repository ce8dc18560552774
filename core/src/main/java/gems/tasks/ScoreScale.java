package gems.tasks;

import gems.data.NamedArrays;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;

/**
 * Turns {@link AnomalyStatistics} into a score, by comparing them with those of held-out signals.
 *
 * <p>Each sign is measured from its median in units of its upper spread, so that one with a heavy
 * tail on this data counts for less. The largest is the signal's severity, and the score is −log₁₀
 * of the share of held-out signals with at least that severity. Beyond the most severe of them the
 * tail is taken to be exponential, so that gross faults still rank.
 *
 * @param severities of the held-out signals, ascending
 */
record ScoreScale(double[] centres, double[] spreads, double[] severities) implements Serializable {
  static final String PART = "scoreScale";

  private static final double LEAST_SPREAD = 0.02;

  /** Measures the scale on the signs of held-out signals, of which there is at least one. */
  static ScoreScale measure(List<double[]> signs) {
    double[] centres = new double[AnomalyStatistics.SIGNS];
    double[] spreads = new double[AnomalyStatistics.SIGNS];
    for (int sign = 0; sign < centres.length; sign++) {
      int column = sign;
      double[] sorted = signs.stream().mapToDouble(row -> row[column]).sorted().toArray();
      centres[sign] = sorted[sorted.length / 2];
      double upper =
          Arrays.stream(sorted, sorted.length * 3 / 4, sorted.length).average().orElseThrow();
      spreads[sign] = Math.max(LEAST_SPREAD, upper - centres[sign]);
    }
    ScoreScale units = new ScoreScale(centres, spreads, new double[0]);
    return new ScoreScale(
        centres,
        spreads,
        signs.stream()
            .mapToDouble(row -> units.standard(row, units.worst(row)))
            .sorted()
            .toArray());
  }

  private double standard(double[] signs, int sign) {
    return (signs[sign] - centres[sign]) / spreads[sign];
  }

  /** The sign that stands out most. */
  int worst(double[] signs) {
    int worst = 0;
    for (int sign = 1; sign < signs.length; sign++) {
      worst = standard(signs, sign) > standard(signs, worst) ? sign : worst;
    }
    return worst;
  }

  double score(double[] signs) {
    double severity = standard(signs, worst(signs));
    int count = severities.length;
    int below = (int) Arrays.stream(severities).filter(known -> known < severity).count();
    if (below == 0) {
      return 0;
    }
    double from = severities[below - 1];
    if (below == count) {
      return scoreAt(count - 1) + (severity - from) / (tailScale() * Math.log(10));
    }
    double share = (severity - from) / (severities[below] - from);
    return (1 - share) * scoreAt(below - 1) + share * scoreAt(below);
  }

  private double scoreAt(int position) {
    return Math.log10((severities.length + 1.0) / (severities.length - position));
  }

  /** The mean excess of the top fifth over the rest. */
  private double tailScale() {
    int edge = (severities.length - 1) * 4 / 5;
    double top = Arrays.stream(severities, edge + 1, severities.length).average().orElse(0);
    return Math.max(0.1, top - severities[edge]);
  }

  NamedArrays toArrays() {
    return NamedArrays.EMPTY
        .with("centres", centres)
        .with("spreads", spreads)
        .with("severities", severities);
  }

  static ScoreScale fromArrays(NamedArrays arrays) {
    return new ScoreScale(
        arrays.doubles("centres"), arrays.doubles("spreads"), arrays.doubles("severities"));
  }
}
