package gems.tasks;

import gems.data.Block;
import gems.data.LocalPartitions;
import gems.data.Partitions;
import gems.data.Scope;
import gems.data.Shared;
import gems.data.Signals;
import gems.model.Model;
import gems.model.Scaling;
import gems.spacetime.Monitor;
import gems.spacetime.SpaceTimeModel;
import gems.time.Clock;
import gems.time.Stretches;
import gems.time.Timeline;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** Scores signals in time: each from itself and earlier ones, however they are partitioned. */
public final class SequenceScorer implements Serializable {
  private static final long serialVersionUID = 1L;

  /** A stretch first reads about so many earlier cells, to learn the drift and the evidence. */
  private static final int EARLIER_CELLS = 1 << 20;

  private static final int FEWEST_EARLIER = 24;
  private static final int MOST_EARLIER = 2048;

  private final Scaling scaling;
  private final Monitor monitor;
  private final Clock clock;

  /** Takes a model of space and time, as there is wherever {@link TimeUse} gives a timeline. */
  public SequenceScorer(Model model) {
    SpaceTimeModel inTime = SpaceTimeModel.of(model).orElseThrow();
    scaling = inTime.scaling();
    monitor = inTime.monitor();
    clock = inTime.clock();
  }

  /** The scores of signals in memory, each with {@link Scorer#USUAL_NODES} nodes. */
  public List<Score> score(Signals signals, Timeline times) {
    try (Scope scope = new Scope()) {
      return score(LocalPartitions.of(List.of(signals)), times, Scorer.USUAL_NODES, scope)
          .collect()
          .get(0);
    }
  }

  /**
   * The scores of each partition's signals, in their order. The signals are read twice.
   *
   * @param nodes the most that a score names
   */
  public Partitions<List<Score>> score(
      Partitions<Signals> signals, Timeline times, int nodes, Scope scope) {
    long[] firsts = InputCensus.of(signals).firsts(times);
    int size = scaling.mean().length;
    int named = Math.min(nodes, size);
    int earlier = Math.max(FEWEST_EARLIER, Math.min(MOST_EARLIER, EARLIER_CELLS / size));
    boolean timed = !clock.equals(Clock.ROWS) && !times.clock().equals(Clock.ROWS);
    double scale = scaling.scale();
    Shared<SequenceScorer> shared = scope.share(signals, this);
    return new Stretches(times, 2 * earlier, earlier, 0)
        .map(
            signals.map((partition, given) -> shared.get().withSteps(given, firsts[partition])),
            1 + 2 * named,
            both ->
                shared
                    .get()
                    .monitor
                    .score(
                        both.withValues(Arrays.copyOf(both.values(), size)),
                        Arrays.copyOfRange(both.values(), size, 2 * size),
                        timed,
                        named),
            scope)
        .map(
            (partition, found) ->
                IntStream.range(0, found.count())
                    .mapToObj(row -> read(found, row, scale))
                    .toList());
  }

  /** Each signal in the model's units, followed by what each of its cells seems rounded to. */
  private Block withSteps(Signals signals, long first) {
    int size = signals.size();
    float[] scaled = scaling.apply(signals);
    float[] both = new float[2 * scaled.length];
    for (int i = 0; i < scaled.length; i++) {
      int at = i / size * size + i;
      both[at] = Math.max(-Restorer.MOST_VALUE, Math.min(Restorer.MOST_VALUE, scaled[i]));
      both[at + size] = (float) (Rounding.step(signals.values()[i]) / scaling.scale());
    }
    return new Block(2 * size, LongStream.range(first, first + signals.count()).toArray(), both);
  }

  private static Score read(Block found, int row, double scale) {
    float[] values = found.values();
    int start = row * found.size();
    int[] places =
        IntStream.iterate(start + 1, at -> at < start + found.size(), at -> at + 2)
            .filter(at -> !Float.isNaN(values[at]))
            .toArray();
    return new Score(
        values[start],
        Arrays.stream(places).map(at -> (int) values[at]).toArray(),
        Arrays.stream(places).mapToDouble(at -> scale * values[at + 1]).toArray());
  }
}
