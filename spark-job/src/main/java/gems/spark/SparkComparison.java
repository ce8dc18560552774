package gems.spark;

import gems.compare.Comparison;
import gems.data.Log;
import gems.data.Signals;
import gems.settings.Settings;
import gems.train.Training;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;

/** Runs a comparison on executors, with each dictionary under a {@link MemoryPlan}. */
public final class SparkComparison {
  private SparkComparison() {}

  /**
   * Compares on RDDs that have one run of signals in each partition, in order.
   *
   * @param test null to test on a share of the signals
   */
  public static Comparison.Outcome run(
      JavaRDD<Signals> signals,
      @Nullable JavaRDD<Signals> test,
      Training.Inputs inputs,
      Settings settings,
      Log log) {
    MemoryPlan plan =
        new MemoryPlan(
            JavaSparkContext.fromSparkContext(signals.context()),
            inputs.nodes().size(),
            Log.SILENT);
    plan.checkSurvey(signals.getNumPartitions());
    return Comparison.run(
        new SparkPartitions<>(signals, plan::storage),
        test == null ? null : new SparkPartitions<>(test, plan::storage),
        inputs,
        settings,
        plan::fit,
        log);
  }
}
