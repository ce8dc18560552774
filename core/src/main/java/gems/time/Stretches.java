package gems.time;

import gems.data.Block;
import gems.data.Partitions;
import gems.data.Scope;
import gems.data.Shared;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Cuts time into stretches that overlap, works on each in a task, and returns every row to the
 * partition that it came from: two shuffles. The cuts depend on the times and the number of nodes
 * alone, so the result has the same bits however the rows were partitioned.
 */
public final class Stretches implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final int CELLS = 1 << 20;
  private static final int FEWEST_STEPS = 48;
  private static final int MOST_STEPS = 1 << 15;
  private static final int MOST_OVERLAP = 512;

  /** Work on one stretch. */
  public interface Work extends Serializable {
    /** Any fixed number of series, as long as the given ones. Each becomes a number in each row. */
    float[][] apply(Series series);
  }

  private record Sent(int sender, Block rows) implements Serializable {}

  private final Timeline timeline;
  private final long[] places;
  private final int[] ranks;
  private final int steps;
  private final int before;
  private final int after;

  /** Stretches of about a million cells, which see a quarter as far again on each side. */
  public Stretches(Timeline timeline, int size) {
    this(timeline, steps(size), Math.min(MOST_OVERLAP, steps(size) / 4));
  }

  /** Stretches of so many steps, which see {@code overlap} more on each side. */
  public Stretches(Timeline timeline, int steps, int overlap) {
    this(timeline, steps, overlap, overlap);
  }

  /** Stretches of so many steps, which see some more before and after them. */
  public Stretches(Timeline timeline, int steps, int before, int after) {
    this.timeline = timeline;
    this.steps = steps;
    this.before = before;
    this.after = after;
    places = timeline.places();
    ranks = new int[timeline.count()];
    for (int rank = 0; rank < ranks.length; rank++) {
      ranks[timeline.rows()[rank]] = rank;
    }
  }

  private static int steps(int size) {
    return Math.max(FEWEST_STEPS, Math.min(MOST_STEPS, CELLS / size));
  }

  /**
   * The results for each partition's rows, in their order.
   *
   * @param blocks all rows of the timeline, each with its number as its id
   * @param width how many series the work gives
   */
  public Partitions<Block> map(Partitions<Block> blocks, int width, Work work, Scope scope) {
    Shared<Stretches> cuts = scope.share(blocks, this);
    return blocks
        .<Sent>exchange(
            (int) (places[places.length - 1] / steps) + 1,
            (sender, block) -> cuts.get().route(sender, block))
        .<Block>exchange(
            blocks.count(), (stretch, received) -> cuts.get().solve(stretch, received, work))
        .map((partition, parts) -> sorted(width, parts));
  }

  private Map<Integer, Sent> route(int sender, Block block) {
    Map<Integer, List<Integer>> members = new TreeMap<>();
    long lastPlace = places[places.length - 1];
    for (int row = 0; row < block.count(); row++) {
      long place = places[ranks[(int) block.ids()[row]]];
      long last = Math.min(lastPlace, place + before) / steps;
      for (int stretch = (int) (Math.max(0, place - after) / steps); stretch <= last; stretch++) {
        members.computeIfAbsent(stretch, key -> new ArrayList<>()).add(row);
      }
    }
    Map<Integer, Sent> sent = new HashMap<>();
    members.forEach(
        (stretch, rows) ->
            sent.put(
                stretch, new Sent(sender, block.rows(rows.stream().mapToInt(i -> i).toArray()))));
    return sent;
  }

  private Map<Integer, Block> solve(int number, List<Sent> received, Work work) {
    long start = (long) number * steps;
    int first = Timeline.firstAtLeast(places, start);
    int end = Timeline.firstAtLeast(places, start + steps);
    if (first == end) {
      return Map.of();
    }
    int from = Timeline.firstAtLeast(places, start - before);
    Stretch stretch =
        Stretch.of(timeline, places, from, Timeline.firstAtLeast(places, start + steps + after));
    List<Block> parts = received.stream().map(Sent::rows).toList();
    float[][] results = work.apply(stretch.series(sorted(parts.get(0).size(), parts)));
    Map<Integer, Block> replies = new HashMap<>();
    for (Sent sent : received) {
      long[] ids =
          Arrays.stream(sent.rows().ids())
              .filter(id -> ranks[(int) id] >= first && ranks[(int) id] < end)
              .toArray();
      float[] values = new float[ids.length * results.length];
      for (int row = 0; row < ids.length; row++) {
        int column = stretch.columns()[ranks[(int) ids[row]] - from];
        for (int i = 0; i < results.length; i++) {
          values[row * results.length + i] = results[i][column];
        }
      }
      replies.put(sent.sender(), new Block(results.length, ids, values));
    }
    return replies;
  }

  private static Block sorted(int size, List<Block> parts) {
    Block all = Block.join(size, parts);
    long[] ids = all.ids().clone();
    Arrays.sort(ids);
    if (Arrays.equals(ids, all.ids())) {
      return all;
    }
    int[] order = new int[ids.length];
    IntStream.range(0, ids.length)
        .forEach(row -> order[Arrays.binarySearch(ids, all.ids()[row])] = row);
    return all.rows(order);
  }
}
