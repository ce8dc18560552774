package gems.spark;

import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.network.util.JavaUtils;

/**
 * What a job may use. Sizes are in bytes.
 *
 * @param local whether the driver is the only executor
 * @param tasks how many run at once on one executor
 * @param cacheShare the share of an executor's heap that Spark may fill with cached blocks
 * @param resultLimit {@code spark.driver.maxResultSize}, where 0 is no limit
 */
record Resources(
    boolean local,
    long driverHeap,
    long executorHeap,
    int executors,
    int tasks,
    double cacheShare,
    long resultLimit) {

  /** The resources now. Executors that have not yet registered are not counted. */
  static Resources of(JavaSparkContext context) {
    SparkConf conf = context.getConf();
    boolean local = context.isLocal();
    long heap = Runtime.getRuntime().maxMemory();
    // The list includes the driver.
    int executors = Math.max(1, context.sc().statusTracker().getExecutorInfos().length - 1);
    int shareOfCores =
        conf.contains("spark.default.parallelism") ? 1 : context.defaultParallelism() / executors;
    int cores =
        local ? threads(context.master()) : conf.getInt("spark.executor.cores", shareOfCores);
    return new Resources(
        local,
        heap,
        local ? heap : JavaUtils.byteStringAsMb(conf.get("spark.executor.memory", "1g")) << 20,
        executors,
        Math.max(1, cores / conf.getInt("spark.task.cpus", 1)),
        conf.getDouble("spark.memory.fraction", 0.6),
        conf.getSizeAsBytes("spark.driver.maxResultSize", "1g"));
  }

  /** The threads of a master such as local, local[4], local[*] or local[4,2]. */
  private static int threads(String master) {
    String count = master.replaceFirst("local\\[?([0-9*]*).*", "$1");
    return count.equals("*")
        ? Runtime.getRuntime().availableProcessors()
        : count.isEmpty() ? 1 : Integer.parseInt(count);
  }
}
