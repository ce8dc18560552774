package gems.io.store;

import static gems.io.store.StoredModels.assertSame;
import static gems.io.store.StoredModels.file;
import static gems.io.store.StoredModels.files;
import static gems.io.store.StoredModels.load;
import static org.assertj.core.api.Assertions.assertThat;

import gems.data.BadInputException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs {@code ./gems train} on the sample, kills its processes, and compares the models' bytes. */
@Tag("slow")
class TrainingProcessTest {
  private static final Path PROJECT = Path.of(System.getProperty("gems.root"));
  private static final String SECRET = "made-up-7f3a9c";

  @TempDir static Path root;

  private static Child train(String model, Map<String, String> environment, String flags)
      throws IOException {
    Path sample = PROJECT.resolve("datasets/sample");
    List<String> words = new ArrayList<>(List.of(PROJECT.resolve("gems").toString(), "train"));
    words.addAll(List.of("--signals", sample + "/signals.csv", "--nodes", sample + "/nodes.csv"));
    words.addAll(
        List.of(
            ("--iterations 8 --partitions 3 --no-report --model " + model + " " + flags)
                .split(" ")));
    return Child.start(root, environment, words);
  }

  private static Map<String, String> cores(int count) {
    return Map.of("GEMS_JAVA_OPTS", "-XX:ActiveProcessorCount=" + count);
  }

  @BeforeAll
  static void trainUndisturbedOnOneCore() throws Exception {
    try (Child job = train("reference", cores(1), "--master local[1]")) {
      job.endsWith(0);
    }
  }

  private static void assertIsTheReference(String model) throws IOException {
    assertSame(load(root.resolve(model)), load(root.resolve("reference")));
    for (String name : List.of("model.json", "int32", "float32", "float64")) {
      assertThat(file(root.resolve(model), name))
          .hasSameBinaryContentAs(file(root.resolve("reference"), name));
    }
  }

  private static boolean isUnderWay(String checkpoint) {
    try {
      return load(root.resolve(checkpoint).resolve("stage-pilot")).history().size() >= 2;
    } catch (BadInputException notYet) {
      return false;
    }
  }

  @Test
  void moreCoresGiveTheSameBytes() throws Exception {
    try (Child job = train("cores", cores(4), "--master local[2]")) {
      job.endsWith(0);
    }
    assertIsTheReference("cores");
  }

  @Test
  void aKilledDriverResumesToTheSameBytes() throws Exception {
    try (Child job = train("resumed", Map.of(), "--checkpoint progress")) {
      job.await(() -> isUnderWay("progress"));
      job.kill();
    }
    assertThat(root.resolve("resumed")).doesNotExist();
    try (Child job = train("resumed", Map.of(), "--checkpoint progress --seed 5")) {
      assertThat(job.endsWith(2)).contains("other data or settings").doesNotContain("\tat ");
    }
    try (Child job = train("resumed", Map.of(), "--checkpoint progress")) {
      assertThat(job.endsWith(0)).contains("resuming from the checkpoint");
    }
    assertIsTheReference("resumed");
  }

  @Test
  void aClusterThatLosesAnExecutorGivesTheSameBytesAndLogsNoKey() throws Exception {
    Map<String, String> environment =
        Map.of(
            "GEMS_LOG",
            "info",
            "TMPDIR",
            root.toString(),
            "AWS_ACCESS_KEY_ID",
            SECRET,
            "AWS_SECRET_ACCESS_KEY",
            SECRET,
            "GEMS_JAVA_OPTS",
            "-Dspark.hadoop.fs.s3a.secret.key=" + SECRET);
    try (Child job =
        train("cluster", environment, "--checkpoint watched --master local-cluster[2,1,2048]")) {
      job.await(() -> isUnderWay("watched"));
      List<ProcessHandle> executors =
          job.process()
              .children()
              .filter(child -> child.info().command().orElse("").endsWith("/java"))
              .toList();
      assertThat(executors).hasSize(2);
      assertThat(executors.get(0).destroyForcibly()).isTrue();
      assertThat(job.endsWith(0)).contains("Lost executor", "kernels on the executors: Vector API");
    }
    assertIsTheReference("cluster");
    for (Path written : files(root)) {
      assertThat(written).content(StandardCharsets.ISO_8859_1).doesNotContain(SECRET);
    }
  }
}
