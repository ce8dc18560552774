package gems.spark;

import gems.data.Partitions;
import gems.data.Shared;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.storage.StorageLevel;
import scala.Tuple2;

/**
 * Partitions on Spark's executors: an RDD with exactly one element in each partition.
 *
 * <p>The partitions depend on the data alone, and the tasks on the cores: a task takes one of the
 * {@link FoldGroups}, and sends one sum for all of it.
 */
public final class SparkPartitions<T> implements Partitions<T> {
  /** How the values stand to a {@link #cache}. */
  private enum Source {
    COMPUTED,
    FROM_CACHE,
    CACHE
  }

  private final JavaRDD<T> rdd;
  private final Supplier<StorageLevel> storage;
  private final Source source;
  private final Runnable release;

  /** Wraps an RDD that has one element in each partition. */
  public SparkPartitions(JavaRDD<T> rdd) {
    this(rdd, StorageLevel::MEMORY_AND_DISK);
  }

  /** The same, where {@code storage} says at each {@link #cache} where the values go. */
  SparkPartitions(JavaRDD<T> rdd, Supplier<StorageLevel> storage) {
    this(rdd, storage, Source.COMPUTED, () -> {});
  }

  private SparkPartitions(
      JavaRDD<T> rdd, Supplier<StorageLevel> storage, Source source, Runnable release) {
    this.storage = storage;
    this.rdd = rdd;
    this.source = source;
    this.release = release;
  }

  /** The RDD behind partitions that are on Spark. */
  public static <T> JavaRDD<T> rdd(Partitions<T> partitions) {
    return ((SparkPartitions<T>) partitions).rdd;
  }

  @Override
  public int count() {
    return rdd.getNumPartitions();
  }

  @Override
  public <U> Partitions<U> map(Step<T, U> step) {
    return derived(
        rdd.mapPartitionsWithIndex(
            (partition, values) -> List.of(step.apply(partition, only(values))).iterator(), true),
        readsCache());
  }

  @Override
  public <U, V> Partitions<V> zip(Partitions<U> other, Join<T, U, V> join) {
    SparkPartitions<U> others = (SparkPartitions<U>) other;
    return derived(
        rdd.zipPartitions(
            others.rdd,
            (first, second) -> List.of(join.apply(only(first), only(second))).iterator()),
        readsCache() || others.readsCache());
  }

  @Override
  public <U> Partitions<List<U>> exchange(int targets, Step<T, Map<Integer, U>> route) {
    JavaRDD<Tuple2<Integer, Tuple2<Integer, SerialisedValue<U>>>> sent =
        rdd.mapPartitionsWithIndex(
            (sender, values) ->
                route.apply(sender, only(values)).entrySet().stream()
                    .map(
                        message ->
                            new Tuple2<>(
                                message.getKey(),
                                new Tuple2<>(sender, new SerialisedValue<>(message.getValue()))))
                    .iterator(),
            false);
    return derived(
        JavaPairRDD.fromJavaRDD(placed(sent))
            .partitionBy(new HashPartitioner(targets))
            .values()
            .mapPartitions(
                messages -> {
                  SortedMap<Integer, U> bySender = new TreeMap<>();
                  messages.forEachRemaining(
                      message -> bySender.put(message._1(), message._2().value()));
                  return List.<List<U>>of(new ArrayList<>(bySender.values())).iterator();
                }),
        false);
  }

  @Override
  public Partitions<T> cache() {
    if (source == Source.CACHE) {
      return new SparkPartitions<>(rdd, storage, source, () -> {});
    }
    JavaRDD<SerialisedValue<T>> kept = rdd.map(SerialisedValue::new).persist(storage.get());
    return new SparkPartitions<>(
        kept.map(SerialisedValue::value),
        storage,
        Source.CACHE,
        () -> kept.unpersist(waitsForRelease()));
  }

  @Override
  public List<T> collect() {
    return values(placed(rdd));
  }

  private static <T> List<T> values(JavaRDD<T> rdd) {
    return rdd.map(SerialisedValue::new).collect().stream().map(SerialisedValue::value).toList();
  }

  /** Each task merges its own run, since shipping a result costs more than merging it. */
  @Override
  public T reduce(Join<T, T, T> merge) {
    FoldGroups runs = runs();
    JavaRDD<T> merged =
        runs.group(rdd)
            .mapPartitionsWithIndex(
                (run, values) -> {
                  T value = Partitions.fold(values, runs.size(run), merge);
                  requireEnd(values);
                  return List.of(value).iterator();
                },
                true);
    FoldGroups above = runs.above();
    if (above == null) {
      return Partitions.fold(values(merged).iterator(), runs.runs(), merge);
    }
    return derived(merged, false)
        .<T>exchange(above.runs(), (run, value) -> Map.of(above.runOf(run), value))
        .map((run, values) -> Partitions.fold(values.iterator(), values.size(), merge))
        .reduce(merge);
  }

  private FoldGroups runs() {
    return FoldGroups.of(count(), rdd.context().defaultParallelism());
  }

  /**
   * An executor caches what it computes. So on a cluster, whatever may fill a cache goes in the
   * runs that {@link #reduce} will read, or those would fetch their blocks from other executors.
   */
  private <U> JavaRDD<U> placed(JavaRDD<U> values) {
    return readsCache() && !rdd.context().isLocal() ? runs().group(values) : values;
  }

  private boolean readsCache() {
    return source != Source.COMPUTED;
  }

  @Override
  public <S> Shared<S> share(S value) {
    return new Broadcasted<>(
        JavaSparkContext.fromSparkContext(rdd.context()).broadcast(new SerialisedValue<>(value)),
        waitsForRelease());
  }

  @Override
  public void close() {
    release.run();
  }

  /**
   * A release still under way when a local context stops prints a stack trace. On a cluster,
   * waiting could hang on a lost executor.
   */
  private boolean waitsForRelease() {
    return rdd.context().isLocal();
  }

  private <U> Partitions<U> derived(JavaRDD<U> values, boolean readsCache) {
    return new SparkPartitions<>(
        values, storage, readsCache ? Source.FROM_CACHE : Source.COMPUTED, () -> {});
  }

  private static <T> T only(Iterator<T> values) {
    T value = values.next();
    requireEnd(values);
    return value;
  }

  /** Reading to the end releases the lock on a cached block. */
  private static void requireEnd(Iterator<?> values) {
    if (values.hasNext()) {
      throw new IllegalStateException("A partition holds more than one value.");
    }
  }

  private record Broadcasted<S>(Broadcast<SerialisedValue<S>> broadcast, boolean waits)
      implements Shared<S> {
    @Override
    public S get() {
      return broadcast.value().value();
    }

    @Override
    public void close() {
      broadcast.destroy(waits);
    }
  }
}
