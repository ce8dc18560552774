package gems.io.fs;

import static gems.io.store.StoredModels.file;
import static gems.io.store.StoredModels.sample;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import gems.data.Credentials;
import gems.io.store.CheckpointStore;
import gems.io.store.ModelStore;
import gems.model.Model;
import gems.settings.Settings;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CredentialsTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "s3a://KEY:ab/c+d@bucket/model, s3a://***@bucket/model",
    "see ftp://me:p@ss@host/a and ftp://you:x@host/b, see ftp://***@host/a and ftp://***@host/b",
    "wasbs://box@account/m?sv=1&sig=abc%3D&x=2, wasbs://box@account/m?sv=1&sig=***&x=2"
  })
  void hidesSecrets(String text, String hidden) {
    assertThat(Credentials.hide(text)).isEqualTo(hidden);
  }

  @ParameterizedTest
  @ValueSource(strings = {"hdfs://host:8020/user/a@b", "abfss://box@account/m", "file:///a:b@c"})
  void leavesOtherPathsAlone(String path) {
    assertThat(Credentials.hide(path)).isEqualTo(path);
  }

  @ParameterizedTest
  @ValueSource(strings = {"faulty://user:hunter2@localhost", "faulty://"})
  void noFailureShowsAPasswordFromThePathOrFromTheFileSystem(String start) {
    String path = start + folder;
    Configuration failing =
        FaultyFileSystem.with(
            (step, file) -> {
              throw new IOException(
                  "Denied: faulty://user:hunter2@localhost", new IOException("hunter2"));
            });
    for (ThrowingCallable call :
        List.<ThrowingCallable>of(
            () -> ModelStore.load(path, failing),
            () -> ModelStore.save(sample(1), path, true, failing),
            () -> ModelStore.checkWritable(path, true, failing),
            () -> new CheckpointStore(path, "run", failing))) {
      StringWriter trace = new StringWriter();
      catchThrowable(call).printStackTrace(new PrintWriter(trace));
      assertThat(trace.toString()).contains("***@localhost").doesNotContain("hunter2");
    }
  }

  @Test
  void noMetadataHoldsAPassword() throws IOException {
    Model plain = sample(1);
    Map<String, String> source = Map.of("source", "s3a://user:hunter2@bucket/signals");
    Model model =
        new Model(
            new Settings(source),
            plain.nodes(),
            plain.scaling(),
            plain.graph(),
            plain.basis(),
            plain.atoms(),
            plain.history(),
            source,
            plain.parts());
    Configuration hadoop = FaultyFileSystem.with((step, file) -> {});
    hadoop.set("fs.s3a.secret.key", "hunter2");
    ModelStore.save(model, "faulty://" + folder, false, hadoop);
    assertThat(file(folder, "model.json"))
        .content(StandardCharsets.UTF_8)
        .contains("s3a://***@bucket/signals")
        .doesNotContain("hunter2");
  }
}
