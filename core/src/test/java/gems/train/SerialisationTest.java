package gems.train;

import static org.assertj.core.api.Assertions.assertThat;

import gems.data.LocalPartitions;
import gems.data.Log;
import gems.data.Partitions;
import gems.data.Signals;
import gems.graph.Synthetic;
import gems.model.Model;
import gems.settings.LearningMethod;
import gems.settings.PaperSettings;
import gems.settings.Settings;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Whatever training sends to executors survives the journey. */
class SerialisationTest {
  private static final Synthetic SET = Synthetic.of(16, 1);
  private static final Signals SIGNALS = Planted.hidden(SET.signals(0, 60), 0.05, 1);
  private static final String SMALL =
      " iterations 2 sparsity 2 atom-sparsity 4 partitions 2 polynomial-degree 3";

  static List<String> flags() {
    List<String> all = new ArrayList<>();
    for (LearningMethod method : LearningMethod.values()) {
      for (String update : PaperSettings.UPDATE.choices()) {
        for (String solver : PaperSettings.ATOM_SOLVER.choices()) {
          for (String weights :
              method.isRegularised()
                  ? List.of("0 beta 0", "0.1 beta 0", "0 beta 0.2", "0.1 beta 0.2")
                  : List.of("0 beta 0")) {
            all.add(
                "method %s update %s atom-solver %s alpha %s calibrate false"
                    .formatted(method, update, solver, weights));
          }
        }
      }
    }
    all.add("tune true tune-trials 3");
    all.add("holdout 0");
    all.add("beta 0.1 relearn-graph-every 1 relearn-manifold true");
    return all;
  }

  private static Model train(Partitions<Signals> signals, Settings settings) {
    return Training.run(signals, Training.Inputs.of(SET.nodes(), null), settings, Log.SILENT);
  }

  @ParameterizedTest
  @MethodSource("flags")
  void givesTheSameModel(String flags) {
    Settings settings = Planted.settings((flags + SMALL).split(" "));
    Partitions<Signals> signals = LocalPartitions.split(SIGNALS, 2);
    Model direct = train(signals, settings);
    Model sent = train(new SerialisedPartitions<>(signals), settings);
    assertThat(sent.atoms().values()).isEqualTo(direct.atoms().values());
    assertThat(sent.parts().asMap()).usingRecursiveComparison().isEqualTo(direct.parts().asMap());
    assertThat(sent.history()).isEqualTo(direct.history());
  }
}
