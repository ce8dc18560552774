package gems.tasks;

import gems.data.BadInputException;
import gems.data.Partitions;
import gems.data.Signals;
import gems.model.Model;
import gems.time.Timeline;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * What one pass over the signals to repair finds.
 *
 * @param counts the signals in each partition
 * @param emptyRows those without any value
 * @param negativeSquares the sum of the squares of the negative cells
 */
record InputCensus(int[] counts, long emptyRows, long gaps, long negatives, double negativeSquares)
    implements Serializable {

  static InputCensus of(Partitions<Signals> signals) {
    return signals.map((partition, part) -> of(part)).reduce(InputCensus::merge);
  }

  private static InputCensus of(Signals signals) {
    long emptyRows = 0;
    long gaps = 0;
    long negatives = 0;
    double squares = 0;
    for (int start = 0; start < signals.values().length; start += signals.size()) {
      long before = gaps;
      for (int i = start; i < start + signals.size(); i++) {
        double value = signals.values()[i];
        gaps += Double.isNaN(value) ? 1 : 0;
        negatives += value < 0 ? 1 : 0;
        squares += value < 0 ? value * value : 0;
      }
      emptyRows += gaps - before == signals.size() ? 1 : 0;
    }
    return new InputCensus(new int[] {signals.count()}, emptyRows, gaps, negatives, squares);
  }

  private InputCensus merge(InputCensus next) {
    return new InputCensus(
        IntStream.concat(Arrays.stream(counts), Arrays.stream(next.counts)).toArray(),
        emptyRows + next.emptyRows,
        gaps + next.gaps,
        negatives + next.negatives,
        negativeSquares + next.negativeSquares);
  }

  /**
   * The number of rows before each partition, and then of all, which must be as many as the times.
   */
  long[] firsts(Timeline times) {
    long[] firsts = new long[counts.length + 1];
    for (int i = 0; i < counts.length; i++) {
      firsts[i + 1] = firsts[i] + counts[i];
    }
    if (firsts[counts.length] != times.count()) {
      throw BadInputException.of(
          "There are %d signals, but %d times.", firsts[counts.length], times.count());
    }
    return firsts;
  }

  /**
   * Whether the data are never negative: the training signals were not, and these are no more so
   * than noise on a zero would make them. A model that has no record of it goes by its means.
   */
  boolean neverNegative(Model model, double sigma) {
    String least = model.facts().get(Model.LEAST_VALUE);
    if (least == null) {
      return negatives == 0 && Arrays.stream(model.scaling().mean()).allMatch(mean -> mean >= 0);
    }
    double allowed = sigma * sigma * (1.1 * negatives + 6 * Math.sqrt((double) negatives));
    return Double.parseDouble(least) >= 0 && negativeSquares <= allowed;
  }
}
