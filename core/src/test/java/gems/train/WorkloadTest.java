package gems.train;

import static org.assertj.core.api.Assertions.assertThat;

import gems.data.LocalPartitions;
import gems.data.Log;
import gems.data.Signals;
import gems.graph.Synthetic;
import gems.model.Model;
import gems.settings.GraphSettings;
import gems.settings.LearningSettings;
import gems.settings.Settings;
import gems.settings.TaskSettings;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WorkloadTest {
  @ParameterizedTest
  @CsvSource({
    "gems, 8, false, 0",
    "gems, 20, false, 0.1",
    "gems, 0, false, 0",
    "gems, 20, true, 0",
    "ksvd, 8, false, 0.1"
  })
  void thePlanHearsOfGapsAndOfTheGraphThatTheModelWillHave(
      String method, int neighbours, boolean given, double missing) {
    Synthetic set = Synthetic.of(101, 1);
    Signals signals = Planted.hidden(set.signals(0, 60), missing, 2);
    List<Workload> loads = new ArrayList<>();
    Model model =
        Training.run(
            LocalPartitions.of(List.of(signals)),
            Training.Inputs.of(set.nodes(), given ? set.graph() : null),
            Settings.NONE
                .withText(LearningSettings.METHOD, method)
                .with(GraphSettings.NEIGHBOURS, neighbours)
                .with(LearningSettings.ITERATIONS, 1)
                .with(TaskSettings.CALIBRATE, false),
            (resolved, load, fixed) -> {
              loads.add(load);
              return 1;
            },
            Log.SILENT);

    double edges = model.graph().edges();
    assertThat(loads)
        .isNotEmpty()
        .allSatisfy(
            load -> {
              assertThat(load.count()).isEqualTo(60);
              assertThat(load.gaps()).isEqualTo(missing > 0);
              assertThat(load.edges()).isBetween(edges, 1.4 * edges);
            });
  }
}
