package gems.data;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Partitions in this process, computed on the common thread pool. */
public final class LocalPartitions<T> implements Partitions<T> {
  private final int count;
  private final IntFunction<T> source;

  /** Null unless the values are kept. */
  private final @Nullable Runnable release;

  private LocalPartitions(int count, IntFunction<T> source, @Nullable Runnable release) {
    this.count = count;
    this.source = source;
    this.release = release;
  }

  /** One partition for each value. */
  public static <T> Partitions<T> of(List<T> values) {
    return lazy(values.size(), values::get);
  }

  /** Cuts signals into runs of nearly equal length. */
  public static Partitions<Signals> split(Signals signals, int count) {
    long total = signals.count();
    return lazy(
        count, i -> signals.slice((int) (total * i / count), (int) (total * (i + 1) / count)));
  }

  private static <T> Partitions<T> lazy(int count, IntFunction<T> source) {
    return new LocalPartitions<>(count, source, null);
  }

  @Override
  public int count() {
    return count;
  }

  @Override
  public <U> Partitions<U> map(Step<T, U> step) {
    return lazy(count, i -> step.apply(i, source.apply(i)));
  }

  @Override
  public <U, V> Partitions<V> zip(Partitions<U> other, Join<T, U, V> join) {
    IntFunction<U> second = ((LocalPartitions<U>) other).source;
    return lazy(count, i -> join.apply(source.apply(i), second.apply(i)));
  }

  /** Sends at once, so that no pool thread ever waits for a shuffle. */
  @Override
  public <U> Partitions<List<U>> exchange(int targets, Step<T, Map<Integer, U>> route) {
    List<List<U>> received = Stream.<List<U>>generate(ArrayList::new).limit(targets).toList();
    for (Map<Integer, U> sent : map(route).collect()) {
      sent.forEach((target, message) -> received.get(target).add(message));
    }
    return of(received);
  }

  @Override
  public Partitions<T> cache() {
    if (release != null) {
      return new LocalPartitions<>(count, source, () -> {});
    }
    Map<Integer, T> kept = new java.util.concurrent.ConcurrentHashMap<>();
    IntFunction<T> remembered =
        i -> {
          T value = kept.get(i);
          if (value == null) {
            value = source.apply(i);
            kept.put(i, value);
          }
          return value;
        };
    return new LocalPartitions<>(count, remembered, kept::clear);
  }

  @Override
  public List<T> collect() {
    return IntStream.range(0, count).parallel().mapToObj(source).toList();
  }

  @Override
  public T reduce(Join<T, T, T> merge) {
    return fold(0, count, merge);
  }

  /** A thread holds one value for each level of the tree, however many partitions there are. */
  private T fold(int from, int length, Join<T, T, T> merge) {
    if (length <= 1) {
      return source.apply(from);
    }
    int half = length / 2;
    List<T> halves =
        IntStream.of(0, 1)
            .parallel()
            .mapToObj(
                side ->
                    side == 0 ? fold(from, half, merge) : fold(from + half, length - half, merge))
            .toList();
    return merge.apply(halves.get(0), halves.get(1));
  }

  @Override
  public <S> Shared<S> share(S value) {
    return new Held<>(value);
  }

  @Override
  public void close() {
    if (release != null) {
      release.run();
    }
  }

  private record Held<S>(S get) implements Shared<S> {
    @Override
    public void close() {}
  }
}
