package gems.bench;

import com.sun.management.GarbageCollectionNotificationInfo;
import java.io.IOException;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryType;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import javax.management.Notification;
import javax.management.NotificationEmitter;
import javax.management.openmbean.CompositeData;

/** The peak memory of this process, on Linux. */
final class Footprint {
  private final AtomicLong mostKept = new AtomicLong();
  private final List<String> heapPools =
      ManagementFactory.getMemoryPoolMXBeans().stream()
          .filter(pool -> pool.getType() == MemoryType.HEAP)
          .map(MemoryPoolMXBean::getName)
          .toList();

  /** Starts to watch the collector. */
  Footprint() {
    for (GarbageCollectorMXBean collector : ManagementFactory.getGarbageCollectorMXBeans()) {
      ((NotificationEmitter) collector)
          .addNotificationListener((notice, unused) -> collected(notice), null, null);
    }
  }

  private void collected(Notification notice) {
    var pools =
        GarbageCollectionNotificationInfo.from((CompositeData) notice.getUserData())
            .getGcInfo()
            .getMemoryUsageAfterGc();
    mostKept.accumulateAndGet(
        heapPools.stream()
            .mapToLong(name -> Objects.requireNonNull(pools.get(name)).getUsed())
            .sum(),
        Math::max);
  }

  /**
   * The heap after a collection may still hold old garbage, so it is an upper bound of the need.
   */
  String describe() throws IOException {
    long residentKb =
        Files.readAllLines(Path.of("/proc/self/status")).stream()
            .filter(line -> line.startsWith("VmHWM"))
            .mapToLong(line -> Long.parseLong(line.replaceAll("\\D", "")))
            .sum();
    return String.format(
        Locale.ROOT,
        "heap limit %d MB, most after a collection %d MB, peak resident %d MB",
        Runtime.getRuntime().maxMemory() >> 20,
        mostKept.get() >> 20,
        residentKb >> 10);
  }
}
