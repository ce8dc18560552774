package gems.bench;

import gems.coding.Coder;
import gems.data.Log;
import gems.data.Signals;
import gems.graph.Synthetic;
import gems.model.Checkpoints;
import gems.model.Model;
import gems.settings.LearningSettings;
import gems.settings.Settings;
import gems.spark.SparkLease;
import gems.spark.SparkTraining;
import gems.train.Partitioning;
import gems.train.Training;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerJobEnd;
import org.apache.spark.scheduler.SparkListenerJobStart;

/**
 * Times whole iterations on Spark against their coding alone: {@code IterationSpeed N T P M
 * ITERATIONS [local]}, on all the cores that the process has.
 *
 * <p>This is the job's own training, on synthetic signals with K = 2N global atoms over the Haar
 * basis, or local ones. The clock stops after each iteration, and the same signals are then coded
 * by a new coder on plain threads, without Spark. The last line gives medians over the later half
 * of the iterations.
 */
public final class IterationSpeed extends SparkListener implements Checkpoints {
  private record Times(double whole, double coding, double driver, double sweep) {
    @Override
    public String toString() {
      return String.format(
          Locale.ROOT,
          "%.3f s, %.2f times its coding of %.3f s; driver alone %.0f%%, sweep %.0f%%",
          whole,
          whole / coding,
          coding,
          100 * driver / whole,
          100 * sweep / whole);
    }
  }

  /** Static, so that the tasks read them in place. */
  private static final List<Signals> SIGNALS = new ArrayList<>();

  private final List<Times> times = new ArrayList<>();
  private final AtomicLong inJobs = new AtomicLong();
  private volatile long lastJobEnd;
  private List<float[]> coefficients = List.of();
  private long resumed;

  private IterationSpeed() {}

  /** Runs the benchmark. */
  public static void main(String[] arguments) {
    int size = Integer.parseInt(arguments[0]);
    long count = Long.parseLong(arguments[3]);
    Settings settings =
        CodingProblem.settings(
            size,
            Integer.parseInt(arguments[1]),
            Integer.parseInt(arguments[2]),
            Integer.parseInt(arguments[4]));
    if (arguments.length > 5) {
      settings =
          settings
              .with(LearningSettings.BASIS, "learned")
              .with(LearningSettings.LOCAL, true)
              .with(LearningSettings.VARIATIONS, 0);
    }
    Synthetic set = Synthetic.of(size, 1);
    int parts = Partitioning.partitions(settings, size, count);
    SIGNALS.addAll(
        IntStream.range(0, parts)
            .parallel()
            .mapToObj(
                part ->
                    set.signals(
                        count * part / parts,
                        (int) (count * (part + 1) / parts - count * part / parts)))
            .toList());
    IterationSpeed clock = new IterationSpeed();
    try (SparkLease spark = SparkLease.acquire("iteration speed", "local[*]")) {
      spark.context().sc().addSparkListener(clock);
      JavaRDD<Signals> rdd =
          spark
              .context()
              .parallelize(IntStream.range(0, parts).boxed().toList(), parts)
              .map(part -> SIGNALS.get(part));
      Training.Inputs inputs = Training.Inputs.of(set.nodes(), null);
      SparkTraining.train(
          rdd,
          new Training.Inputs(inputs.nodes(), null, null, null, digest -> clock),
          settings,
          Log.SILENT);
    }
    System.out.println(
        "median, on "
            + Runtime.getRuntime().availableProcessors()
            + " cores: "
            + new Times(
                clock.median(Times::whole),
                clock.median(Times::coding),
                clock.median(Times::driver),
                clock.median(Times::sweep)));
  }

  private double median(ToDoubleFunction<Times> part) {
    double[] late = times.stream().skip(times.size() / 2).mapToDouble(part).sorted().toArray();
    return (late[late.length / 2] + late[(late.length - 1) / 2]) / 2;
  }

  @Override
  public void onJobStart(SparkListenerJobStart event) {
    inJobs.addAndGet(-event.time());
  }

  @Override
  public void onJobEnd(SparkListenerJobEnd event) {
    inJobs.addAndGet(event.time());
    lastJobEnd = event.time();
  }

  @Override
  public Optional<Model> latest(String stage) {
    return Optional.empty();
  }

  @Override
  public void save(String stage, Model model) {
    long stopped = System.currentTimeMillis();
    if (coefficients.isEmpty()) {
      coefficients =
          SIGNALS.parallelStream()
              .map(part -> model.basis().forSignals().analyse(model.scaling().apply(part)))
              .toList();
      // Spark has cached them.
      SIGNALS.clear();
    }
    long start = System.nanoTime();
    Coder coder = model.newCoder();
    coefficients.parallelStream().forEach(block -> coder.code(block, model.sparsity()));
    double coding = (System.nanoTime() - start) / 1e9;
    long jobs = inJobs.getAndSet(0);
    if (resumed > 0) {
      times.add(
          new Times(
              (stopped - resumed) / 1e3,
              coding,
              (stopped - resumed - jobs) / 1e3,
              (stopped - lastJobEnd) / 1e3));
      System.out.println(
          "iteration " + model.history().size() + ": " + times.get(times.size() - 1));
    }
    resumed = System.currentTimeMillis();
  }
}
