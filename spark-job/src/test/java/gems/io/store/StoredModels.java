package gems.io.store;

import static org.assertj.core.api.Assertions.assertThat;

import gems.basis.IdentityBasis;
import gems.data.NamedArrays;
import gems.graph.Graph;
import gems.graph.Nodes;
import gems.linalg.SparseColumns;
import gems.model.Iteration;
import gems.model.Model;
import gems.model.Scaling;
import gems.settings.Settings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;

/** Models for the tests of storage, and a comparison of every bit of two models. */
public final class StoredModels {
  public static final Configuration HADOOP = new Configuration();

  private StoredModels() {}

  /** A small model with every field in use. Each seed gives other numbers in every file. */
  public static Model sample(int seed) {
    Random random = new Random(seed);
    return new Model(
        new Settings(Map.of("sparsity", "2", "seed", "" + seed, "of-a-later-release", "x")),
        new Nodes(List.of("007", "7", "a,\"b\"\n é😀"), random.doubles(6).toArray(), true),
        new Scaling(random.doubles(3).toArray(), 1e-9 / 3),
        new Graph(new int[] {0, 1, 2, 2}, new int[] {1, 0}, new double[] {1e-12, 1e-12}),
        new IdentityBasis(3),
        new SparseColumns(
            3,
            new int[] {0, 2, 3},
            new int[] {0, 2, 1},
            new float[] {0.6f, -0.8f, random.nextFloat()}),
        List.of(new Iteration(1, 0.1 + 0.2, Double.NaN, ""), new Iteration(2, 0, 1e300, "graph")),
        Map.of("signals", "12"),
        NamedArrays.EMPTY
            .with("unknown.part.counts", new int[] {Integer.MIN_VALUE, seed})
            .with("unknown.empty", new float[0])
            .with("odd", new double[] {Double.NaN, -0.0, Double.NEGATIVE_INFINITY}));
  }

  /** Fails unless the two models are the same, bit for bit. */
  public static void assertSame(Model actual, Model expected) {
    assertThat(contents(actual)).containsExactlyEntriesOf(contents(expected));
  }

  /** Every field as text that loses no bit. It does not go through the code under test. */
  public static Map<String, String> contents(Model model) {
    Map<String, String> fields = new TreeMap<>();
    fields.put("settings", model.settings().toString());
    fields.put("facts", new TreeMap<>(model.facts()).toString());
    fields.put("history", model.history().toString());
    fields.put("nodes", model.nodes().ids() + " " + model.nodes().geographic());
    fields.put("scale", "" + model.scaling().scale());
    fields.put("kind", model.basis().getClass() + " " + model.atoms().rows());
    model
        .parts()
        .withPart("the basis", model.basis().toArrays())
        .withPart("the graph", model.graph().toArrays())
        .with("the places", model.nodes().coordinates())
        .with("the means", model.scaling().mean())
        .with("the starts", model.atoms().starts())
        .with("the indices", model.atoms().indices())
        .with("the values", model.atoms().values())
        .asMap()
        .forEach((name, array) -> fields.put(name, Arrays.deepToString(new Object[] {array})));
    return fields;
  }

  public static Model load(Object folder) {
    return ModelStore.load(folder.toString(), HADOOP);
  }

  static void save(Model model, Object folder, boolean overwrite) {
    ModelStore.save(model, folder.toString(), overwrite, HADOOP);
  }

  /** All files below a folder, sorted. */
  public static List<Path> files(Path folder) throws IOException {
    try (Stream<Path> paths = Files.walk(folder)) {
      return paths.filter(Files::isRegularFile).sorted().toList();
    }
  }

  /** The first file below a folder whose name starts like this. */
  public static Path file(Path folder, String name) throws IOException {
    return files(folder).stream()
        .filter(file -> file.getFileName().toString().startsWith(name))
        .findFirst()
        .orElseThrow();
  }
}
