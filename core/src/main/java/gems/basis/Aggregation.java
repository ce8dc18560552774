package gems.basis;

import gems.graph.Graph;
import gems.graph.GraphBuilder;
import java.util.Arrays;

/**
 * One level of a V-cycle: a Gauss-Seidel sweep, a correction that is constant on small groups of
 * strongly linked nodes, and a sweep back.
 */
final class Aggregation implements Multigrid {
  private static final int GROUP = 6;

  /** An edge is strong if it has this share of the heaviest weight at both its ends. */
  private static final double STRONG = 0.3;

  /**
   * Steps between groups overstate the energy of a smooth error, so the correction is stretched.
   */
  private static final double STRETCH = 1.6;

  private final int[] starts;
  private final int[] neighbours;
  private final double[] weights;

  /** Where each node's list passes from lower neighbours to higher ones. */
  private final int[] turns;

  private final double[] inverseDegrees;
  private final int[] groups;
  private final double[] coarseRight;
  private final double[] coarseSolution;
  private final Multigrid coarse;

  Aggregation(Graph graph) {
    starts = graph.starts();
    neighbours = graph.neighbours();
    weights = graph.weights();
    turns = new int[graph.size()];
    inverseDegrees = graph.degrees();
    for (int node = 0; node < turns.length; node++) {
      turns[node] = -1 - Arrays.binarySearch(neighbours, starts[node], starts[node + 1], node);
      inverseDegrees[node] = 1 / inverseDegrees[node];
    }
    groups = new int[graph.size()];
    int count = group(graph.largestWeights());
    coarseRight = new double[count];
    coarseSolution = new double[count];
    coarse = Multigrid.of(contracted(count));
  }

  /** Fills in the groups, each of two nodes or more, and returns their number. */
  private int group(double[] heaviest) {
    Arrays.fill(groups, -1);
    int count = 0;
    for (int node = 0; node < groups.length; node++) {
      if (groups[node] >= 0) {
        continue;
      }
      int members = 1;
      for (int e = starts[node]; e < starts[node + 1] && members < GROUP; e++) {
        int other = neighbours[e];
        if (groups[other] < 0 && weights[e] >= STRONG * Math.max(heaviest[node], heaviest[other])) {
          groups[other] = count;
          members++;
        }
      }
      groups[node] = members > 1 ? count++ : -1;
    }
    for (int node = 0; node < groups.length; node++) {
      // Between nodes without a group, each heaviest edge leads to a much heavier one, so this
      // ends.
      int reached = node;
      while (groups[reached] < 0) {
        int e = starts[reached];
        while (weights[e] < heaviest[reached]) {
          e++;
        }
        reached = neighbours[e];
      }
      groups[node] = groups[reached];
    }
    return count;
  }

  /** The graph of the groups. Each weight is summed once, so both its copies are equal. */
  private Graph contracted(int count) {
    int[] heads = new int[count];
    int[] links = new int[groups.length];
    Arrays.fill(heads, -1);
    for (int node = groups.length - 1; node >= 0; node--) {
      links[node] = heads[groups[node]];
      heads[groups[node]] = node;
    }
    GraphBuilder edges = new GraphBuilder(count);
    double[] sums = new double[count];
    int[] touched = new int[count];
    for (int group = 0; group < count; group++) {
      int found = 0;
      for (int node = heads[group]; node >= 0; node = links[node]) {
        for (int e = starts[node]; e < starts[node + 1]; e++) {
          int other = groups[neighbours[e]];
          if (other < group) {
            touched[found] = other;
            found += sums[other] == 0 ? 1 : 0;
            sums[other] += weights[e];
          }
        }
      }
      for (int i = 0; i < found; i++) {
        edges.add(group, touched[i], sums[touched[i]]);
        sums[touched[i]] = 0;
      }
    }
    return edges.toGraph();
  }

  @Override
  public void apply(double[] right, double[] solution) {
    // From zero, the first sweep sees only lower nodes, and leaves a residual due to higher ones.
    for (int node = 0; node < groups.length; node++) {
      solution[node] =
          (right[node] + pull(solution, starts[node], turns[node])) * inverseDegrees[node];
    }
    Arrays.fill(coarseRight, 0);
    for (int node = 0; node < groups.length; node++) {
      coarseRight[groups[node]] += pull(solution, turns[node], starts[node + 1]);
    }
    coarse.apply(coarseRight, coarseSolution);
    for (int node = 0; node < groups.length; node++) {
      solution[node] += STRETCH * coarseSolution[groups[node]];
    }
    for (int node = groups.length - 1; node >= 0; node--) {
      solution[node] =
          (right[node] + pull(solution, starts[node], starts[node + 1])) * inverseDegrees[node];
    }
  }

  private double pull(double[] solution, int from, int to) {
    double sum = 0;
    for (int e = from; e < to; e++) {
      sum += weights[e] * solution[neighbours[e]];
    }
    return sum;
  }
}
