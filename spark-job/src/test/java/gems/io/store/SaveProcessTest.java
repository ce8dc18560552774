package gems.io.store;

import static gems.io.store.StoredModels.assertSame;
import static gems.io.store.StoredModels.files;
import static gems.io.store.StoredModels.load;
import static gems.io.store.StoredModels.sample;
import static gems.io.store.StoredModels.save;
import static org.assertj.core.api.Assertions.assertThat;

import gems.data.BadInputException;
import gems.data.NamedArrays;
import gems.model.Model;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.commons.lang3.SerializationUtils;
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

  /** Loads every fixture, and then shows that this JVM cannot deserialise. */
  static final class Reader {
    private Reader() {}

    public static void main(String[] words) throws IOException {
      Fixtures.all()
          .forEach(fixture -> System.out.println(load(fixture).nodes().size() + " nodes"));
      SerializationUtils.roundtrip(sample(1));
    }
  }

  /** Starts a JVM after a shell command. */
  private Child java(String before, String... arguments) throws IOException {
    List<String> words =
        new ArrayList<>(
            List.of(
                "sh",
                "-c",
                before + "; exec \"$0\" \"$@\"",
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "@" + System.getProperty("gems.root") + "/conf/jvm.options",
                "-Dgems.root=" + System.getProperty("gems.root"),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path")));
    words.addAll(List.of(arguments));
    return Child.start(root, Map.of("LC_ALL", "C.UTF-8"), words);
  }

  private Child writer(String limit, int seed) throws IOException {
    return java(limit, Writer.class.getName(), "model", "" + seed);
  }

  @Test
  void loadingNeedsNoJavaDeserialisation() throws Exception {
    try (Child reader = java(":", "-Djdk.serialFilter=!*", Reader.class.getName())) {
      String output = reader.endsWith(1);
      assertThat(output.lines().filter(line -> line.endsWith(" nodes")))
          .hasSameSizeAs(Fixtures.all());
      assertThat(output).contains("REJECTED");
    }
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
