package gems.spark;

import static org.assertj.core.api.Assertions.assertThat;

import gems.data.LocalPartitions;
import gems.data.Log;
import gems.data.Partitions;
import gems.data.Signals;
import gems.graph.Synthetic;
import gems.model.Model;
import gems.settings.LearningSettings;
import gems.settings.Settings;
import gems.settings.TaskSettings;
import gems.train.Training;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Both regularisers, Algorithm 1 and the graph rivals give the same atoms on Spark as in memory.
 */
class RegularisersOnSparkTest {
  private static final Synthetic SET = Synthetic.of(24, 1);
  private static final Settings SETTINGS =
      Settings.NONE
          .with(LearningSettings.ITERATIONS, 2)
          .with(LearningSettings.SPARSITY, 3)
          .with(LearningSettings.ATOM_SPARSITY, 6)
          .with(LearningSettings.PARTITIONS, 3)
          .with(LearningSettings.HOLDOUT, 0.0)
          .with(LearningSettings.VARIATIONS, 0)
          .with(TaskSettings.CALIBRATE, false);

  private static Model train(Partitions<Signals> signals, Settings settings) {
    return Training.run(signals, Training.Inputs.of(SET.nodes(), null), settings, Log.SILENT);
  }

  private static Partitions<Signals> onSpark() {
    return new SparkPartitions<>(
        TestSpark.context()
            .parallelize(LocalPartitions.split(SET.signals(0, 150), 3).collect(), 3));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "alpha=0.1 beta=0.2 atom-solver=admm relearn-graph-every=1 relearn-guard=false relearn-manifold=true",
        "alpha=0.1 beta=0.1 manifold=time update=exact",
        "method=dgrdl",
        "method=dgrdl update=exact",
        "method=polynomial polynomial-degree=4"
      })
  void givesTheSameAtoms(String flags) {
    Map<String, String> values = new TreeMap<>(SETTINGS.values());
    Stream.of(flags.split(" "))
        .map(flag -> flag.split("="))
        .forEach(flag -> values.put(flag[0], flag[1]));
    Settings settings = new Settings(values);

    Model local = train(LocalPartitions.split(SET.signals(0, 150), 3), settings);

    assertThat(train(onSpark(), settings).atoms())
        .usingRecursiveComparison()
        .isEqualTo(local.atoms());
    assertThat(local.atoms().values())
        .isNotEqualTo(
            train(LocalPartitions.split(SET.signals(0, 150), 3), SETTINGS).atoms().values());
  }

  @Test
  void sweepsAddNoJobToAnIteration() {
    Settings once = SETTINGS.with(LearningSettings.ITERATIONS, 1);
    assertThat(
            jobs(SETTINGS.with(LearningSettings.BETA, 0.2))
                - jobs(once.with(LearningSettings.BETA, 0.2)))
        .isPositive()
        .isEqualTo(jobs(SETTINGS) - jobs(once));
  }

  private static int jobs(Settings settings) {
    int before = nextJob();
    train(onSpark(), settings);
    return nextJob() - before;
  }

  private static int nextJob() {
    return TestSpark.context().sc().dagScheduler().numTotalJobs();
  }
}
