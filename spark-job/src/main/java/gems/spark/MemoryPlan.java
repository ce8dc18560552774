package gems.spark;

import gems.data.BadInputException;
import gems.data.Log;
import gems.data.Message;
import gems.settings.LearningSettings;
import gems.settings.Settings;
import gems.train.Workload;
import java.util.Locale;
import java.util.function.Supplier;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.storage.StorageLevel;

/**
 * Sets a job's {@link MemoryEstimate} against its {@link Resources} before it learns anything.
 *
 * <p>Where memory is short, the signals are first cached on disk only, which changes no result.
 * Then, unless their number was given, they are cut into more partitions. If nothing fits, the job
 * is refused with the setting to change.
 */
final class MemoryPlan {
  /** The heap that Spark and the JVM take for themselves. */
  static final double SPARK_ITSELF = 150e6;

  /** Spark leaves this much out before it gives a share of the heap to its cache. */
  private static final double RESERVED = 300 << 20;

  /** The coder keeps Gram rows in this share of the heap, if the same share of the rows fit. */
  private static final double GRAM_SHARE = 0.25;

  /** Beyond this share of the heap, collecting garbage costs more than reading from disk. */
  private static final double FULL = 0.9;

  /**
   * A full cache keeps the collector marking, which a smaller share of the signals does not repay.
   */
  private static final double LEAST_CACHED = 0.5;

  /** Blocks below this size save next to nothing. */
  private static final long FEWEST_BLOCK_CELLS = 1 << 18;

  private final Supplier<Resources> source;
  private final int size;
  private final Log log;
  private boolean onDisk;
  private String said = "";

  MemoryPlan(JavaSparkContext context, int size, Log log) {
    this(() -> Resources.of(context), size, log);
  }

  MemoryPlan(Supplier<Resources> source, int size, Log log) {
    this.source = source;
    this.size = size;
    this.log = log;
  }

  /** Refuses a job whose first pass over the input would already fail. */
  void checkSurvey(int inputPartitions) {
    Resources have = source.get();
    checkResult(MemoryEstimate.survey(size, inputPartitions, have), have, "");
  }

  /** Where to cache, as the last plan chose. */
  StorageLevel storage() {
    return onDisk ? StorageLevel.DISK_ONLY() : StorageLevel.MEMORY_AND_DISK();
  }

  /**
   * Plans the job, logs the plan, and returns its number of partitions.
   *
   * @param resolved settings with values for K, T, P and the partitions
   * @param fixed whether that number of partitions has to stay
   */
  int fit(Settings resolved, Workload load, boolean fixed) {
    Resources have = source.get();
    int first = resolved.get(LearningSettings.PARTITIONS);
    int partitions = first;
    MemoryEstimate needs = new MemoryEstimate(resolved, size, load, partitions, have);
    while (!fixed
        && working(needs, have) > have.executorHeap()
        && load.count() / (2L * partitions) * size >= FEWEST_BLOCK_CELLS) {
      partitions *= 2;
      needs = new MemoryEstimate(resolved, size, load, partitions, have);
    }
    double driver = SPARK_ITSELF + needs.driver();
    double working = working(needs, have);
    if (!have.local() && driver > have.driverHeap()) {
      throw BadInputException.of(
          "The driver needs about %s and has %s. Raise {memory}, or lower {atoms} or {atom-sparsity}.",
          text(driver), text(have.driverHeap()));
    }
    if (working > have.executorHeap()) {
      throw tooLarge(working, have, fixed, resolved);
    }
    checkResult(needs.result(), have, ", or lower {atoms} or {atom-sparsity}");

    double each = needs.signals() / have.executors();
    double cached = Math.min(each, have.cacheShare() * (have.executorHeap() - RESERVED));
    onDisk = working + cached > FULL * have.executorHeap() || cached < LEAST_CACHED * each;
    double gram = gram(needs, have);
    String line =
        String.format(
            Locale.ROOT,
            "memory plan: %s%s of %s to work in; %s of signals cached %s; %s; results up to %s%s",
            have.local()
                ? ""
                : "driver " + text(driver) + " of " + text(have.driverHeap()) + "; each executor ",
            text(working),
            text(have.executorHeap()),
            text(needs.signals()),
            onDisk ? "on disk" : cached < each ? "in memory and on disk" : "in memory",
            gram == 0 && needs.gram() > 0
                ? "no Gram matrix"
                : gram < needs.gram() ? "part of the Gram matrix" : "whole Gram matrix",
            text(needs.result()),
            partitions == first
                ? ""
                : "; " + partitions + " partitions in place of " + first + ", to fit");
    if (!line.equals(said)) {
      log.line(line);
      said = line;
    }
    return partitions;
  }

  /** An executor's heap without the cache. In local mode the driver works between the jobs. */
  private static double working(MemoryEstimate needs, Resources have) {
    int running = Math.min(have.tasks(), needs.mostTasks());
    double tasks =
        Math.max(
            needs.tasks(running),
            Math.max(needs.calibrating(running), needs.sampleTask(have.tasks())));

    return SPARK_ITSELF
        + gram(needs, have)
        + (have.local()
            ? Math.max(
                needs.shared() + needs.penalty() + tasks, needs.shared() / 2 + needs.driver())
            : needs.shared() + tasks);
  }

  private static double gram(MemoryEstimate needs, Resources have) {
    double room = GRAM_SHARE * have.executorHeap();
    return room < GRAM_SHARE * needs.gram() ? 0 : Math.min(room, needs.mostGram());
  }

  private static BadInputException tooLarge(
      double working, Resources have, boolean fixed, Settings resolved) {
    String fewerTasks =
        have.local() ? "use fewer cores with {master} local[N], " : "lower spark.executor.cores, ";
    return BadInputException.of(
        "%s needs about %s with %d task%s at a time, and has %s. Raise %s, %s%sor lower {atoms} %d, {sparsity} %d or {atom-sparsity} %d.",
        have.local() ? "The job" : "Each executor",
        text(working),
        have.tasks(),
        have.tasks() == 1 ? "" : "s",
        text(have.executorHeap()),
        have.local() ? Message.of("{memory}") : "spark.executor.memory",
        have.tasks() > 1 ? Message.of(fewerTasks) : "",
        fixed ? Message.of("raise {partitions}, ") : "",
        resolved.get(LearningSettings.ATOMS),
        resolved.get(LearningSettings.SPARSITY),
        resolved.get(LearningSettings.ATOM_SPARSITY));
  }

  private static void checkResult(double bytes, Resources have, String otherwise) {
    if (have.resultLimit() > 0 && bytes > have.resultLimit()) {
      throw BadInputException.of(
          "A step sends the driver up to %s, and spark.driver.maxResultSize is %s. Set it to at least %dm, or to 0 for no limit%s.",
          text(bytes),
          text(have.resultLimit()),
          (long) Math.ceil(bytes / (1 << 20)),
          Message.of(otherwise));
    }
  }

  static String text(double bytes) {
    double megabytes = bytes / (1 << 20);
    return megabytes >= 1024
        ? String.format(Locale.ROOT, "%.1f GB", megabytes / 1024)
        : String.format(Locale.ROOT, megabytes >= 10 ? "%.0f MB" : "%.2f MB", megabytes);
  }
}
