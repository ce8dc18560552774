package gems.tasks;

import gems.data.BadInputException;
import gems.data.Log;
import gems.data.Message;
import gems.model.Model;
import gems.settings.Settings;
import gems.settings.TimeSettings;
import gems.spacetime.SpaceTimeModel;
import gems.time.Clock;
import gems.time.Timeline;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Decides whether a task treats its input as a sequence, and on which timeline. */
public final class TimeUse {
  private TimeUse() {}

  /**
   * The timeline to use; null to treat each row by itself.
   *
   * @param settings the task's {@code time}
   * @param labelled reads the times of the input's labels, which may be none
   * @param count counts its rows
   */
  public static @Nullable Timeline of(
      Model model,
      Settings settings,
      Supplier<@Nullable Timeline> labelled,
      LongSupplier count,
      Log log) {
    check(model, settings);
    Clock clock = SpaceTimeModel.of(model).map(SpaceTimeModel::clock).orElse(null);
    if (clock == null || settings.is(TimeSettings.TIME, "none")) {
      return null;
    }
    if (clock.equals(Clock.ROWS) || settings.is(TimeSettings.TIME, "rows")) {
      long rows = count.getAsLong();
      return rows < 2 ? null : Timeline.ofRows(rows);
    }
    Timeline times = labelled.get();
    if (times != null && !clock.matches(times.clock())) {
      log.say(
          "Warning: these rows are %s apart, and the model's were %s, so each row is treated by itself. To use time, train on rows with this step.",
          times.clock(), clock);
      return null;
    }
    return times;
  }

  /** Whether a model was trained on rows in time. */
  public static boolean knows(Model model) {
    return !model.parts().part(SpaceTimeModel.PART).isEmpty();
  }

  /** Refuses to take rows as steps with a model that knows nothing of time. */
  public static void check(Model model, Settings settings) {
    if (settings.is(TimeSettings.TIME, "rows") && SpaceTimeModel.of(model).isEmpty()) {
      throw BadInputException.of(
          "The model was trained without time, so it cannot take rows as steps. Train it again with {time} rows, or leave that out here.");
    }
  }

  /**
   * The end of a sentence that tells how to make a task use time.
   *
   * @param someParts whether only some of the model's parts were chosen
   */
  static Message wayToUse(Model model, boolean someParts) {
    return knows(model)
        ? Message.of(
            "give the rows times at the model's step ({label-column}) or give {time} rows%s.",
            someParts ? Message.of(", and leave out {parts}") : "")
        : Message.of("train on rows that are labelled with times, or with {time} rows.");
  }
}
