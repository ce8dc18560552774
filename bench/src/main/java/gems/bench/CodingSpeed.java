package gems.bench;

import gems.coding.Coder;
import gems.coding.GlobalCoder;
import gems.coding.Pursuit;
import gems.data.Signals;
import gems.linalg.Kernels;
import gems.linalg.SparseColumns;
import gems.model.Model;
import gems.settings.LearningSettings;
import gems.tasks.Approximator;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;

/**
 * Times the coder on one thread, for bench/peers: {@code CodingSpeed FOLDER T PURSUIT SECONDS}.
 * Reads FOLDER/signals, with FOLDER/atoms or FOLDER/model. With a model the time runs from raw
 * signals to codes: centring, scaling and the transform are in it. Writes FOLDER/codes, and prints
 * one line of JSON.
 *
 * <p>Each round codes the signals with a new coder, which computes its tables and Gram rows, and
 * then three times with those kept. The figures are medians over the later half of the rounds, so
 * that the JVM has compiled the kernels. With 0 seconds there is one round.
 */
public final class CodingSpeed {
  private CodingSpeed() {}

  /** Runs the benchmark. */
  public static void main(String[] arguments) throws IOException {
    Path folder = Path.of(arguments[0]);
    int sparsity = Integer.parseInt(arguments[1]);
    Pursuit pursuit = Pursuit.named(arguments[2]);
    double seconds = Double.parseDouble(arguments[3]);
    Supplier<Supplier<SparseColumns>> coders = coders(folder, sparsity, pursuit);

    List<Double> fresh = new ArrayList<>();
    List<Double> kept = new ArrayList<>();
    SparseColumns codes;
    double begin = spent();
    do {
      Supplier<SparseColumns> coder = coders.get();
      double start = spent();
      codes = coder.get();
      fresh.add(spent() - start);
      // The first of these also pays for the collector's copying of the new tables.
      for (int again = 0; again < (seconds > 0 ? 3 : 1); again++) {
        start = spent();
        codes = coder.get();
        kept.add(spent() - start);
      }
    } while (spent() - begin < seconds);

    CodingFiles.writeColumns(folder.resolve("codes"), codes);
    System.out.printf(
        Locale.ROOT,
        "{\"kernels\": \"%s\", \"first\": %.6f, \"fresh\": %.6f, \"kept\": %.6f}%n",
        Kernels.best().name(),
        fresh.get(0),
        lateMedian(fresh),
        lateMedian(kept));
  }

  /** Makes new coders, each of which codes the signals whenever it is called. */
  private static Supplier<Supplier<SparseColumns>> coders(
      Path folder, int sparsity, Pursuit pursuit) throws IOException {
    if (Files.exists(folder.resolve("model"))) {
      Model stored = CodingFiles.readObject(folder.resolve("model"), Model.class);
      Model model =
          stored.withSettings(stored.settings().withText(LearningSettings.PURSUIT, pursuit.name()));
      Signals raw = CodingFiles.readObject(folder.resolve("signals"), Signals.class);
      return () -> {
        Approximator approximator = new Approximator(model);
        return () -> approximator.encode(raw, sparsity, 0);
      };
    }
    SparseColumns atoms = CodingFiles.readColumns(folder.resolve("atoms"));
    float[] signals = CodingFiles.readFloats(folder.resolve("signals"));
    return () -> {
      Coder coder = new GlobalCoder(atoms, pursuit);
      return () -> coder.code(signals, sparsity);
    };
  }

  /** This thread's processor seconds plus the collector's pauses: other processes do not count. */
  static double spent() {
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
