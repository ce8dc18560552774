package gems.data;

import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * One value per partition, in memory or on executors. All distributed mathematics is written
 * against this.
 *
 * <p>Transformations are lazy, and may run again after a failure, so a step must be deterministic
 * and leave its arguments unchanged. Closing releases only what {@link #cache} kept: the values can
 * still be computed again.
 */
public interface Partitions<T> extends AutoCloseable {
  /** Work on one partition. */
  interface Step<T, U> extends Serializable {
    U apply(int partition, T value);
  }

  /** Work on two values. */
  interface Join<T, U, V> extends Serializable {
    V apply(T first, U second);
  }

  /** The most values that one task, or the driver, receives in a {@link #reduce}. */
  int FAN_IN = 32;

  /** The number of partitions. */
  int count();

  /** Applies a step to each partition. */
  <U> Partitions<U> map(Step<T, U> step);

  /** Joins each partition with the one at the same position of another collection. */
  <U, V> Partitions<V> zip(Partitions<U> other, Join<T, U, V> join);

  /**
   * A shuffle: each partition addresses messages to targets, and each target gets its messages in
   * the order of their senders.
   */
  <U> Partitions<List<U>> exchange(int targets, Step<T, Map<Integer, U>> route);

  /** An {@link #exchange} in which each partition sends every target what a step makes for it. */
  default <U> Partitions<List<U>> scatter(int targets, Step<T, U> forTarget) {
    return exchange(
        targets,
        (partition, value) ->
            IntStream.range(0, targets)
                .boxed()
                .collect(Collectors.toMap(to -> to, to -> forTarget.apply(to, value))));
  }

  /**
   * The same values, kept from their first use until the result is closed. Values that are kept
   * already are not kept twice.
   */
  Partitions<T> cache();

  /** Brings every value to the caller, in order. For summaries, never for signals. */
  List<T> collect();

  /** Makes a value readable in every partition. */
  <S> Shared<S> share(S value);

  @Override
  void close();

  /**
   * Merges the values in the order of {@link #fold}, so that sums are the same on any number of
   * cores. The merge may change and return its first argument, unless the values are cached.
   */
  T reduce(Join<T, T, T> merge);

  /**
   * Merges the next {@code count} values as a tree: the first {@code count / 2}, the others, and
   * then the two results. So a subtree may be merged anywhere.
   */
  static <T> T fold(Iterator<T> values, int count, Join<T, T, T> merge) {
    if (count <= 1) {
      return values.next();
    }
    return merge.apply(fold(values, count / 2, merge), fold(values, count - count / 2, merge));
  }
}
