package gems.basis;

import gems.graph.Graph;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Splits a graph by the signs of its Fiedler vector, and each part again, down to single nodes.
 *
 * <p>The paper stops where a vector has one sign, which would leave the basis incomplete. Here a
 * disconnected part is split between its components, balanced by size, and a connected one at the
 * vector's median if a side would be empty or the tree would grow deeper than about 3 log₂ N. So
 * the cost is O(E log N) on any graph. Parts are split in parallel, and each writes only its own
 * range of the tree.
 */
public final class Bisection {
  /** Larger graphs get Fiedler vectors that are just accurate enough for a good cut. */
  private static final int PRECISE_UP_TO = 16_384;

  private static final double PRECISE = 1e-11;
  private static final double ROUGH = 1e-3;

  /** A part of at most this many nodes is finished by one thread. */
  private static final int ONE_TASK = 512;

  /** Entries below this share of the largest are zeros, which go to the first side. */
  private static final double ZERO = 1e-9;

  private final int[] order;
  private final int[] middles;
  private final int deepest;
  private final double tolerance;

  /** The subgraph on a range of the leaves, which starts at {@code begin}. */
  private record Part(Graph graph, int begin, int joint, int depth) {}

  private Bisection(int size) {
    order = IntStream.range(0, size).toArray();
    middles = new int[size - 1];
    deepest = 3 * levels(size);
    tolerance = size <= PRECISE_UP_TO ? PRECISE : ROUGH;
  }

  /** The tree of a graph with at least one node. */
  public static Tree tree(Graph graph) {
    Bisection work = new Bisection(graph.size());
    List<Part> open = graph.size() > 1 ? List.of(new Part(graph, 0, 0, 0)) : List.of();
    while (!open.isEmpty()) {
      open = open.parallelStream().flatMap(part -> work.advance(part).stream()).toList();
    }
    return Tree.of(work.order, work.middles);
  }

  private List<Part> advance(Part part) {
    if (part.graph.size() > ONE_TASK) {
      return split(part);
    }
    Deque<Part> open = new ArrayDeque<>(List.of(part));
    while (!open.isEmpty()) {
      split(open.pop()).forEach(open::push);
    }
    return List.of();
  }

  /** Writes a part's joint, and returns those of its children that need one too. */
  private List<Part> split(Part part) {
    int size = part.graph.size();
    boolean[] first = size == 2 ? new boolean[] {true, false} : sides(part);
    int[] nodes = Arrays.copyOfRange(order, part.begin, part.begin + size);
    int firsts = count(first);
    int[][] members = {new int[firsts], new int[size - firsts]};
    int[] filled = new int[2];
    for (int node = 0; node < size; node++) {
      int side = first[node] ? 0 : 1;
      order[part.begin + side * firsts + filled[side]] = nodes[node];
      members[side][filled[side]++] = node;
    }
    middles[part.joint] = part.begin + firsts;
    List<Part> children = new ArrayList<>(2);
    for (int side = 0; side < 2; side++) {
      if (members[side].length > 1) {
        children.add(
            new Part(
                part.graph.induced(members[side]),
                part.begin + side * firsts,
                part.joint + (side == 0 ? 1 : firsts),
                part.depth + 1));
      }
    }
    return children;
  }

  private boolean[] sides(Part part) {
    int[] component = part.graph.components();
    int components = 0;
    for (int label : component) {
      components = Math.max(components, label + 1);
    }
    if (components > 1) {
      return betweenComponents(component, components);
    }
    double[] vector = Fiedler.vector(part.graph, tolerance);
    boolean[] first = bySign(vector);
    int larger = Math.max(count(first), first.length - count(first));
    return larger == first.length || part.depth + 1 + levels(larger) > deepest
        ? byMedian(vector)
        : first;
  }

  /** Deals the components, largest first, to the side that has fewer nodes. */
  private static boolean[] betweenComponents(int[] component, int components) {
    long[] bySize = new long[components];
    Arrays.setAll(bySize, label -> label);
    for (int label : component) {
      bySize[label] -= 1L << 32;
    }
    Arrays.sort(bySize);
    boolean[] dealtFirst = new boolean[components];
    long lead = 0;
    for (long key : bySize) {
      long nodes = -(key >> 32);
      dealtFirst[(int) key] = lead <= 0;
      lead += lead <= 0 ? nodes : -nodes;
    }
    boolean[] first = new boolean[component.length];
    for (int node = 0; node < first.length; node++) {
      first[node] = dealtFirst[component[node]];
    }
    return first;
  }

  /** The vector's sign is fixed so that the lowest node with a non-zero entry comes first. */
  private static boolean[] bySign(double[] vector) {
    double zero = 0;
    for (double entry : vector) {
      zero = Math.max(zero, ZERO * Math.abs(entry));
    }
    boolean[] first = new boolean[vector.length];
    double sign = 0;
    for (int node = 0; node < first.length; node++) {
      if (sign == 0 && Math.abs(vector[node]) > zero) {
        sign = Math.signum(vector[node]);
      }
      first[node] = sign * vector[node] >= -zero;
    }
    return first;
  }

  /** Nodes that tie with the median are dealt in order. */
  private static boolean[] byMedian(double[] vector) {
    double[] sorted = vector.clone();
    Arrays.sort(sorted);
    int half = vector.length / 2;
    boolean[] first = new boolean[vector.length];
    for (int node = 0; node < first.length; node++) {
      first[node] = Double.compare(vector[node], sorted[half]) < 0;
    }
    for (int node = 0, missing = half - count(first); missing > 0; node++) {
      if (Double.compare(vector[node], sorted[half]) == 0) {
        first[node] = true;
        missing--;
      }
    }
    return first;
  }

  private static int count(boolean[] flags) {
    int count = 0;
    for (boolean flag : flags) {
      count += flag ? 1 : 0;
    }
    return count;
  }

  /** The depth of a balanced tree over so many nodes. */
  private static int levels(int nodes) {
    return Integer.SIZE - Integer.numberOfLeadingZeros(nodes - 1);
  }
}
