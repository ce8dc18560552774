package gems.bench;

import gems.data.Log;
import gems.data.Signals;
import gems.graph.Synthetic;
import gems.model.Checkpoints;
import gems.model.Model;
import gems.settings.LearningSettings;
import gems.settings.Settings;
import gems.settings.TaskSettings;
import gems.spark.SparkLease;
import gems.spark.SparkTraining;
import gems.train.Training;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;

/**
 * Time and live heap along a long run on Spark, by hundreds of iterations. Driver and executor
 * share the heap. Takes the number of iterations, 500 by default.
 */
public final class LongRun implements Checkpoints {
  private static final int WINDOW = 100;
  private static final Log OUT = System.out::println;

  private final long[] nanos = new long[WINDOW];
  private long last = System.nanoTime();

  private LongRun() {}

  /** Prints a line for each hundred. */
  public static void main(String[] words) {
    Synthetic source = Synthetic.of(256, 1);
    Settings settings =
        Settings.NONE
            .with(LearningSettings.ITERATIONS, words.length > 0 ? Integer.parseInt(words[0]) : 500)
            .with(LearningSettings.HOLDOUT, 0.0)
            .with(LearningSettings.BASIS, "haar")
            .with(LearningSettings.PARTITIONS, 2)
            .with(TaskSettings.CALIBRATE, false);
    Training.Inputs inputs =
        new Training.Inputs(source.nodes(), null, null, null, run -> new LongRun());
    List<Signals> signals = List.of(source.signals(0, 2000));
    OUT.say("%10s %12s %14s", "iteration", "median ms", "live heap MB");
    try (SparkLease spark = SparkLease.acquire("long run", "local[2]")) {
      SparkTraining.train(spark.context().parallelize(signals, 1), inputs, settings, Log.SILENT);
    }
  }

  @Override
  public Optional<Model> latest(String stage) {
    return Optional.empty();
  }

  @Override
  public void save(String stage, Model model) {
    int done = model.history().size();
    nanos[done % WINDOW] = System.nanoTime() - last;
    if (done % WINDOW == 0) {
      Arrays.sort(nanos);
      OUT.say("%10d %12.1f %14.1f", done, nanos[WINDOW / 2] / 1e6, liveHeap() / 1e6);
    }
    last = System.nanoTime();
  }

  /** The first collection tells Spark's cleaner what it may drop, and the second frees that. */
  private static long liveHeap() {
    System.gc();
    LockSupport.parkNanos(1_000_000_000);
    System.gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }
}
