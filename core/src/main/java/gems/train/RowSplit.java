package gems.train;

import gems.data.Partitions;
import gems.data.Scope;
import gems.data.Signals;
import gems.settings.LearningSettings;
import gems.settings.Settings;
import java.io.Serializable;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Signals in two parts, each in its order and in the partitions that it came in. */
public record RowSplit(Partitions<Signals> kept, Partitions<Signals> taken) {
  /** Whether a row, counted from 0 over all partitions, is taken out. */
  public interface Rule extends Serializable {
    boolean takes(long row);
  }

  /** Splits partitions whose numbers of signals are known. Both parts are cached. */
  public static RowSplit of(Partitions<Signals> signals, int[] counts, Rule rule, Scope scope) {
    long[] firsts = new long[counts.length];
    for (int i = 1; i < firsts.length; i++) {
      firsts[i] = firsts[i - 1] + counts[i - 1];
    }
    return new RowSplit(
        scope.cache(part(signals, firsts, rule, false)),
        scope.cache(part(signals, firsts, rule, true)));
  }

  private static Partitions<Signals> part(
      Partitions<Signals> signals, long[] firsts, Rule rule, boolean taken) {
    return signals.map(
        (partition, run) ->
            Signals.join(
                run.size(),
                IntStream.range(0, run.count())
                    .filter(row -> rule.takes(firsts[partition] + row) == taken)
                    .mapToObj(row -> run.slice(row, row + 1))
                    .toList()));
  }

  /** The rows to tune on: training's own hold-out, or a quarter where that is empty. */
  public static Holdout forTuning(long rows, Settings settings) {
    return Stream.of(settings, settings.without(LearningSettings.HOLDOUT))
        .map(tried -> Holdout.of(rows, tried))
        .filter(holdout -> holdout.held() > 0)
        .findFirst()
        .orElseGet(() -> Holdout.of(rows, settings.with(LearningSettings.HOLDOUT, 0.25)));
  }
}
