package gems.spark;

import gems.data.Log;
import gems.data.Signals;
import gems.model.Model;
import gems.settings.Settings;
import gems.train.Training;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;

/** Runs the training pipeline on executors, under a {@link MemoryPlan}. */
public final class SparkTraining {
  private SparkTraining() {}

  /** Trains on an RDD that has one run of signals in each partition, in order. */
  public static Model train(
      JavaRDD<Signals> oneEach, Training.Inputs inputs, Settings settings, Log log) {
    MemoryPlan plan =
        new MemoryPlan(
            JavaSparkContext.fromSparkContext(oneEach.context()), inputs.nodes().size(), log);
    plan.checkSurvey(oneEach.getNumPartitions());
    return Training.run(
        new SparkPartitions<>(oneEach, plan::storage), inputs, settings, plan::fit, log);
  }
}
