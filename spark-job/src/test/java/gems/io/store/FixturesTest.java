package gems.io.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.ObjectMapper;
import gems.model.Model;
import gems.store.SavedModels;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** If this fails, a change has altered what users' saved models mean. Mend the change. */
class FixturesTest {
  /** Kernels of different widths round differently. */
  private static final double SHARE_OF_LARGEST = 1e-3;

  @ParameterizedTest
  @MethodSource("gems.io.store.Fixtures#all")
  void opensWithTheSameResults(Path fixture, @TempDir Path copy) throws IOException {
    Model model = StoredModels.load(fixture);
    Fixtures.Expected expected =
        new ObjectMapper().readValue(Path.of(fixture + ".json").toFile(), Fixtures.Expected.class);
    Map<String, double[]> actual = Fixtures.results(model, expected.signals());
    assertThat(expected.results()).containsKeys("encode", "reconstruct");
    expected
        .results()
        .forEach(
            (task, values) -> {
              double largest = Arrays.stream(values).map(Math::abs).max().orElseThrow();
              assertThat(actual.get(task))
                  .as(task)
                  .containsExactly(values, within(SHARE_OF_LARGEST * largest));
            });
    StoredModels.save(model, copy, false);
    StoredModels.assertSame(StoredModels.load(copy), model);
  }

  @Test
  void everyFormatHasFixtures() {
    for (int version = 1; version <= SavedModels.FORMAT_VERSION; version++) {
      assertThat(Fixtures.ROOT.resolve("format-" + version)).isNotEmptyDirectory();
    }
  }
}
