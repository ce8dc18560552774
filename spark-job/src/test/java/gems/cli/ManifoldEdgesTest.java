package gems.cli;

import static org.assertj.core.api.Assertions.assertThat;

import gems.io.store.ModelStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ManifoldEdgesTest {
  @TempDir Path folder;

  private Run train(String model, Object... more) {
    Stream<Object> words =
        Stream.of(
            "train",
            "--signals",
            folder.resolve("signals.csv"),
            "--model",
            folder.resolve(model),
            "--beta",
            0.1,
            "--atoms",
            6,
            "--sparsity",
            2,
            "--iterations",
            1,
            "--holdout",
            0,
            "--no-calibrate",
            "--no-report");
    return Run.gems(Stream.concat(words, Stream.of(more)).toArray());
  }

  private float[] atoms(String model) {
    return ModelStore.load(folder.resolve(model).toString(), new Configuration()).atoms().values();
  }

  @Test
  void edgesBetweenLabelsGiveTheSameModelAsTheChainThatTheySpellOut() throws IOException {
    Random random = new Random(1);
    List<String> signals = new ArrayList<>(List.of("id,a,b,c,d"));
    List<String> edges = new ArrayList<>(List.of("source,target"));
    for (int row = 0; row < 30; row++) {
      signals.add(
          "s"
              + row
              + random.doubles(4).mapToObj(value -> "," + value).collect(Collectors.joining()));
      edges.add(1, "s" + (row + 1) + ",s" + row);
    }
    Files.write(folder.resolve("signals.csv"), signals);
    Path stray = Files.write(folder.resolve("stray.csv"), edges);
    edges.remove("s30,s29");
    Path chain = Files.write(folder.resolve("chain.csv"), edges);

    train("given", "--manifold-edges", chain).succeeds();
    train("time", "--manifold", "time").succeeds();
    train("nearest").succeeds();

    assertThat(atoms("given")).isEqualTo(atoms("time")).isNotEqualTo(atoms("nearest"));
    train("stray", "--manifold-edges", stray).isRefused("stray.csv", "s30");
  }
}
