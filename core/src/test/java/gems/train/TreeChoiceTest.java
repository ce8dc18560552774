package gems.train;

import static org.assertj.core.api.Assertions.assertThat;

import gems.data.LocalPartitions;
import gems.data.Log;
import gems.data.Signals;
import gems.graph.Graph;
import gems.graph.Graphs;
import gems.graph.Nodes;
import gems.graph.Synthetic;
import gems.settings.LearningSettings;
import gems.settings.Settings;
import gems.settings.TaskSettings;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;

class TreeChoiceTest {
  private static final Synthetic SET =
      Synthetic.of(150, 1, Settings.NONE.with(Synthetic.GRAPH, "sparse"));
  private static final Nodes MISPLACED =
      new Nodes(SET.nodes().ids(), new SplittableRandom(1).doubles(300).toArray(), false);
  private static final Settings QUICK =
      Settings.NONE
          .with(LearningSettings.ITERATIONS, 0)
          .with(LearningSettings.SPARSITY, 20)
          .with(TaskSettings.CALIBRATE, false);

  private static String tree(Nodes nodes, Graph given, Settings settings) {
    return tree(SET.signals(0, 200), nodes, given, settings);
  }

  private static String tree(Signals signals, Nodes nodes, Graph given, Settings settings) {
    return Training.run(
            LocalPartitions.split(signals, 2),
            Training.Inputs.of(nodes, given),
            settings,
            Log.SILENT)
        .settings()
        .get(LearningSettings.TREE);
  }

  @Test
  void coordinatesGiveWayOnlyToSignalsThatSayMore() {
    assertThat(tree(MISPLACED, null, QUICK)).isEqualTo("data");
    SplittableRandom random = new SplittableRandom(2);
    Signals noise =
        new Signals(150, DoubleStream.generate(random::nextGaussian).limit(150 * 800).toArray());
    assertThat(tree(noise, MISPLACED, null, QUICK)).isEqualTo("map");
  }

  @Test
  void whatTheUserChoseStays() {
    assertThat(tree(MISPLACED, null, QUICK.with(LearningSettings.TREE, "map"))).isEqualTo("map");
    assertThat(tree(MISPLACED, null, QUICK.with(LearningSettings.LOCAL, false))).isEqualTo("map");
    assertThat(tree(MISPLACED, Graphs.fromCoordinates(MISPLACED, Settings.NONE), QUICK))
        .isEqualTo("map");
  }
}
