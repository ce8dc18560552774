package gems.regularise;

import gems.data.BadInputException;
import gems.data.Block;
import gems.data.Dataset;
import gems.data.Partitions;
import gems.data.Scope;
import gems.data.Shared;
import gems.graph.Graph;
import gems.linalg.SparseColumns;
import gems.linalg.SparseSum;
import gems.linalg.SparseVector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * The graph between training signals, scaled to trace M and partitioned like them. A signal is
 * known by its position: the number of signals before it, in the order of the partitions.
 *
 * @param links in each partition, a column a signal, holding its neighbours' positions and weights
 * @param offsets each partition's first position, and then M
 */
record Manifold(Partitions<SparseColumns> links, int[] offsets, long edges) {
  /** Joins each signal to its nearest neighbours. No part of the graph reaches the driver. */
  static Manifold nearest(Dataset signals, int neighbours, long seed, Scope scope) {
    int[] offsets = offsets(signals.blocks().map((partition, block) -> block.count()).collect());
    return scaled(
        SignalNeighbours.links(signals, offsets, neighbours, seed, scope), offsets, scope);
  }

  /** Another graph over the same positions, given as the only value of a single partition. */
  Manifold with(Partitions<Graph> whole, Scope scope) {
    Partitions<SparseColumns> columns =
        whole.map(
            (only, graph) ->
                SparseColumns.of(
                    graph.size(),
                    IntStream.range(0, graph.size()).mapToObj(graph::edgesOf).toList()));
    return scaled(scatter(columns), offsets, scope);
  }

  private static Manifold scaled(Partitions<SparseColumns> unscaled, int[] offsets, Scope scope) {
    Partitions<SparseColumns> links = scope.cache(unscaled);
    double[] totals =
        links
            .map((partition, own) -> new double[] {trace(own), own.indices().length})
            .reduce((first, second) -> new double[] {first[0] + second[0], first[1] + second[1]});
    double factor = offsets[offsets.length - 1] / totals[0];
    return new Manifold(
        links.map((partition, own) -> times(own, factor)), offsets, (long) totals[1] / 2);
  }

  /** Joins each signal to the next in the input, across rows that were held out. */
  static Manifold chain(Partitions<Block> blocks, Scope scope) {
    List<long[]> ids = ids(blocks);
    long[] rows = ids.stream().flatMapToLong(Arrays::stream).sorted().toArray();
    return of(
        blocks,
        ids,
        scope,
        row -> {
          int at = Arrays.binarySearch(rows, row);
          int[] beside =
              IntStream.of(at - 1, at + 1)
                  .filter(i -> i >= 0 && i < rows.length)
                  .map(i -> (int) rows[i])
                  .toArray();
          return new SparseVector(beside, Arrays.stream(beside).mapToDouble(any -> 1).toArray());
        });
  }

  /** Takes a graph over the input's rows, without the edges of rows that are not in the blocks. */
  static Manifold given(Partitions<Block> blocks, Graph graph, Scope scope) {
    List<long[]> ids = ids(blocks);
    if (rowCount(ids) > graph.size()) {
      throw BadInputException.of(
          "The graph between signals has %d nodes, but there are at least %d signals.",
          graph.size(), rowCount(ids));
    }
    double heaviest = Arrays.stream(graph.weights()).max().orElse(1);
    return of(blocks, ids, scope, row -> graph.edgesOf(row).times(1 / heaviest));
  }

  private static Manifold of(
      Partitions<Block> blocks,
      List<long[]> ids,
      Scope scope,
      IntFunction<SparseVector> edgesOfRow) {
    int[] offsets = offsets(ids.stream().map(own -> own.length).toList());
    int count = offsets[ids.size()];
    int[] positions = positionsOfRows(ids);
    SparseSum sum = new SparseSum(count);
    List<SparseColumns> parts = new ArrayList<>();
    for (long[] own : ids) {
      List<SparseVector> columns = new ArrayList<>();
      for (long row : own) {
        SparseVector edges = edgesOfRow.apply((int) row);
        for (int e = 0; e < edges.entries(); e++) {
          int other = edges.indices()[e];
          if (other < positions.length && positions[other] >= 0) {
            sum.add(positions[other], edges.values()[e]);
          }
        }
        columns.add(sum.drain());
      }
      parts.add(SparseColumns.of(count, columns));
    }
    double trace = parts.stream().mapToDouble(Manifold::trace).sum();
    parts.replaceAll(part -> times(part, trace > 0 ? count / trace : 0));
    Shared<List<SparseColumns>> shared = scope.share(blocks, parts);
    return new Manifold(
        blocks.map((partition, block) -> shared.get().get(partition)),
        offsets,
        parts.stream().mapToLong(part -> part.indices().length).sum() / 2);
  }

  /** The whole graph, over positions, as the only value of a single partition. */
  Partitions<Graph> whole() {
    return together(links).map((only, parts) -> graph(join(parts)));
  }

  /**
   * Sends each signal's column of a matrix, from a single partition, to that signal's partition.
   */
  Partitions<SparseColumns> scatter(Partitions<SparseColumns> whole) {
    int[] cuts = offsets;
    return whole
        .<SparseColumns>exchange(
            cuts.length - 1,
            (only, matrix) -> {
              Map<Integer, SparseColumns> parts = new TreeMap<>();
              for (int i = 0; i + 1 < cuts.length; i++) {
                parts.put(i, matrix.columns(IntStream.range(cuts[i], cuts[i + 1]).toArray()));
              }
              return parts;
            })
        .map((partition, own) -> own.get(0));
  }

  /** The partition that holds a position. */
  static int owner(int[] offsets, int position) {
    int low = 0;
    int high = offsets.length - 1;
    while (high - low > 1) {
      int middle = (low + high) >>> 1;
      if (offsets[middle] <= position) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return low;
  }

  /** Sends every partition's value to one partition, in order. */
  static <T> Partitions<List<T>> together(Partitions<T> values) {
    return values.exchange(1, (partition, value) -> Map.of(0, value));
  }

  /** Puts matrices of equal height side by side. */
  static SparseColumns join(List<SparseColumns> parts) {
    return SparseColumns.join(parts.get(0).rows(), parts);
  }

  private static Graph graph(SparseColumns links) {
    double[] weights = new double[links.values().length];
    Arrays.setAll(weights, e -> links.values()[e]);
    return new Graph(links.starts(), links.indices(), weights);
  }

  private static List<long[]> ids(Partitions<Block> blocks) {
    return blocks.map((partition, block) -> block.ids()).collect();
  }

  private static int rowCount(List<long[]> ids) {
    return Math.toIntExact(ids.stream().flatMapToLong(Arrays::stream).max().orElse(-1) + 1);
  }

  /** Each row's position, or −1. */
  private static int[] positionsOfRows(List<long[]> ids) {
    int[] positions = new int[rowCount(ids)];
    Arrays.fill(positions, -1);
    int position = 0;
    for (long[] own : ids) {
      for (long row : own) {
        positions[(int) row] = position++;
      }
    }
    return positions;
  }

  private static int[] offsets(List<Integer> counts) {
    int[] offsets = new int[counts.size() + 1];
    for (int i = 0; i < counts.size(); i++) {
      offsets[i + 1] = Math.addExact(offsets[i], counts.get(i));
    }
    return offsets;
  }

  private static double trace(SparseColumns links) {
    double sum = 0;
    for (float weight : links.values()) {
      sum += weight;
    }
    return sum;
  }

  private static SparseColumns times(SparseColumns links, double factor) {
    float[] weights = new float[links.values().length];
    for (int e = 0; e < weights.length; e++) {
      weights[e] = (float) (factor * links.values()[e]);
    }
    return new SparseColumns(links.rows(), links.starts(), links.indices(), weights);
  }
}
