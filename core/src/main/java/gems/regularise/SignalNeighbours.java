package gems.regularise;

import gems.data.Block;
import gems.data.Dataset;
import gems.data.Partitions;
import gems.data.Scope;
import gems.data.Seeds;
import gems.data.Shared;
import gems.graph.Neighbours;
import gems.linalg.SparseColumns;
import gems.linalg.SparseVector;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * The nearest-neighbour graph over partitioned signals, found on the executors in O(M log M).
 *
 * <p>Few signals are all compared with each other. More are cut into cells by each of several
 * {@link ProjectionTree}s and compared within their cells. Long signals are first folded to a
 * sketch, each number added with a random sign to a random place, which keeps distances to about
 * 5%. Three shuffles follow: points to cells, candidates to their signals, and edges to their other
 * ends.
 *
 * <p>A signal gives each neighbour the weight exp(−d²/s²), with s the distance to its last
 * neighbour. An edge has the sum of what its two ends give.
 */
final class SignalNeighbours {
  private static final int SKETCH = 256;
  private static final long UNSKETCHED_CELLS = 1 << 22;
  private static final int ONE_CELL = 4096;
  private static final int CELL = 512;
  private static final int TREES = 4;
  private static final int SAMPLE_PER_CELL = 16;

  private SignalNeighbours() {}

  /** Points in cells, each cell of each tree under a number of its own. */
  private record Placed(int[] cells, Block points) implements Serializable {}

  /** Directed pairs of positions, each with a squared distance or a weight. */
  private static final class Pairs implements Serializable {
    private static final long serialVersionUID = 1L;

    private int[] ends = new int[16];
    private float[] values = new float[8];
    private int count;

    void add(int from, int to, float value) {
      if (count == values.length) {
        ends = Arrays.copyOf(ends, 4 * count);
        values = Arrays.copyOf(values, 2 * count);
      }
      ends[2 * count] = from;
      ends[2 * count + 1] = to;
      values[count++] = value;
    }
  }

  /** The links of {@link Manifold}, before they are scaled. */
  static Partitions<SparseColumns> links(
      Dataset signals, int[] offsets, int neighbours, long seed, Scope scope) {
    int partitions = offsets.length - 1;
    boolean whole =
        signals.size() <= SKETCH || signals.size() * signals.count() <= UNSKETCHED_CELLS;
    int width = whole ? signals.size() : SKETCH;
    Partitions<Block> points =
        signals
            .blocks()
            .map(
                (partition, block) ->
                    new Block(
                        width,
                        LongStream.range(offsets[partition], offsets[partition + 1]).toArray(),
                        whole ? block.values() : sketch(block, seed)));
    Shared<List<ProjectionTree>> forest =
        scope.share(points, forest(new Dataset(points, width, signals.count()), seed));
    return points
        .<Placed>exchange(partitions, (partition, own) -> place(own, forest.get(), partitions))
        .<Pairs>exchange(partitions, (partition, placed) -> candidates(placed, neighbours, offsets))
        .<Pairs>exchange(
            partitions, (partition, found) -> edges(found, neighbours, offsets, partition))
        .map((partition, edges) -> summed(edges, offsets, partition));
  }

  private static float[] sketch(Block block, long seed) {
    int size = block.size();
    int[] draws = Seeds.random(seed, "sketch", 0).ints(size, 0, 2 * SKETCH).toArray();
    float[] folded = new float[block.count() * SKETCH];
    for (int row = 0; row < block.count(); row++) {
      for (int i = 0; i < size; i++) {
        folded[row * SKETCH + (draws[i] >> 1)] +=
            (1 - 2 * (draws[i] & 1)) * block.values()[row * size + i];
      }
    }
    return folded;
  }

  private static List<ProjectionTree> forest(Dataset points, long seed) {
    if (points.count() <= ONE_CELL) {
      return List.of(ProjectionTree.fit(Block.of(points.size(), new float[0]), 0, seed));
    }
    int depth = 64 - Long.numberOfLeadingZeros((points.count() - 1) / CELL);
    return points.fitToSample(
        Math.max(ONE_CELL, (long) SAMPLE_PER_CELL << depth),
        seed,
        (only, sample) ->
            IntStream.range(0, TREES)
                .mapToObj(tree -> ProjectionTree.fit(sample, depth, Seeds.mix(seed) + tree))
                .toList());
  }

  private static Map<Integer, Placed> place(
      Block points, List<ProjectionTree> forest, int partitions) {
    Map<Integer, List<int[]>> routes = new TreeMap<>();
    for (int tree = 0; tree < forest.size(); tree++) {
      for (int row = 0; row < points.count(); row++) {
        int cell = (tree << forest.get(tree).depth()) + forest.get(tree).cell(points, row);
        routes
            .computeIfAbsent(cell % partitions, target -> new ArrayList<>())
            .add(new int[] {cell, row});
      }
    }
    Map<Integer, Placed> messages = new TreeMap<>();
    routes.forEach(
        (target, route) ->
            messages.put(
                target,
                new Placed(
                    route.stream().mapToInt(pair -> pair[0]).toArray(),
                    points.rows(route.stream().mapToInt(pair -> pair[1]).toArray()))));
    return messages;
  }

  private static Map<Integer, Pairs> candidates(
      List<Placed> messages, int neighbours, int[] offsets) {
    Map<Integer, Pairs> found = new TreeMap<>();
    if (messages.isEmpty()) {
      return found;
    }
    Block points =
        Block.join(messages.get(0).points().size(), messages.stream().map(Placed::points).toList());
    int[] cells =
        messages.stream().flatMapToInt(message -> Arrays.stream(message.cells())).toArray();
    IntStream.range(0, cells.length)
        .boxed()
        .collect(Collectors.groupingBy(row -> cells[row], TreeMap::new, Collectors.toList()))
        .forEach(
            (cell, rows) ->
                search(
                    points.rows(rows.stream().mapToInt(row -> row).toArray()),
                    neighbours,
                    offsets,
                    found));
    return found;
  }

  /** Compares all points of a cell: the search is exact at this size, so it needs no seed. */
  private static void search(Block cell, int neighbours, int[] offsets, Map<Integer, Pairs> found) {
    Neighbours near = Neighbours.among(cell.values(), cell.size(), neighbours, 0);
    for (int e = 0; e < near.indices().length; e++) {
      float squared = (float) (near.distances()[e] * near.distances()[e]);
      send(
          found,
          offsets,
          (int) cell.ids()[e / near.count()],
          (int) cell.ids()[near.indices()[e]],
          squared);
    }
  }

  /** Keeps the least keys of distance and position, ascending, with each position once. */
  private static void offer(long[] nearest, float distance, int position) {
    long key = (long) Float.floatToRawIntBits(distance) << 32 | position;
    int at = nearest.length - 1;
    if (key >= nearest[at]) {
      return;
    }
    for (long kept : nearest) {
      if ((int) kept == position) {
        return;
      }
    }
    for (; at > 0 && nearest[at - 1] > key; at--) {
      nearest[at] = nearest[at - 1];
    }
    nearest[at] = key;
  }

  private static float distance(long key) {
    return Float.intBitsToFloat((int) (key >>> 32));
  }

  private static void send(
      Map<Integer, Pairs> messages, int[] offsets, int from, int to, float value) {
    messages
        .computeIfAbsent(Manifold.owner(offsets, from), target -> new Pairs())
        .add(from, to, value);
  }

  private static Map<Integer, Pairs> edges(
      List<Pairs> found, int neighbours, int[] offsets, int partition) {
    int first = offsets[partition];
    long[][] nearest = new long[offsets[partition + 1] - first][neighbours];
    for (long[] keys : nearest) {
      Arrays.fill(keys, Long.MAX_VALUE);
    }
    for (Pairs pairs : found) {
      for (int i = 0; i < pairs.count; i++) {
        offer(nearest[pairs.ends[2 * i] - first], pairs.values[i], pairs.ends[2 * i + 1]);
      }
    }
    Map<Integer, Pairs> edges = new TreeMap<>();
    for (int i = 0; i < nearest.length; i++) {
      long[] keys = Arrays.stream(nearest[i]).filter(key -> key != Long.MAX_VALUE).toArray();
      for (long key : keys) {
        float reach = distance(keys[keys.length - 1]);
        float weight = reach > 0 ? (float) StrictMath.exp(-distance(key) / reach) : 1;
        send(edges, offsets, first + i, (int) key, weight);
        send(edges, offsets, (int) key, first + i, weight);
      }
    }
    return edges;
  }

  private static SparseColumns summed(List<Pairs> edges, int[] offsets, int partition) {
    int first = offsets[partition];
    List<TreeMap<Integer, Double>> lists =
        Stream.generate(TreeMap<Integer, Double>::new)
            .limit(offsets[partition + 1] - first)
            .toList();
    for (Pairs pairs : edges) {
      for (int i = 0; i < pairs.count; i++) {
        lists
            .get(pairs.ends[2 * i] - first)
            .merge(pairs.ends[2 * i + 1], (double) pairs.values[i], Double::sum);
      }
    }
    return SparseColumns.of(
        offsets[offsets.length - 1],
        lists.stream()
            .map(
                list ->
                    new SparseVector(
                        list.keySet().stream().mapToInt(other -> other).toArray(),
                        list.values().stream().mapToDouble(weight -> weight).toArray()))
            .toList());
  }
}
