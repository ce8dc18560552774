package gems.learn;

import static org.assertj.core.api.Assertions.assertThat;

import gems.basis.IdentityBasis;
import gems.data.NamedArrays;
import gems.graph.Graph;
import gems.graph.Nodes;
import gems.linalg.SparseColumns;
import gems.model.Iteration;
import gems.model.Model;
import gems.model.Scaling;
import gems.settings.LearningSettings;
import gems.settings.Settings;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class StoppingTest {
  private static final Settings LOCAL = Settings.NONE.with(LearningSettings.LOCAL, true);

  /** The iterations of a run whose errors are multiplied by these factors in each. */
  private static int iterations(Settings settings, double training, double heldOut) {
    Model model =
        new Model(
            settings,
            Nodes.numbered(1),
            new Scaling(new double[1], 1),
            Graph.empty(1),
            new IdentityBasis(1),
            SparseColumns.identity(1),
            List.of(),
            Map.of(),
            NamedArrays.EMPTY);
    for (int number = 1; !Stopping.reached(model); number++) {
      model =
          model.withIteration(
              new Iteration(number, Math.pow(training, number), Math.pow(heldOut, number), ""));
    }
    return model.history().size();
  }

  @Test
  void stopsAtOnceWhereLocalAtomsGainOnlyOnTheirOwnSignals() {
    assertThat(iterations(LOCAL, 0.96, 1)).isEqualTo(2);
    assertThat(iterations(LOCAL, 0.99, 1)).isEqualTo(5);
    assertThat(iterations(LOCAL, 0.96, 0.99)).isEqualTo(Stopping.MOST_ITERATIONS);
  }

  @Test
  void waitsForGlobalAtomsAndForVariations() {
    assertThat(iterations(LOCAL.with(LearningSettings.LOCAL, false), 0.96, 1)).isEqualTo(5);
    assertThat(iterations(LOCAL.with(LearningSettings.VARIATIONS, 3), 0.96, 1)).isEqualTo(9);
  }
}
