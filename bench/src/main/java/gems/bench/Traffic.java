package gems.bench;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.LongAccumulator;
import java.util.concurrent.atomic.LongAdder;
import org.apache.spark.executor.TaskMetrics;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerBlockUpdated;
import org.apache.spark.scheduler.SparkListenerJobEnd;
import org.apache.spark.scheduler.SparkListenerJobStart;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.apache.spark.storage.BlockUpdatedInfo;

/** Counts what Spark moves. Spark makes the instance, from {@code spark.extraListeners}. */
public final class Traffic extends SparkListener {
  private static final int MOST_LISTED = 12;
  private static final BlockingQueue<Double> JOB_SECONDS = new LinkedBlockingQueue<>();
  private static final LongAccumulator LARGEST_RESULT = new LongAccumulator(Math::max, 0);
  private static final LongAdder TASK_MILLIS = new LongAdder();
  private static final LongAdder RESULTS = new LongAdder();
  private static final LongAdder BROADCAST = new LongAdder();
  private static final LongAdder SHUFFLED = new LongAdder();
  private static final LongAdder CACHED_ON_DISK = new LongAdder();

  private static final LongAdder MILLIS_IN_JOBS = new LongAdder();

  private final Map<Integer, Long> jobStarts = new HashMap<>();
  private long busySince;

  /** Jobs that overlap count as one. */
  private long jobResults;

  @Override
  public void onJobStart(SparkListenerJobStart event) {
    if (jobStarts.isEmpty()) {
      busySince = event.time();
      jobResults = 0;
    }
    jobStarts.put(event.jobId(), event.time());
  }

  @Override
  public void onJobEnd(SparkListenerJobEnd event) {
    JOB_SECONDS.add((event.time() - Objects.requireNonNull(jobStarts.remove(event.jobId()))) / 1e3);
    LARGEST_RESULT.accumulate(jobResults);
    if (jobStarts.isEmpty()) {
      MILLIS_IN_JOBS.add(event.time() - busySince);
    }
  }

  @Override
  public void onTaskEnd(SparkListenerTaskEnd event) {
    TaskMetrics metrics = event.taskMetrics();
    if (metrics != null) {
      TASK_MILLIS.add(event.taskInfo().duration());
      RESULTS.add(metrics.resultSize());
      jobResults += metrics.resultSize();
      SHUFFLED.add(metrics.shuffleWriteMetrics().bytesWritten());
    }
  }

  @Override
  public void onBlockUpdated(SparkListenerBlockUpdated event) {
    BlockUpdatedInfo block = event.blockUpdatedInfo();
    if (block.blockId().isRDD()) {
      CACHED_ON_DISK.add(block.diskSize());
    } else if (block.blockId().name().contains("_piece") && block.blockManagerId().isDriver()) {
      BROADCAST.add(block.memSize());
    }
  }

  /** What has happened since the last call. */
  static String drain(double seconds) {
    List<Double> jobs = new ArrayList<>();
    JOB_SECONDS.drainTo(jobs);
    return String.format(
        Locale.ROOT,
        "%.2f s, of which driver alone %.2f; jobs %s, tasks %.2f core-s; MB: to driver %.1f"
            + " (largest job %.1f), broadcast %.1f, shuffled %.0f, cached on disk %.0f",
        seconds,
        seconds - MILLIS_IN_JOBS.sumThenReset() * 1e-3,
        jobs.size() <= MOST_LISTED ? jobs : jobs.size(),
        TASK_MILLIS.sumThenReset() * 1e-3,
        RESULTS.sumThenReset() * 1e-6,
        LARGEST_RESULT.getThenReset() * 1e-6,
        BROADCAST.sumThenReset() * 1e-6,
        SHUFFLED.sumThenReset() * 1e-6,
        CACHED_ON_DISK.sumThenReset() * 1e-6);
  }
}
