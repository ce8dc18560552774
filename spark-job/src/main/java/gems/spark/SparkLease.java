package gems.spark;

import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.SparkContext$;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;

/**
 * The process's Spark context for the length of one command.
 *
 * @param owned whether this lease started the context, and so stops it
 */
public record SparkLease(JavaSparkContext context, boolean owned) implements AutoCloseable {
  private static final String DELTA_EXTENSION = "io.delta.sql.DeltaSparkSessionExtension";

  /** Joins the running context, or starts one. A null master leaves the choice to spark-submit. */
  public static SparkLease acquire(String name, @Nullable String master) {
    boolean running = SparkContext$.MODULE$.getActive().isDefined();
    SparkConf conf = new SparkConf().setIfMissing("spark.app.name", name);
    conf.setMaster(master != null ? master : conf.get("spark.master", "local[*]"));
    if (conf.get("spark.master").startsWith("local")) {
      conf.setIfMissing("spark.ui.enabled", "false")
          .setIfMissing("spark.driver.host", "127.0.0.1")
          .setIfMissing("spark.driver.bindAddress", "127.0.0.1")
          // With no network to cross, compressing floats only costs time.
          .setIfMissing("spark.shuffle.compress", "false");
    }
    if (conf.get("spark.master").matches("local(\\[.*)?")) {
      // Within one process, compressing floats and fetching results over a socket only cost time.
      conf.setIfMissing("spark.broadcast.compress", "false")
          .setIfMissing("spark.broadcast.checksum", "false")
          .setIfMissing("spark.shuffle.checksum.enabled", "false")
          .setIfMissing("spark.task.maxDirectResultSize", "100m");
    }
    // As spark-sql does, see the site's catalogue. Delta Lake reads nothing without these two.
    if (isPresent("org.apache.spark.sql.hive.HiveSessionStateBuilder")
        && isPresent("org.apache.hadoop.hive.conf.HiveConf")) {
      conf.setIfMissing("spark.sql.catalogImplementation", "hive");
    }
    if (isPresent(DELTA_EXTENSION)) {
      conf.setIfMissing("spark.sql.extensions", DELTA_EXTENSION)
          .setIfMissing(
              "spark.sql.catalog.spark_catalog", "org.apache.spark.sql.delta.catalog.DeltaCatalog");
    }
    // Else the executor that read a small input would be sent all of its partitions, and keep them.
    conf.setIfMissing("spark.shuffle.reduceLocality.enabled", "false");
    // The memory plan holds results against the driver's heap.
    conf.setIfMissing("spark.driver.maxResultSize", "0");
    conf.setIfMissing("spark.ui.showConsoleProgress", "false");
    // The data are primitive arrays in records: Kryo gains nothing on those, and cannot rebuild
    // these.
    conf.set("spark.serializer", "org.apache.spark.serializer.JavaSerializer");
    return new SparkLease(
        JavaSparkContext.fromSparkContext(
            running ? SparkContext.getOrCreate() : SparkContext.getOrCreate(conf)),
        !running);
  }

  private static boolean isPresent(String className) {
    return Thread.currentThread()
            .getContextClassLoader()
            .getResource(className.replace('.', '/') + ".class")
        != null;
  }

  /**
   * Whether this is a driver inside YARN, which fails a job that has not started Spark within 100
   * seconds, or that ends without having started it.
   */
  public static boolean isAwaited() {
    return "yarn".equals(System.getProperty("spark.master"))
        && "cluster".equals(System.getProperty("spark.submit.deployMode"));
  }

  @Override
  public void close() {
    if (owned) {
      context.stop();
    }
  }
}
