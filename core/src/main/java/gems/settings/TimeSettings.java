package gems.settings;

import java.util.List;

/** The settings of time. */
public final class TimeSettings {
  public static final Setting<String> TIME =
      Setting.choice(
              "time",
              "auto",
              List.of("auto", "rows", "none"),
              "Use labels that are times (auto), take the rows as equal steps, or treat each row by itself (none).")
          .everyday();
  public static final Setting<String> PERIOD =
      Setting.choice(
          "period",
          null,
          List.of(),
          "The length of a cycle: a duration such as 24h, a number of rows, or none. Default: found from the data.");

  /** Set by a command that learns a model, fills its own input and keeps nothing. Never typed. */
  public static final Setting<Boolean> ONLY_FILLS =
      Setting.flag("only-fills", false, "Learn only what filling these signals in time needs.");

  /** In the order of the help text. */
  public static final List<Setting<?>> ALL = List.of(TIME, PERIOD);

  private TimeSettings() {}
}
