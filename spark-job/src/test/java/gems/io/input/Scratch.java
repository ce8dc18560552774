package gems.io.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import gems.data.BadInputException;
import gems.data.Log;
import gems.io.text.ReadOptions;
import gems.spark.TestSpark;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.io.TempDir;

/** A test's folder, with short ways to write files into it and to read them as signals. */
public abstract class Scratch {
  public static final Configuration HADOOP = new Configuration();

  @TempDir public Path folder;
  final List<String> logged = new ArrayList<>();

  /** All signals of a source. */
  public record Read(List<String> ids, List<String> labels, double[] values) {
    public static Read of(SignalSource source) {
      List<LabelledSignals> blocks = source.blocks().collect();
      return new Read(
          source.nodeIds(),
          blocks.stream().flatMap(block -> block.labels().stream()).toList(),
          blocks.stream()
              .flatMapToDouble(block -> Arrays.stream(block.signals().values()))
              .toArray());
    }

    public void is(String ids, String labels, double... values) {
      assertThat(String.join("|", this.ids)).isEqualTo(ids);
      assertThat(String.join("|", this.labels)).isEqualTo(labels);
      assertThat(Arrays.toString(this.values)).isEqualTo(Arrays.toString(values));
    }
  }

  public String file(String name, String text) {
    return file(name, text.getBytes(StandardCharsets.UTF_8));
  }

  /** Packs the bytes if the name ends in .gz. */
  public String file(String name, byte[] bytes) {
    Path path = folder.resolve(name);
    try {
      Files.createDirectories(path.getParent());
      try (OutputStream out =
          name.endsWith(".gz")
              ? new GZIPOutputStream(Files.newOutputStream(path))
              : Files.newOutputStream(path)) {
        out.write(bytes);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return path.toString();
  }

  public String path(String name) {
    return folder.resolve(name).toString();
  }

  public SignalSource open(String path, SignalOptions options) {
    return SignalSource.open(path, options, HADOOP, TestSpark::context, logged::add);
  }

  public Read read(String path) {
    return Read.of(open(path, SignalOptions.DEFAULT));
  }

  Read read(String path, SignalOptions options) {
    return Read.of(open(path, options));
  }

  static SignalOptions knowing(String... ids) {
    return SignalOptions.DEFAULT.knowing(List.of(ids), true);
  }

  static SignalOptions with(ReadOptions reading, SignalOptions.Layout layout) {
    return new SignalOptions(reading, layout, null, null, null, false, List.of(), false);
  }

  /** Opening must refuse, without asking for Spark. */
  public void refusedAtOnce(String path, String... parts) {
    assertThatThrownBy(
            () ->
                SignalSource.open(
                    path,
                    SignalOptions.DEFAULT,
                    HADOOP,
                    () -> {
                      throw new AssertionError("Spark was started");
                    },
                    Log.SILENT))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll(parts);
  }

  /** Reading must be refused on an executor. */
  void refusedLater(String path, String... parts) {
    SignalSource source = open(path, SignalOptions.DEFAULT);
    assertThatThrownBy(() -> Read.of(source))
        .rootCause()
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll(parts);
  }

  public List<String> namesIn(Path place) throws IOException {
    try (Stream<Path> entries = Files.list(place)) {
      return entries.map(entry -> entry.getFileName().toString()).sorted().toList();
    }
  }
}
