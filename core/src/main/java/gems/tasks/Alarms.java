package gems.tasks;

import gems.data.BadInputException;
import gems.time.Timeline;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Joins the signals that score above a threshold into events.
 *
 * @param threshold a score
 */
public record Alarms(double threshold) implements Serializable {
  /** One normal signal in a hundred scores above it. */
  public static final int USUAL_THRESHOLD = 2;

  /** An event goes on across so many steps without an alarm. */
  private static final int LONGEST_LULL = 2;

  /** A signal above the threshold, with its row in the input. */
  public record Raised(int row, Score score) implements Serializable {}

  /**
   * A run of alarms. Rows are the input's, counted from 0.
   *
   * @param start the row of the earliest
   * @param end the row of the latest
   * @param peak the one with the highest score
   * @param signals how many there are
   * @param nodes those most responsible over the whole run, the worst first
   */
  public record Event(int start, int end, Raised peak, int signals, int[] nodes)
      implements Serializable {}

  /** Refuses a threshold that is no score. */
  public Alarms {
    if (!(threshold >= 0 && Double.isFinite(threshold))) {
      throw BadInputException.of("The threshold must be a score of 0 or more, not %s.", threshold);
    }
  }

  /** Whether a score raises an alarm. */
  public boolean raises(double score) {
    return score > threshold;
  }

  /** The events of all the scores of an input, earliest first. */
  public List<Event> of(List<Score> scores, Timeline times) {
    return events(
        IntStream.range(0, scores.size())
            .filter(row -> raises(scores.get(row).value()))
            .mapToObj(row -> new Raised(row, scores.get(row)))
            .toList(),
        times);
  }

  /** The events of some alarms in any order, earliest first. */
  public static List<Event> events(List<Raised> alarms, Timeline times) {
    Raised[] byRow = new Raised[times.count()];
    alarms.forEach(alarm -> byRow[alarm.row] = alarm);
    long[] places = times.places();
    List<List<Raised>> runs = new ArrayList<>();
    long latest = 0;
    for (int rank = 0; rank < places.length; rank++) {
      Raised alarm = byRow[times.rows()[rank]];
      if (alarm != null) {
        if (runs.isEmpty() || places[rank] - latest > LONGEST_LULL + 1) {
          runs.add(new ArrayList<>());
        }
        runs.get(runs.size() - 1).add(alarm);
        latest = places[rank];
      }
    }
    return runs.stream().map(Alarms::event).toList();
  }

  /** Each signal gives its score to the node that it names first, half to the second, and so on. */
  private static Event event(List<Raised> run) {
    Map<Integer, Double> votes = new TreeMap<>();
    int named = 0;
    for (Raised alarm : run) {
      int[] nodes = alarm.score.nodes();
      named = Math.max(named, nodes.length);
      for (int i = 0; i < nodes.length; i++) {
        votes.merge(nodes[i], alarm.score.value() / (i + 1), Double::sum);
      }
    }
    return new Event(
        run.get(0).row,
        run.get(run.size() - 1).row,
        run.stream().max(Comparator.comparingDouble(alarm -> alarm.score.value())).orElseThrow(),
        run.size(),
        votes.entrySet().stream()
            .sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()))
            .limit(named)
            .mapToInt(Map.Entry::getKey)
            .toArray());
  }
}
