package gems.data;

/** Receives progress and warnings, a line at a time, on the driver. */
public interface Log {
  /** Drops everything. */
  Log SILENT = line -> {};

  /** How a line that warns begins. */
  String WARNING = "Warning: ";

  /** Takes one line. */
  void line(String line);

  /** Formats a {@link Message} as a line. */
  default void say(String format, Object... arguments) {
    line(Message.of(format, arguments).toString());
  }

  /** Takes a step of a long task, by default as a line. */
  default void progress(Progress progress) {
    say("%s", progress.text());
  }
}
