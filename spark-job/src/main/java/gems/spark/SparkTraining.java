package gems.spark;

import gems.data.Log;
import gems.data.Settings;
import gems.data.Signals;
import gems.learn.Model;
import gems.tasks.Training;
import org.apache.spark.api.java.JavaRDD;

/** Runs the training pipeline on executors. */
public final class SparkTraining {
  private SparkTraining() {}

  /** Trains on an RDD that has one run of signals in each partition, in order. */
  public static Model train(
      JavaRDD<Signals> oneEach, Training.Inputs inputs, Settings settings, Log log) {
    return Training.run(new SparkPartitions<>(oneEach), inputs, settings, log);
  }
}
