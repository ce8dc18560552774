package gems.bench;

import gems.coding.Coder;
import gems.coding.GlobalCoder;
import gems.coding.Pursuit;
import gems.linalg.Dense;
import gems.linalg.Kernels;
import gems.linalg.SparseColumns;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * Times the coder on one thread, for bench/peers: {@code CodingSpeed FOLDER T PURSUIT SECONDS}.
 * Reads FOLDER/atoms and FOLDER/signals, writes FOLDER/codes, and prints one line of JSON.
 *
 * <p>Each round codes the signals with a new coder, which computes its tables and Gram rows, and
 * then again with those kept. The figures are medians over the later half of the rounds, so that
 * the JVM has compiled the kernels. With 0 seconds there is one round.
 */
public final class CodingSpeed {
  private CodingSpeed() {}

  /** Runs the benchmark. */
  public static void main(String[] arguments) throws IOException {
    Path folder = Path.of(arguments[0]);
    int sparsity = Integer.parseInt(arguments[1]);
    Pursuit pursuit = Pursuit.named(arguments[2]);
    double seconds = Double.parseDouble(arguments[3]);
    SparseColumns atoms = CodingFiles.readColumns(folder.resolve("atoms"));
    float[] signals = CodingFiles.readFloats(folder.resolve("signals"));

    List<Double> fresh = new ArrayList<>();
    List<Double> kept = new ArrayList<>();
    SparseColumns codes;
    double begin = spent();
    do {
      Coder coder = new GlobalCoder(atoms, pursuit);
      double start = spent();
      coder.code(signals, sparsity);
      fresh.add(spent() - start);
      start = spent();
      codes = coder.code(signals, sparsity);
      kept.add(spent() - start);
    } while (spent() - begin < seconds);

    CodingFiles.writeColumns(folder.resolve("codes"), codes);
    System.out.printf(
        Locale.ROOT,
        "{\"kernels\": \"%s\", \"products\": \"%s\", \"first\": %.6f, \"fresh\": %.6f, \"kept\": %.6f}%n",
        Kernels.best().name(),
        Dense.products(),
        fresh.get(0),
        lateMedian(fresh),
        lateMedian(kept));
  }

  /** This thread's processor seconds plus the collector's pauses: other processes do not count. */
  private static double spent() {
    long pauses =
        ManagementFactory.getGarbageCollectorMXBeans().stream()
            .mapToLong(collector -> collector.getCollectionTime())
            .sum();
    return ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() / 1e9 + pauses / 1e3;
  }

  private static double lateMedian(List<Double> times) {
    List<Double> late = times.stream().skip(times.size() / 2).sorted().toList();
    return late.get(late.size() / 2);
  }
}
