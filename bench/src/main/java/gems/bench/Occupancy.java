package gems.bench;

import java.lang.management.ManagementFactory;
import java.util.Locale;
import java.util.SortedMap;
import java.util.TreeMap;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerApplicationEnd;
import org.apache.spark.scheduler.SparkListenerTaskEnd;

/**
 * Prints, as Spark stops, the share of the driver's life in which fewer than two tasks ran, and the
 * longer of those spells. Spark makes the instance, from {@code spark.extraListeners}.
 */
public final class Occupancy extends SparkListener {
  private static final long LISTED_MILLIS = 400;

  /** By how much the number of running tasks changes at each time. */
  private final SortedMap<Long, Integer> changes = new TreeMap<>();

  private final SortedMap<Long, Integer> stages = new TreeMap<>();

  @Override
  public void onTaskEnd(SparkListenerTaskEnd event) {
    changes.merge(event.taskInfo().launchTime(), 1, Integer::sum);
    changes.merge(event.taskInfo().finishTime(), -1, Integer::sum);
    stages.put(event.taskInfo().launchTime(), event.stageId());
  }

  @Override
  public void onApplicationEnd(SparkListenerApplicationEnd event) {
    long start = ManagementFactory.getRuntimeMXBean().getStartTime();
    long since = start;
    long serial = 0;
    int running = 0;
    // The end closes the last spell.
    changes.merge(event.time(), 2, Integer::sum);
    for (var change : changes.entrySet()) {
      long time = change.getKey();
      boolean was = running < 2;
      running += change.getValue();
      if (!was && running < 2) {
        since = time;
      } else if (was && running >= 2) {
        serial += time - since;
        if (time - since >= LISTED_MILLIS) {
          System.out.printf(
              Locale.ROOT,
              "  from %.1f s, for %.1f s; stages %s%n",
              (since - start) / 1e3,
              (time - since) / 1e3,
              stages.subMap(since, time).values().stream().distinct().limit(12).toList());
        }
      }
    }
    System.out.printf(
        Locale.ROOT,
        "%.1f s, of which at most one task ran in %.1f s (%.1f%%)%n",
        (event.time() - start) / 1e3,
        serial / 1e3,
        100.0 * serial / (event.time() - start));
  }
}
