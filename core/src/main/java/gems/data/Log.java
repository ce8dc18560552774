package gems.data;

import java.util.Locale;

/** Receives progress and warnings, a line at a time, on the driver. */
public interface Log {
  /** Drops everything. */
  Log SILENT = line -> {};

  /** Takes one line. */
  void line(String line);

  /** Formats a line in the root locale. */
  default void say(String format, Object... arguments) {
    line(String.format(Locale.ROOT, format, arguments));
  }
}
