package gems.io.input;

import gems.data.BadInputException;
import gems.data.Log;
import gems.data.Partitions;
import gems.io.text.CellText;
import gems.io.text.Times;
import gems.time.Timeline;
import java.io.Serializable;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the signals' labels as times, on the executors. */
public final class LabelTimes {
  private static final Pattern SERIAL_DAY = Pattern.compile("[34]\\d{4}([.,]\\d+)?");
  private static final Pattern MONTH = Pattern.compile("\\d{4}[-/]\\d\\d");

  /**
   * One block's labels under one format.
   *
   * @param times of the labels up to the first that is no time
   * @param stranger that label
   */
  private record Reading(long[] times, @Nullable String stranger) implements Serializable {}

  private LabelTimes() {}

  /**
   * The signals' timeline, in one pass over them; null if their labels are not all times.
   *
   * @param format as {@link Times#of} takes it; null to find it from the labels
   */
  public static @Nullable Timeline read(
      Partitions<LabelledSignals> signals, @Nullable String format, Log log) {
    List<Times> formats =
        format != null
            ? List.of(Times.of(format, null))
            : List.of(
                Times.of(null, null), Times.of("day-first", null), Times.of("month-first", null));
    List<List<Reading>> blocks =
        signals.map((partition, block) -> readings(block.labels(), formats)).collect();
    long[] found = null;
    for (int f = 0; f < formats.size(); f++) {
      long[] times = joined(blocks, f);
      if (times != null && f == 0) {
        return Timeline.of(times, log);
      }
      if (times != null && found != null && !Arrays.equals(times, found)) {
        log.line(
            "Warning: the labels may have the day or the month first, so each row is treated by itself. To use their times, give --date-format day-first or --date-format month-first.");
        return null;
      }
      found = times == null ? found : times;
    }
    if (found != null) {
      return Timeline.of(found, log);
    }
    String first = blocks.get(0).get(0).stranger;
    if (format == null && first != null && SERIAL_DAY.matcher(first).matches()) {
      log.line(
          "Warning: the labels are numbers, so each row is treated by itself. If they are a spreadsheet's days, give --date-format excel.");
    }
    explain(blocks, format == null ? null : formats.get(0), log);
    return null;
  }

  /** A block that needs no order of day and month is read only once. */
  private static List<Reading> readings(List<String> labels, List<Times> formats) {
    Reading plain = read(labels, formats.get(0));
    return formats.stream()
        .map(format -> plain.stranger == null ? plain : read(labels, format))
        .toList();
  }

  private static Reading read(List<String> labels, Times format) {
    Map<String, LocalDateTime> days = new HashMap<>();
    long[] times = new long[labels.size()];
    for (int row = 0; row < times.length; row++) {
      String label = labels.get(row);
      LocalDateTime time = format.read(label, days);
      if (time == null && MONTH.matcher(label).matches()) {
        time = format.read(label + label.charAt(4) + "01");
      }
      if (time == null) {
        return new Reading(Arrays.copyOf(times, row), label);
      }
      times[row] = Timeline.milliseconds(time);
    }
    return new Reading(times, null);
  }

  private static long @Nullable [] joined(List<List<Reading>> blocks, int format) {
    return blocks.stream().anyMatch(block -> block.get(format).stranger != null)
        ? null
        : blocks.stream().flatMapToLong(block -> Arrays.stream(block.get(format).times)).toArray();
  }

  /** Names the label that is no time, if the user or the other labels say that it should be one. */
  private static void explain(List<List<Reading>> blocks, @Nullable Times given, Log log) {
    boolean anyTime = false;
    String stranger = null;
    for (List<Reading> block : blocks) {
      Reading best = block.get(0);
      for (Reading reading : block) {
        best = reading.times.length > best.times.length ? reading : best;
      }
      anyTime |= best.times.length > 0;
      stranger = stranger == null ? best.stranger : stranger;
    }
    if (stranger != null && given != null) {
      throw new BadInputException(given.whyNot(stranger));
    }
    if (stranger != null && anyTime) {
      log.say(
          "Warning: the label %s is not a time, though others are, so each row is treated by itself. Mend it, or give {time} rows.",
          CellText.shown(stranger));
    }
  }
}
