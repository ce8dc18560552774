package gems.io;

import static gems.io.StoredModels.assertSame;
import static gems.io.StoredModels.files;
import static gems.io.StoredModels.load;
import static gems.io.StoredModels.sample;
import static gems.io.StoredModels.save;
import static org.assertj.core.api.Assertions.assertThat;

import gems.data.BadInputException;
import gems.data.NamedArrays;
import gems.learn.Model;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Saves by real processes on the real disk. */
@Tag("slow")
class SaveProcessTest {
  private static final int BALLAST = 1 << 20;

  @TempDir Path root;

  /** Saves a model of 4 MB again and again. Takes a folder and a seed. */
  static final class Writer {
    private Writer() {}

    public static void main(String[] words) {
      int seed = Integer.parseInt(words[1]);
      int[] ballast = new int[BALLAST];
      Arrays.fill(ballast, seed);
      Model model = sample(seed).withPart("ballast", NamedArrays.EMPTY.with("values", ballast));
      while (true) {
        try {
          save(model, words[0], true);
        } catch (BadInputException e) {
          assertThat(e).hasMessageContaining("Another job");
        }
      }
    }
  }

  private Child writer(String limit, int seed) throws IOException {
    List<String> words = new ArrayList<>(List.of("sh", "-c", limit + "; exec \"$@\"", "sh"));
    words.addAll(
        List.of(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "@" + System.getProperty("gems.root") + "/conf/jvm.options",
            "-XX:TieredStopAtLevel=1",
            "-cp",
            System.getProperty("java.class.path"),
            Writer.class.getName(),
            "model",
            "" + seed));
    return Child.start(root, Map.of("LC_ALL", "C"), words);
  }

  /** Loads the model, checks that all of it is of one seed, and returns that. */
  private int wholeModel() {
    Model model = load(root.resolve("model"));
    int seed = Integer.parseInt(model.settings().values().get("seed"));
    assertSame(model.withoutPart("ballast"), sample(seed));
    if (seed != 0) {
      assertThat(
              Arrays.stream(model.parts().ints("ballast.values"))
                  .filter(each -> each == seed)
                  .count())
          .isEqualTo(BALLAST);
    }
    return seed;
  }

  @Test
  void aWriteThatTheKernelRefusesLeavesTheOldModel() throws Exception {
    save(sample(0), root.resolve("model"), false);
    List<Path> before = files(root.resolve("model"));
    try (Child writer = writer("ulimit -f 1024", 1)) {
      assertThat(writer.endsWith(1)).contains("could not be saved", "File too large");
    }
    assertThat(wholeModel()).isZero();
    assertThat(files(root.resolve("model"))).isEqualTo(before);
  }

  @Test
  void twoWritersThatAreThenKilledNeverShowAReaderAMixture() throws Exception {
    save(sample(0), root.resolve("model"), false);
    try (Child first = writer(":", 1);
        Child second = writer(":", 2)) {
      Set<Integer> seen = new HashSet<>();
      AtomicInteger reads = new AtomicInteger();
      first.await(
          () -> {
            assertThat(second.process().isAlive()).as(second.output()).isTrue();
            seen.add(wholeModel());
            return seen.containsAll(Set.of(1, 2)) && reads.incrementAndGet() > 20;
          });
      first.kill();
      second.kill();
    }
    assertThat(wholeModel()).isIn(1, 2);
    save(sample(0), root.resolve("model"), true);
    assertThat(root.resolve("model").toFile().list()).hasSize(2);
  }
}
