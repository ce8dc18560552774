package gems.io.store;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;

/** A process that a test started, with both its outputs in a file. Closing kills what is left. */
record Child(Process process, Path log) implements AutoCloseable {
  /** The exit status after SIGKILL. */
  static final int KILLED = 137;

  private static final int PATIENCE_MINUTES = 10;

  static Child start(Path folder, Map<String, String> environment, List<String> words)
      throws IOException {
    Path log = Files.createTempFile(folder, "output", ".log");
    ProcessBuilder builder =
        new ProcessBuilder(words)
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile());
    builder.environment().putAll(environment);
    return new Child(builder.start(), log);
  }

  /** Waits until something holds, which it must before the process ends. */
  void await(Callable<Boolean> condition) throws Exception {
    long deadline = System.nanoTime() + TimeUnit.MINUTES.toNanos(PATIENCE_MINUTES);
    while (!condition.call()) {
      assertThat(process.isAlive() && System.nanoTime() < deadline).as(output()).isTrue();
      Thread.sleep(20);
    }
  }

  /** Waits for the end, and returns the output. */
  String endsWith(int status) throws IOException, InterruptedException {
    assertThat(process.waitFor(PATIENCE_MINUTES, TimeUnit.MINUTES)).as(output()).isTrue();
    assertThat(process.exitValue()).as(output()).isEqualTo(status);
    return output();
  }

  String output() throws IOException {
    return new String(Files.readAllBytes(log), StandardCharsets.UTF_8);
  }

  void kill() throws IOException, InterruptedException {
    process.destroyForcibly();
    endsWith(KILLED);
  }

  @Override
  public void close() {
    List<ProcessHandle> descendants = process.descendants().toList();
    process.destroyForcibly().onExit().join();
    descendants.forEach(ProcessHandle::destroyForcibly);
  }
}
