package gems.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import gems.basis.HaarBasis;
import gems.data.Signals;
import gems.graph.GraphBuilder;
import gems.io.store.ModelStore;
import gems.linalg.SparseColumns;
import gems.model.Model;
import gems.regularise.Algorithm1;
import gems.regularise.RegularisedAtoms;
import gems.settings.LearningSettings;
import gems.settings.PaperSettings;
import gems.settings.Settings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The files in conf/ that hold the paper's method and experiments, run on small generated data. */
class PaperConfigTest {
  @TempDir Path folder;

  private static Path config(String name) {
    return Path.of(System.getProperty("gems.root"), "conf", "paper-" + name + ".conf");
  }

  private String compare(String name, Object... more) throws IOException {
    Stream<Object> words =
        Stream.of(
            "compare",
            "--config",
            config(name),
            "--signals",
            folder.resolve("signals.csv"),
            "--nodes",
            folder.resolve("nodes.csv"),
            "--output",
            folder.resolve("comparison"),
            "--iterations",
            1);
    Run.gems(Stream.concat(words, Stream.of(more)).toArray()).succeeds();
    return Files.readString(folder.resolve("comparison/methods.csv"));
  }

  /** Joins the signals in time, so that the test knows their graph. */
  private Model trainLiterally(int iterations) {
    Path model = folder.resolve("model-" + iterations);
    Run.gems(
            "train",
            "--config",
            Path.of(System.getProperty("gems.root"), "conf", "paper.conf"),
            "--signals",
            folder.resolve("signals.csv"),
            "--nodes",
            folder.resolve("nodes.csv"),
            "--model",
            model,
            "--atom-sparsity",
            6,
            "--sparsity",
            3,
            "--manifold",
            "time",
            "--iterations",
            iterations,
            "--no-report")
        .succeeds();
    return ModelStore.load(model.toString(), new Configuration());
  }

  @Test
  void oneFormatAtTheTopIsWhatGenerateWritesAndNoDataSource() throws IOException {
    Path config = Files.writeString(folder.resolve("shared.conf"), "format = csv");
    Path signals = Files.writeString(folder.resolve("signals.csv"), "a;b;c\n1,5;2;3\n4;5,5;6\n");
    assertThat(
            Run.gems("inspect", "--config", config, "--signals", signals, "--json")
                .succeeds()
                .out())
        .contains("\"nodeIds\":[\"a\",\"b\",\"c\"]", "\"lowest\":1.5");
    Files.writeString(config, "format = orc");
    Run.gems("generate", "--config", config, "--size", 8, "--output", folder, "--overwrite")
        .succeeds();
  }

  @Test
  void theLiteralFormIsAlgorithm1OnTheHaarBasis() throws IOException {
    Run.gems("generate", "--size", 20, "--count", 120, "--output", folder).succeeds();
    double[] values =
        Files.readAllLines(folder.resolve("signals.csv")).stream()
            .skip(1)
            .flatMap(row -> Stream.of(row.split(",")))
            .mapToDouble(Double::parseDouble)
            .toArray();
    Model start = trainLiterally(0);
    GraphBuilder chain = new GraphBuilder(120);
    for (int signal = 1; signal < 120; signal++) {
      chain.add(signal - 1, signal, 1);
    }
    Settings literal =
        Settings.NONE
            .with(LearningSettings.ITERATIONS, 2)
            .with(LearningSettings.SPARSITY, 3)
            .with(LearningSettings.ATOM_SPARSITY, 6)
            .with(LearningSettings.ALPHA, 0.003)
            .with(LearningSettings.BETA, 0.01)
            .with(LearningSettings.PURSUIT, "omp")
            .with(PaperSettings.UPDATE, "exact")
            .with(PaperSettings.ADMM_ITERATIONS, 5)
            .with(PaperSettings.GRSC_REFIT, "plain");
    SparseColumns expected =
        Algorithm1.learn(
            start.basis().analyse(start.scaling().apply(new Signals(20, values))),
            start.atoms(),
            RegularisedAtoms.solver(literal, start.graph().withTrace(20), start.basis()),
            chain.toGraph().withTrace(120),
            literal);

    Model model = trainLiterally(2);

    assertThat(model.basis()).isInstanceOf(HaarBasis.class);
    assertThat(model.scaling().mean()).containsOnly(0);
    assertThat(model.graph().neighbours()).hasSize(20 * 19);
    assertThat(model.atoms().columns()).isEqualTo(2 * 20);
    assertThat(model.atoms().indices()).isEqualTo(expected.indices());
    assertThat(model.atoms().values()).containsExactly(expected.values(), within(1e-5f));
  }

  @Test
  void flickrCountsUsersADayOnItsGrid() throws IOException {
    Random random = new Random(1);
    List<String> events = new ArrayList<>(List.of("taken,latitude,longitude,user"));
    int[] users = new int[913];
    for (int day = 0; day < users.length; day++) {
      users[day] = 1 + random.nextInt(12);
      for (int user = 0; user < users[day]; user++) {
        String place =
            ","
                + (51.481 + 0.054 * random.nextDouble())
                + ","
                + (-0.171 + 0.086 * random.nextDouble())
                + ",u"
                + user;
        events.add(LocalDate.of(2010, 1, 1).plusDays(day) + " 09:30:00" + place);
        events.add(LocalDate.of(2010, 1, 1).plusDays(day) + " 17:00:00" + place);
      }
    }
    Path photos = Files.write(folder.resolve("photos.csv"), events);

    Run.gems("prepare", "--config", config("flickr"), "--events", photos, "--output", folder)
        .succeeds();

    List<String> rows = Files.readAllLines(folder.resolve("signals.csv"));
    assertThat(rows.get(0).split(",")).hasSize(1 + 256);
    assertThat(
            rows.stream()
                .skip(1)
                .mapToInt(
                    row ->
                        (int)
                            Stream.of(row.split(","))
                                .skip(1)
                                .mapToDouble(Double::parseDouble)
                                .sum())
                .toArray())
        .isEqualTo(users);
    assertThat(compare("flickr", "--methods", "gems-hd"))
        .contains("K 512, T 3, P 10, haar basis, global atoms, not centred");
    assertThat(Files.readString(folder.resolve("comparison/comparison.html"))).contains("700");
  }

  @Test
  void uberKeepsBusyPointsAndReadsTheMonthFirst() throws IOException {
    List<String> events = new ArrayList<>(List.of("Date/Time,Lat,Lon,Base"));
    for (int i = 0; i < 416; i++) {
      events.add("4/1/2014 " + i % 3 + ":11:00,40.6,-74.1,B1");
      events.add("4/1/2014 0:11:00," + (i > 0 ? "40.9" : "40.8") + ",-73.7,B1");
    }
    Path pickups = Files.write(folder.resolve("pickups.csv"), events);

    Run.gems("prepare", "--config", config("uber"), "--events", pickups, "--output", folder)
        .succeeds();

    List<String> rows = Files.readAllLines(folder.resolve("signals.csv"));
    assertThat(rows).hasSize(4);
    assertThat(rows.get(0)).endsWith("time,r0c0");
    assertThat(rows.get(1)).startsWith("2014-04-01").endsWith(",139");
  }

  @ParameterizedTest
  @CsvSource({"synthetic-256,T 12,P 12", "synthetic-4096,T 25,P 40", "uber,T 7,P 30"})
  void comparesWithThePapersSettings(String name, String sparsity, String atomSparsity)
      throws IOException {
    Run.gems(
            "generate",
            "--config",
            config(name),
            "--size",
            64,
            "--count",
            200,
            "--format",
            "csv",
            "--output",
            folder)
        .succeeds();
    assertThat(compare(name, "--methods", "gems-hd", "--atoms", 64))
        .contains(sparsity + ", " + atomSparsity + ", haar basis, global atoms, not centred");
  }
}
