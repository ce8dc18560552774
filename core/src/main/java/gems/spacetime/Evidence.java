package gems.spacetime;

import gems.data.NamedArrays;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * From {@link Statistics} to a score. Each statistic has a rarity. For those of one row alone, a
 * running mean of that adds up evidence, and has a rarity in turn. The score is the rarity of the
 * largest of them all.
 *
 * @param tails of each statistic, of each running mean, and of the largest
 */
record Evidence(List<Tail> tails) implements Serializable {
  private static final int COUNT = Statistics.COUNT;
  private static final int MEANS = Statistics.OFFSET;
  private static final double NEWEST = 0.3;

  /** The most that one row adds, so that an alarm ends soon after its cause. */
  private static final double MOST_RARITY = 3;

  /** Running means count for less, since few independent rows stand behind their tails. */
  private static final double TRUST = 0.75;

  /**
   * Later rows may wander so many times as far as the folds did, before that is held against them.
   */
  private static final double MARGIN = 2;

  /** Measures the tails on the statistics of normal rows, in the order of their times. */
  static Evidence measure(List<double[]> rows) {
    List<Tail> tails = new ArrayList<>();
    for (int i = 0; i < COUNT; i++) {
      int column = i;
      tails.add(Tail.of(rows.stream().mapToDouble(row -> row[column]).toArray()));
    }
    for (int i = 0; i < MEANS; i++) {
      double[] means = new double[rows.size()];
      double mean = 0;
      for (int t = 0; t < means.length; t++) {
        mean = added(mean, tails.get(i).rarity(rows.get(t)[i]));
        means[t] = mean;
      }
      tails.add(Tail.of(means));
    }
    Run run = new Evidence(tails).new Run();
    double[] largest = new double[rows.size()];
    Arrays.setAll(largest, t -> run.largest(rows.get(t)));
    tails.add(Tail.of(largest));
    for (int i = 0; i < COUNT; i++) {
      tails.set(i, tails.get(i).shifted(MARGIN * wander(rows, i)));
    }
    return new Evidence(List.copyOf(tails));
  }

  /** The deviation of a statistic's mean from fold to fold. Later rows may be off by as much. */
  private static double wander(List<double[]> rows, int statistic) {
    int folds = PredictorFit.FOLDS;
    double[] means = new double[folds];
    Arrays.setAll(
        means,
        fold ->
            rows.subList(fold * rows.size() / folds, (fold + 1) * rows.size() / folds).stream()
                .mapToDouble(row -> row[statistic])
                .average()
                .orElse(0));
    double centre = Arrays.stream(means).sum() / folds;
    return Math.sqrt(
        Arrays.stream(means).map(x -> (x - centre) * (x - centre)).sum() / (folds - 1));
  }

  private static double added(double mean, double rarity) {
    return mean + NEWEST * (Math.min(MOST_RARITY, rarity) - mean);
  }

  /** Scores rows one after another. */
  final class Run {
    /** The statistic that set the latest score, plus their count if this row added little to it. */
    int cause;

    private final double[] means = new double[MEANS];

    double score(double[] statistics) {
      return tails.get(COUNT + MEANS).rarity(largest(statistics));
    }

    private double largest(double[] statistics) {
      double largest = -1;
      for (int i = 0; i < COUNT; i++) {
        double now = tails.get(i).rarity(statistics[i]);
        double lately = 0;
        if (i < MEANS) {
          means[i] = added(means[i], now);
          lately = TRUST * tails.get(COUNT + i).rarity(means[i]);
        }
        if (Math.max(now, lately) > largest) {
          largest = Math.max(now, lately);
          cause = i >= MEANS || now >= means[i] / 2 ? i : COUNT + i;
        }
      }
      return largest;
    }
  }

  NamedArrays toArrays() {
    NamedArrays arrays = NamedArrays.EMPTY;
    for (int i = 0; i < tails.size(); i++) {
      arrays = arrays.with("tail" + i, tails.get(i).quantiles());
    }
    return arrays;
  }

  static Evidence fromArrays(NamedArrays arrays) {
    return new Evidence(
        IntStream.rangeClosed(0, COUNT + MEANS)
            .mapToObj(i -> new Tail(arrays.floats("tail" + i)))
            .toList());
  }
}
