package gems.spacetime;

import gems.data.Partitions;

/**
 * Hands what one task has fitted to several others by a shuffle, so that no signal meets the
 * driver.
 */
final class Copies {
  private static final int FEW_TASKS = 4;
  private static final long FEW_CELLS = 1 << 21;

  private Copies() {}

  /** The value of a single partition, in each of several. */
  static <T> Partitions<T> of(Partitions<T> single, int count) {
    return single.scatter(count, (task, value) -> value).map((task, received) -> received.get(0));
  }

  /** How many tasks repay their copy of a baseline. No result depends on the number. */
  static int worthMaking(Baseline baseline) {
    long cells = (long) baseline.series().size() * baseline.series().length();
    return cells < FEW_CELLS ? FEW_TASKS : 2 * FEW_TASKS;
  }
}
