package gems.spark;

import java.io.Serializable;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.rdd.PartitionCoalescer;
import org.apache.spark.rdd.PartitionGroup;
import org.apache.spark.rdd.RDD;
import scala.Option;

/**
 * Runs of partitions that form one whole level of the tree of {@link gems.data.Partitions#fold}, so
 * that folding each run and then the results gives the same bits as folding all.
 *
 * @param bounds where each run begins, and then the number of partitions
 */
record FoldGroups(int[] bounds) implements PartitionCoalescer, Serializable {
  /** The fewest runs that keep the cores as busy as single partitions would. */
  static FoldGroups of(int count, int cores) {
    int[] bounds = {0, count};
    for (int runs = 1; runs <= count; runs *= 2) {
      if (rounds(runs, cores) * rounds(count, runs) <= rounds(count, cores)) {
        return new FoldGroups(bounds);
      }
      int[] coarse = bounds;
      bounds =
          IntStream.rangeClosed(0, 2 * runs)
              .map(i -> (coarse[i / 2] + coarse[(i + 1) / 2]) / 2)
              .toArray();
    }
    return new FoldGroups(IntStream.rangeClosed(0, count).toArray());
  }

  private static int rounds(int work, int workers) {
    return (work + workers - 1) / workers;
  }

  int size(int run) {
    return bounds[run + 1] - bounds[run];
  }

  /** One partition for each run, with its values in order. Nothing is shuffled. */
  <T> JavaRDD<T> group(JavaRDD<T> rdd) {
    int runs = bounds.length - 1;
    return runs == bounds[runs]
        ? rdd
        : rdd.wrapRDD(rdd.rdd().coalesce(runs, false, Option.apply(this), null));
  }

  @Override
  public PartitionGroup[] coalesce(int runs, RDD<?> parent) {
    PartitionGroup[] groups = new PartitionGroup[runs];
    for (int run = 0; run < runs; run++) {
      groups[run] = new PartitionGroup(Option.empty());
      for (int partition = bounds[run]; partition < bounds[run + 1]; partition++) {
        groups[run].partitions().$plus$eq(parent.partitions()[partition]);
      }
    }
    return groups;
  }
}
