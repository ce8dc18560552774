package gems.spark;

import org.apache.spark.api.java.JavaSparkContext;

/** One local Spark context for all tests of a JVM. */
public final class TestSpark {
  private TestSpark() {}

  public static synchronized JavaSparkContext context() {
    return SparkLease.acquire("tests", "local[2]").context();
  }
}
