package gems.bench;

import gems.basis.IdentityBasis;
import gems.data.Log;
import gems.data.NamedArrays;
import gems.graph.Graph;
import gems.graph.Nodes;
import gems.io.store.ModelStore;
import gems.linalg.SparseColumns;
import gems.model.Model;
import gems.model.Scaling;
import gems.settings.Settings;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileUtil;

/** Saving and loading a model, beside writing as many bytes to one flushed file and reading it. */
public final class StoreSpeed {
  private static final int ROUNDS = 5;
  private static final int PER_ATOM = 40;

  private StoreSpeed() {}

  private interface Work {
    void run() throws IOException;
  }

  /** Prints medians for models of three sizes. */
  public static void main(String[] words) throws IOException {
    Log out = System.out::println;
    Path folder = Files.createTempDirectory("gems-store");
    Configuration hadoop = new Configuration();
    out.say("%8s %10s %8s %8s %8s %8s", "nodes", "numbers", "save ms", "plain", "load ms", "plain");
    try {
      for (int size : new int[] {250_000, 65_536, 746}) {
        Model model = randomModel(size);
        String path = folder.resolve("model" + size).toString();
        Path plain = folder.resolve("plain" + size);
        byte[] bytes = new byte[model.atoms().values().length * (Integer.BYTES + Float.BYTES)];
        new Random(1).nextBytes(bytes);
        out.say(
            "%8d %10d %8.1f %8.1f %8.1f %8.1f",
            size,
            bytes.length / Float.BYTES,
            millis(() -> ModelStore.save(model, path, true, hadoop)),
            millis(() -> writeFlushed(plain, bytes)),
            millis(() -> ModelStore.load(path, hadoop)),
            millis(() -> Files.readAllBytes(plain)));
      }
    } finally {
      FileUtil.fullyDelete(folder.toFile());
    }
  }

  private static void writeFlushed(Path file, byte[] bytes) throws IOException {
    try (FileOutputStream stream = new FileOutputStream(file.toFile())) {
      stream.write(bytes);
      stream.getFD().sync();
    }
  }

  private static double millis(Work work) throws IOException {
    long[] nanos = new long[ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
      long start = System.nanoTime();
      work.run();
      nanos[round] = System.nanoTime() - start;
    }
    Arrays.sort(nanos);
    return nanos[ROUNDS / 2] / 1e6;
  }

  private static Model randomModel(int size) {
    Random random = new Random(size);
    float[] values = new float[2 * size * PER_ATOM];
    int[] indices = new int[values.length];
    for (int i = 0; i < values.length; i++) {
      values[i] = random.nextFloat();
      indices[i] = i % PER_ATOM * (size / PER_ATOM) + random.nextInt(size / PER_ATOM);
    }
    int[] starts = IntStream.rangeClosed(0, 2 * size).map(atom -> atom * PER_ATOM).toArray();
    return new Model(
        Settings.NONE,
        Nodes.numbered(size),
        new Scaling(new double[size], 1),
        Graph.empty(size),
        new IdentityBasis(size),
        new SparseColumns(size, starts, indices, values),
        List.of(),
        Map.of(),
        NamedArrays.EMPTY);
  }
}
