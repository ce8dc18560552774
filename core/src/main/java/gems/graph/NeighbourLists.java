package gems.graph;

import java.util.Arrays;

/**
 * The best candidates so far for each point, kept sorted by a score. Two threads may work at once
 * on different points.
 */
final class NeighbourLists {
  /** Scores a pair. */
  interface Score {
    double of(int point, int other);
  }

  /** Receives a listed pair. */
  interface Visitor {
    void visit(int point, int other, double score);
  }

  private static final int FREE = Integer.MAX_VALUE;

  private final int size;
  private final int count;
  private final int[] indices;
  private final double[] scores;

  /** Empty lists for {@code wanted} others, or for all the others if they are fewer. */
  NeighbourLists(int size, int wanted) {
    this.size = size;
    count = Math.max(0, Math.min(wanted, size - 1));
    indices = new int[Math.multiplyExact(size, count)];
    scores = new double[indices.length];
    Arrays.fill(indices, FREE);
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

  /** Empties one list. */
  void clear(int point) {
    Arrays.fill(indices, point * count, (point + 1) * count, FREE);
    Arrays.fill(scores, point * count, (point + 1) * count, Double.POSITIVE_INFINITY);
  }

  boolean isEmpty() {
    return Arrays.stream(indices).allMatch(other -> other == FREE);
  }

  void forEach(Visitor visitor) {
    for (int at = 0; at < indices.length; at++) {
      if (indices[at] != FREE) {
        visitor.visit(at / count, indices[at], scores[at]);
      }
    }
  }

  /**
   * Offers each point the points in its list now, and those in theirs.
   *
   * @param target receives the offers; it may be these lists
   * @param order all points, best so that near ones follow each other and share the cache
   */
  void offerSecondNeighbours(NeighbourLists target, int[] order, Score score) {
    int[] known = indices.clone();
    Arrays.stream(order)
        .parallel()
        .forEach(
            point -> {
              int[] found = new int[count * (count + 1)];
              System.arraycopy(known, point * count, found, 0, count);
              int end = count;
              for (int i = 0; i < count && found[i] != FREE; i++, end += count) {
                System.arraycopy(known, found[i] * count, found, end, count);
              }
              Arrays.sort(found, 0, end);
              for (int i = 0; i < end && found[i] != FREE; i++) {
                if (i == 0 || found[i] != found[i - 1]) {
                  target.offer(point, found[i], score.of(point, found[i]));
                }
              }
            });
  }

  /** The result, if the lists are full and the scores are squared distances. */
  Neighbours toNeighbours() {
    return new Neighbours(size, count, indices, Arrays.stream(scores).map(Math::sqrt).toArray());
  }
}
