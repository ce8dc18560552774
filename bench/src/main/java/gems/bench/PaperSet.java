package gems.bench;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import gems.compare.CompareSettings;
import gems.compare.Comparison;
import gems.compare.MethodResult;
import gems.data.LocalPartitions;
import gems.data.Log;
import gems.data.Partitions;
import gems.data.Signals;
import gems.graph.Nodes;
import gems.graph.Synthetic;
import gems.settings.LearningSettings;
import gems.settings.Setting;
import gems.settings.Settings;
import gems.settings.TaskSettings;
import gems.train.Training;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;

/** The signals of one of the paper's experiments, with the settings of its file in conf/. */
record PaperSet(Nodes nodes, Signals training, Signals test, Settings settings) {
  /** The paper tests on 24,576 signals at N = 4096. So many already give three digits. */
  private static final int MOST_TEST_SIGNALS = 1536;

  private static final int VALIDATION_STEP = 8;

  /** A new graph and new signals for each seed. */
  static PaperSet synthetic(String name, long seed) {
    Config file = file(name);
    Settings settings = settings(file, seed);
    Synthetic set =
        Synthetic.of(
            file.getInt("generate.size"),
            seed,
            read(file.getConfig("generate"), Synthetic.SETTINGS));
    int count = file.getInt("generate.count");
    int tested = (int) Math.round(count * settings.get(CompareSettings.TEST_SHARE));
    return new PaperSet(
        set.nodes(),
        set.signals(0, count - tested),
        set.signals(count - tested, Math.min(tested, MOST_TEST_SIGNALS)),
        settings);
  }

  /** Every fifth hour is a test signal. */
  static PaperSet uber() throws IOException {
    try (JavaSparkContext spark =
        new JavaSparkContext(
            new SparkConf()
                .setMaster("local[1]")
                .setAppName("read")
                .set("spark.ui.enabled", "false"))) {
      TaskSet set = TaskSet.read("uber_nyc_2014", spark);
      return new PaperSet(set.nodes(), set.train(), set.test(), settings(file("uber"), 0));
    }
  }

  /** A set without the test signals, whose part is played by every eighth training signal. */
  PaperSet validation() {
    return withSignals(
        rows(row -> row % VALIDATION_STEP != 2), rows(row -> row % VALIDATION_STEP == 2));
  }

  /** A random share of the training signals. */
  PaperSet scarce(int oneIn) {
    List<Integer> order = new ArrayList<>(IntStream.range(0, training.count()).boxed().toList());
    Collections.shuffle(order, new Random(settings.get(LearningSettings.SEED)));
    return withSignals(
        rows(Set.copyOf(order.subList(0, training.count() / oneIn))::contains), test);
  }

  private PaperSet withSignals(Signals fewer, Signals tested) {
    int atoms = Math.min(fewer.count(), settings.getOr(LearningSettings.ATOMS, 2 * nodes.size()));
    return new PaperSet(nodes, fewer, tested, settings.with(LearningSettings.ATOMS, atoms));
  }

  private Signals rows(IntPredicate keep) {
    return Signals.of(
        IntStream.range(0, training.count())
            .filter(keep)
            .mapToObj(training::row)
            .toArray(double[][]::new));
  }

  /** The same set with more settings, written as {@code name=value} with spaces between. */
  PaperSet with(String flags) {
    Map<String, String> values = new TreeMap<>(settings.values());
    Stream.of(flags.split(" "))
        .filter(flag -> !flag.isEmpty())
        .map(flag -> flag.split("="))
        .forEach(flag -> values.put(flag[0], flag[1]));
    return new PaperSet(nodes, training, test, new Settings(values));
  }

  /** Trains and scores the one method that the settings name, as {@code gems compare} does. */
  MethodResult run() {
    MethodResult standing =
        Comparison.run(
                split(training), split(test), Training.Inputs.of(nodes, null), settings, Log.SILENT)
            .standings()
            .get(0);
    if (!standing.ran()) {
      throw new IllegalStateException(standing.note());
    }
    return standing;
  }

  /** The approximation error at the sparsity of training. */
  double error() {
    return with("noise=0 sparsities=" + settings.get(LearningSettings.SPARSITY))
        .run()
        .approximation()[0];
  }

  private static Partitions<Signals> split(Signals signals) {
    return LocalPartitions.split(signals, 1 + signals.values().length / (1 << 22));
  }

  private static Config file(String name) {
    Path path = Path.of(System.getProperty("gems.root"), "conf", "paper-" + name + ".conf");
    return ConfigFactory.parseFile(path.toFile());
  }

  private static Settings settings(Config file, long seed) {
    return read(
            file.getConfig("compare").withFallback(file),
            Stream.concat(Training.SETTINGS.stream(), CompareSettings.ALL.stream()).toList())
        .with(LearningSettings.SEED, seed)
        .with(TaskSettings.CALIBRATE, false);
  }

  private static Settings read(Config config, List<Setting<?>> declared) {
    Settings settings = Settings.NONE;
    for (Setting<?> setting : declared) {
      if (config.hasPath(setting.name())) {
        settings =
            settings.withText(
                setting, config.getAnyRef(setting.name()).toString().replaceAll("[\\[\\] ]", ""));
      }
    }
    return settings;
  }
}
