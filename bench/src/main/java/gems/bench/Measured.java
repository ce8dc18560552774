package gems.bench;

import gems.cli.Main;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.concurrent.locks.LockSupport;

/**
 * Runs a command of gems, and puts before each line of its log the time and the {@link Traffic}
 * that led up to it. At the end it prints the whole time and the peak memory.
 */
public final class Measured extends OutputStream {
  /** Spark tells listeners on another thread, which gets this long to catch up. */
  private static final long SETTLE_NANOS = 20_000_000;

  private final ByteArrayOutputStream line = new ByteArrayOutputStream();
  private long last = System.nanoTime();

  private Measured() {}

  /** The arguments are those of gems. */
  public static void main(String[] words) throws IOException {
    Footprint footprint = new Footprint();
    Measured log = new Measured();
    System.setProperty("spark.extraListeners", Traffic.class.getName());
    System.setErr(new PrintStream(log, true, StandardCharsets.UTF_8));
    Main.main(words);
    log.report(
        String.format(
            Locale.ROOT,
            "Done in %.1f s; %s",
            ManagementFactory.getRuntimeMXBean().getUptime() * 1e-3,
            footprint.describe()));
  }

  @Override
  public void write(int octet) {
    if (octet == '\n') {
      report(line.toString(StandardCharsets.UTF_8));
      line.reset();
    } else {
      line.write(octet);
    }
  }

  private void report(String text) {
    double seconds = (System.nanoTime() - last) * 1e-9;
    if (seconds > 0.05) {
      LockSupport.parkNanos(SETTLE_NANOS);
      System.out.println("    [" + Traffic.drain(seconds) + "]");
      last = System.nanoTime();
    }
    System.out.println(text);
  }
}
