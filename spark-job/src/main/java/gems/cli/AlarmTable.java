package gems.cli;

import gems.data.Partitions;
import gems.io.output.Column;
import gems.io.output.TableWriter;
import gems.tasks.Alarms;
import gems.tasks.Score;
import gems.time.Timeline;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Writes the events of {@code score --alarms}. Only the signals that raise one reach the driver.
 */
record AlarmTable(Alarms alarms, List<String> ids, int named) {
  /** One partition's labels and scores. */
  record Scored(List<String> labels, List<Score> scores) implements Serializable {}

  /** Those of a partition's signals that raise an alarm, with their places in it. */
  private record Picked(int count, int[] places, Scored raised) implements Serializable {}

  List<Column> columns() {
    List<Column> columns =
        new ArrayList<>(
            List.of(
                Column.text("start"),
                Column.text("end"),
                Column.number("peak"),
                Column.text("peak_signal"),
                Column.integer("signals")));
    IntStream.rangeClosed(1, named).forEach(i -> columns.add(Column.text("node" + i)));
    return columns;
  }

  /**
   * Writes the events, and returns their number.
   *
   * @param times null to take the signals in the input's order
   */
  int write(Partitions<Scored> scored, @Nullable Timeline times, TableWriter target)
      throws IOException {
    Alarms rule = alarms;
    List<Alarms.Raised> raised = new ArrayList<>();
    Map<Integer, String> labels = new HashMap<>();
    int first = 0;
    for (Picked part : scored.map((partition, all) -> pick(rule, all)).collect()) {
      for (int i = 0; i < part.places.length; i++) {
        raised.add(new Alarms.Raised(first + part.places[i], part.raised.scores.get(i)));
        labels.put(first + part.places[i], part.raised.labels.get(i));
      }
      first = Math.addExact(first, part.count);
    }
    List<Alarms.Event> events =
        Alarms.events(raised, times == null ? Timeline.ofRows(first) : times);
    target.write(columns(), events.stream().map(event -> row(event, labels)).iterator());
    return events.size();
  }

  private static Picked pick(Alarms rule, Scored all) {
    List<Integer> places =
        IntStream.range(0, all.scores.size())
            .filter(i -> rule.raises(all.scores.get(i).value()))
            .boxed()
            .toList();
    return new Picked(
        all.scores.size(),
        places.stream().mapToInt(i -> i).toArray(),
        new Scored(
            places.stream().map(all.labels::get).toList(),
            places.stream().map(all.scores::get).toList()));
  }

  private Object[] row(Alarms.Event event, Map<Integer, String> labels) {
    Object[] row = new Object[5 + named];
    row[0] = labels.get(event.start());
    row[1] = labels.get(event.end());
    row[2] = event.peak().score().value();
    row[3] = labels.get(event.peak().row());
    row[4] = (long) event.signals();
    for (int i = 0; i < event.nodes().length; i++) {
      row[5 + i] = ids.get(event.nodes()[i]);
    }
    return row;
  }
}
