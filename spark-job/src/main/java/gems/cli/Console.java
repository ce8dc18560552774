package gems.cli;

import gems.data.Log;
import gems.data.Progress;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Standard error. A terminal shows progress as one bar below the lines; a log gets it as lines. */
final class Console implements Log {
  private static final int BAR = 10;
  private static final String ERASE = "\r\033[K";

  /** With wrapping off, the terminal cuts the bar to its width, and ends it with the last blank. */
  private static final String UNWRAPPED = ERASE + "\033[?7l[%s%s] %s \033[?7h";

  private final PrintWriter err;
  private final BooleanSupplier isTerminal;
  private @Nullable Boolean draws;
  private boolean drawn;
  private @Nullable List<String> recorded;

  /** Asks whether it writes to a terminal only once there is progress to show. */
  Console(PrintWriter err, BooleanSupplier isTerminal) {
    this.err = err;
    this.isTerminal = isTerminal;
  }

  /**
   * Whether this process's standard error is a terminal that can redraw a line, and is free of
   * Spark's log. {@code System.console()} speaks only of the other two streams, and differs between
   * JDKs.
   */
  static boolean isTerminal() {
    if (System.getenv().getOrDefault("TERM", "dumb").matches("dumb|")
        || System.getenv("GEMS_LOG") != null) {
      return false;
    }
    try {
      return new ProcessBuilder("test", "-t", "2").inheritIO().start().onExit().join().exitValue()
          == 0;
    } catch (IOException noSuchProgram) {
      return false;
    }
  }

  @Override
  public synchronized void line(String line) {
    eraseBar();
    err.println(line);
    if (recorded != null) {
      recorded.add(line);
    }
  }

  /** The lines from now on, as they come. */
  synchronized List<String> record() {
    recorded = new CopyOnWriteArrayList<>();
    return recorded;
  }

  @Override
  public synchronized void progress(Progress progress) {
    if (draws == null) {
      draws = isTerminal.getAsBoolean();
    }
    if (!draws) {
      Log.super.progress(progress);
      return;
    }
    int full = (int) Math.min(BAR, (long) BAR * progress.done() / progress.most());
    err.printf(UNWRAPPED, "#".repeat(full), "-".repeat(BAR - full), progress.text()).flush();
    drawn = true;
  }

  /** Makes room for other text. */
  synchronized void eraseBar() {
    if (drawn) {
      err.append(ERASE).flush();
      drawn = false;
    }
  }
}
