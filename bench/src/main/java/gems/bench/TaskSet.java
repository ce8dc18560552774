package gems.bench;

import gems.data.LocalPartitions;
import gems.data.Log;
import gems.data.Signals;
import gems.graph.Nodes;
import gems.io.input.NodeList;
import gems.io.input.SignalOptions;
import gems.io.input.SignalSource;
import gems.io.text.ReadOptions;
import gems.model.Model;
import gems.settings.Settings;
import gems.train.Training;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaSparkContext;

/** A set of real signals, split into those to train on and those to test on. */
record TaskSet(String name, Nodes nodes, Signals train, Signals test) {
  /** Reads a real set's signals.csv and nodes.csv. Every fifth signal is for the test. */
  static TaskSet read(String name, JavaSparkContext spark) throws IOException {
    return whole(name, spark).everyFifth();
  }

  /** The same, not split yet. */
  static TaskSet whole(String name, JavaSparkContext spark) throws IOException {
    Path folder = DataSets.folder(name);
    Path plain = folder.resolve("signals.csv");
    SignalSource source =
        SignalSource.open(
            Files.exists(plain) ? plain.toString() : plain + ".gz",
            SignalOptions.DEFAULT,
            spark.hadoopConfiguration(),
            () -> spark,
            Log.SILENT);
    Nodes nodes =
        NodeList.read(
                folder.resolve("nodes.csv").toString(),
                ReadOptions.DEFAULT,
                Map.of(),
                spark.hadoopConfiguration(),
                Log.SILENT)
            .alignedTo(source.nodeIds(), source.name(), Log.SILENT);
    Signals all = Signals.join(nodes.size(), source.signals().collect());
    return new TaskSet(name, nodes, all, all);
  }

  /** The training signals, split again. */
  TaskSet everyFifth() {
    return split(row -> row % 5 == 4);
  }

  /** The training signals, split into their past and their last fifth. */
  TaskSet lastFifth() {
    return split(row -> row >= train.count() * 4 / 5);
  }

  private TaskSet split(IntPredicate tested) {
    return new TaskSet(name, nodes, rows(tested.negate()), rows(tested));
  }

  private Signals rows(IntPredicate kept) {
    return Signals.of(
        IntStream.range(0, train.count())
            .filter(kept)
            .mapToObj(train::row)
            .toArray(double[][]::new));
  }

  /** The same test, after training on other values. */
  TaskSet withTrain(Signals other) {
    return new TaskSet(name, nodes, other, test);
  }

  Model learn(Settings settings, Log log) {
    return Training.run(
        LocalPartitions.split(train, 1), Training.Inputs.of(nodes, null), settings, log);
  }
}
