package gems.tasks;

import gems.learn.Problem;

/**
 * All that the defaults need to know of the data.
 *
 * @param size nodes
 * @param count signals
 * @param hasMap whether edges or coordinates were given
 */
record Extent(int size, long count, boolean hasMap) {
  /** Of the signals that a problem learns from. */
  static Extent of(Problem problem) {
    return new Extent(problem.fit().size(), problem.fit().count(), problem.hasMap());
  }
}
