package gems.graph;

import java.util.Arrays;

/**
 * The best candidates so far for each point, kept sorted by a score. Two threads may work at once
 * on different points.
 */
final class Shortlists {
  private final int size;
  private final int count;
  private final int[] indices;
  private final double[] scores;

  /** Empty lists for {@code wanted} others, or for all the others if they are fewer. */
  Shortlists(int size, int wanted) {
    this.size = size;
    count = Math.max(0, Math.min(wanted, size - 1));
    indices = new int[Math.multiplyExact(size, count)];
    scores = new double[indices.length];
    Arrays.fill(indices, Integer.MAX_VALUE);
    Arrays.fill(scores, Double.POSITIVE_INFINITY);
  }

  int count() {
    return count;
  }

  /** The score that a candidate has to reach. */
  double bar(int point) {
    return scores[(point + 1) * count - 1];
  }

  /** Lists a candidate if it is among the best, and not yet listed. */
  void offer(int point, int other, double score) {
    int first = point * count;
    int at = first + count - 1;
    if (other == point || !beats(score, other, at)) {
      return;
    }
    for (int i = first; i <= at; i++) {
      if (indices[i] == other) {
        return;
      }
    }
    for (; at > first && beats(score, other, at - 1); at--) {
      indices[at] = indices[at - 1];
      scores[at] = scores[at - 1];
    }
    indices[at] = other;
    scores[at] = score;
  }

  private boolean beats(double score, int other, int at) {
    return score < scores[at] || (score == scores[at] && other < indices[at]);
  }

  /** A copy of all lists, one after another. A place still free holds the largest integer. */
  int[] indices() {
    return indices.clone();
  }

  /** The result, if the lists are full and the scores are squared distances. */
  Neighbours toNeighbours() {
    return new Neighbours(size, count, indices, Arrays.stream(scores).map(Math::sqrt).toArray());
  }
}
