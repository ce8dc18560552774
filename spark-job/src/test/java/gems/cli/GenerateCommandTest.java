package gems.cli;

import static org.assertj.core.api.Assertions.assertThat;

import gems.graph.Synthetic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class GenerateCommandTest {
  @TempDir Path folder;

  private double[] numbers(String file) throws IOException {
    return Files.readAllLines(folder.resolve(file)).stream()
        .skip(1)
        .flatMap(line -> Arrays.stream(line.split(",")))
        .mapToDouble(Double::parseDouble)
        .toArray();
  }

  @Test
  void writesTenSignalsPerNodeWithTheirGraph() throws IOException {
    Run.gems("generate", "--size", 12, "--seed", 5, "--output", folder).succeeds();
    Synthetic set = Synthetic.of(12, 5);

    assertThat(numbers("signals.csv")).isEqualTo(set.signals(0, 120).values());
    assertThat(numbers("nodes.csv")).hasSize(3 * 12).contains(set.nodes().coordinates());
    assertThat(numbers("edges.csv")).hasSize(3 * 66).contains(set.graph().weights());
  }

  @Test
  void keepsEarlierFilesUnlessTold() throws IOException {
    Files.writeString(folder.resolve("nodes.csv"), "mine");

    Run.gems("generate", "--size", 4, "--output", folder).isRefused("nodes.csv", "--overwrite");
    assertThat(folder.resolve("nodes.csv")).hasContent("mine");
    assertThat(folder.resolve("signals.csv")).doesNotExist();
    Run.gems("generate", "--size", 4, "--output", folder, "--overwrite").succeeds();
    assertThat(numbers("nodes.csv")).hasSize(12);
  }

  @Test
  void refusesImpossibleSizes() {
    Run.gems("generate", "--output", folder).isRefused("--size");
    Run.gems("generate", "--size", 1, "--output", folder).isRefused("at least 2");
    Run.gems("generate", "--size", 2_000_000_000, "--output", folder).isRefused("memory");
    assertThat(folder).isEmptyDirectory();
  }
}
