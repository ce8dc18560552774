package gems.prepare;

import gems.prepare.EventReader.Batch;
import gems.prepare.EventReader.Drop;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Totals over some events. */
final class EventTally implements Serializable {
  private static final long serialVersionUID = 1L;
  final TreeMap<Integer, Long> events = new TreeMap<>();
  private final long[] dropped = new long[Drop.values().length];
  long first = Long.MAX_VALUE;
  long last = Long.MIN_VALUE;

  EventTally add(Batch batch) {
    Map<Integer, long[]> counts = new HashMap<>();
    for (int i = 0; i < batch.points().length; i++) {
      counts.computeIfAbsent(batch.points()[i], point -> new long[1])[0]++;
      first = Math.min(first, batch.intervals()[i]);
      last = Math.max(last, batch.intervals()[i]);
    }
    counts.forEach((point, count) -> events.merge(point, count[0], Long::sum));
    Arrays.setAll(dropped, i -> dropped[i] + batch.dropped()[i]);
    return this;
  }

  EventTally merge(EventTally other) {
    other.events.forEach((point, count) -> events.merge(point, count, Long::sum));
    Arrays.setAll(dropped, i -> dropped[i] + other.dropped[i]);
    first = Math.min(first, other.first);
    last = Math.max(last, other.last);
    return this;
  }

  long counted() {
    return events.values().stream().mapToLong(count -> count).sum();
  }

  String summary() {
    return String.format(Locale.ROOT, "Read %,d events.", counted() + Arrays.stream(dropped).sum())
        + Arrays.stream(Drop.values())
            .filter(drop -> dropped[drop.ordinal()] > 0)
            .map(
                drop ->
                    String.format(
                        Locale.ROOT, " Dropped %,d %s.", dropped[drop.ordinal()], drop.reason))
            .collect(Collectors.joining());
  }
}
