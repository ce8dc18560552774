package gems.spark;

import gems.data.Partitions;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.spark.Partition;
import org.apache.spark.Partitioner;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.rdd.PartitionCoalescer;
import org.apache.spark.rdd.PartitionGroup;
import org.apache.spark.rdd.RDD;
import org.jspecify.annotations.Nullable;
import scala.Option;

/**
 * Runs of partitions that form one whole level of the tree of {@link gems.data.Partitions#fold}, so
 * that folding each run and then the results gives the same bits as folding all.
 *
 * @param bounds where each run begins, and then the number of partitions
 */
record FoldGroups(int[] bounds) implements Serializable {
  /** A run may take this much longer than single partitions would, to send fewer sums. */
  private static final double SLACK = 1.125;

  /** The fewest runs that keep the cores about as busy as single partitions would. */
  static FoldGroups of(int count, int cores) {
    int runs = 1;
    while (runs < count
        && rounds(runs, cores) * rounds(count, runs) > SLACK * rounds(count, cores)) {
      runs *= 2;
    }
    return atLeast(runs, count);
  }

  /** The first level with at least so many runs, or else the single partitions. */
  static FoldGroups atLeast(int fewest, int count) {
    int[] bounds = {0, count};
    for (int runs = 1; runs < fewest; runs *= 2) {
      if (2 * runs > count) {
        return new FoldGroups(IntStream.rangeClosed(0, count).toArray());
      }
      int[] coarse = bounds;
      bounds =
          IntStream.rangeClosed(0, 2 * runs)
              .map(i -> (coarse[i / 2] + coarse[(i + 1) / 2]) / 2)
              .toArray();
    }
    return new FoldGroups(bounds);
  }

  private static int rounds(int work, int workers) {
    return (work + workers - 1) / workers;
  }

  int runs() {
    return bounds.length - 1;
  }

  int runOf(int partition) {
    int place = Arrays.binarySearch(bounds, partition);
    return place >= 0 ? place : -place - 2;
  }

  /** The runs into which the results of these are merged next; null if the driver takes them. */
  @Nullable FoldGroups above() {
    return runs() <= Partitions.FAN_IN ? null : atLeast(rounds(runs(), Partitions.FAN_IN), runs());
  }

  int size(int run) {
    return bounds[run + 1] - bounds[run];
  }

  /** One partition for each run, with its values in order. Nothing is shuffled. */
  <T> JavaRDD<T> group(JavaRDD<T> rdd) {
    int runs = runs();
    return runs == bounds[runs]
        ? rdd
        : rdd.wrapRDD(rdd.rdd().coalesce(runs, false, Option.apply(new Coalescer(this)), null));
  }

  /**
   * Spark 3.5 wants a coalescer to be Scala 2.12's own {@code Serializable}, which Spark 4 lacks. A
   * partitioner is serialisable in the way of either.
   */
  private static final class Coalescer extends Partitioner implements PartitionCoalescer {
    private static final long serialVersionUID = 1L;
    private final FoldGroups runs;

    Coalescer(FoldGroups runs) {
      this.runs = runs;
    }

    @Override
    public int numPartitions() {
      return runs.runs();
    }

    @Override
    public int getPartition(Object partition) {
      return runs.runOf((Integer) partition);
    }

    @Override
    public PartitionGroup[] coalesce(int count, RDD<?> parent) {
      PartitionGroup[] groups = new PartitionGroup[count];
      Arrays.setAll(groups, run -> new PartitionGroup(Option.empty()));
      for (Partition partition : parent.partitions()) {
        groups[getPartition(partition.index())].partitions().$plus$eq(partition);
      }
      return groups;
    }
  }
}
