package gems.train;

import static gems.settings.LearningSettings.ATOM_SPARSITY;
import static gems.settings.LearningSettings.BASIS;
import static org.assertj.core.api.Assertions.assertThat;

import gems.data.LocalPartitions;
import gems.data.Log;
import gems.data.Signals;
import gems.graph.Graph;
import gems.graph.GraphBuilder;
import gems.graph.Nodes;
import gems.graph.Synthetic;
import gems.model.Checkpoints;
import gems.model.Model;
import gems.tasks.Approximator;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

class WarmStartTest {
  private static final int SIZE = 40;
  private static final Synthetic SET = Synthetic.of(SIZE, 1);
  private static final Signals SIGNALS = SET.signals(0, 200);
  private static final Nodes UNPLACED = Nodes.named(SET.nodes().ids());

  private static Model train(
      @Nullable Model earlier, Nodes nodes, @Nullable Graph graph, String flags) {
    return Training.run(
        LocalPartitions.split(SIGNALS, 1),
        new Training.Inputs(nodes, graph, null, earlier, digest -> Checkpoints.NONE),
        Planted.settings(("calibrate false " + flags).split(" ")),
        Log.SILENT);
  }

  private static Graph ring(int step) {
    GraphBuilder edges = new GraphBuilder(SIZE);
    for (int node = 0; node < SIZE; node++) {
      edges.add(node, (node + step) % SIZE, 1);
    }
    return edges.toGraph();
  }

  private static double error(Model model) {
    return new Approximator(model).errors(SIGNALS, new int[] {model.sparsity()}).rmse(0);
  }

  @Test
  void newEdgesAreUsedAndTheAtomsCarriedOver() {
    Model earlier = train(null, UNPLACED, ring(1), "iterations 5 atom-sparsity 40 local false");
    Model moved = train(earlier, UNPLACED, ring(3), "iterations 0");
    assertThat(moved.graph().neighbours()).isEqualTo(ring(3).neighbours());
    assertThat(error(moved)).isLessThan(1.01 * error(earlier));
  }

  @Test
  void newCoordinatesOrGraphSettingsAreUsed() {
    Model earlier = train(null, SET.nodes(), null, "iterations 1 tree map");
    Nodes elsewhere = Synthetic.of(SIZE, 2).nodes();
    assertThat(train(earlier, elsewhere, null, "iterations 0").graph().weights())
        .isEqualTo(train(null, elsewhere, null, "iterations 0 tree map").graph().weights());
    assertThat(train(earlier, SET.nodes(), null, "iterations 0 neighbours 2").graph().edges())
        .isLessThan(earlier.graph().edges());
  }

  @Test
  void aRelearnedGraphOutlivesWarmStartsWithTheFirstEdgesOrNone() {
    Model earlier =
        train(null, UNPLACED, ring(1), "iterations 2 relearn-graph-every 1 relearn-guard false");
    Model second = train(earlier, UNPLACED, null, "iterations 0");
    Model third = train(second, UNPLACED, ring(1), "iterations 0");
    assertThat(third.graph().weights())
        .isEqualTo(earlier.graph().weights())
        .isNotEqualTo(ring(1).weights());
    assertThat(third.atoms().values()).isEqualTo(earlier.atoms().values());
  }

  @Test
  void whatAMethodDictatesIsNotInheritedByAnother() {
    Model gems = train(null, SET.nodes(), null, "iterations 1");
    for (String method : new String[] {"haar", "ksvd", "polynomial"}) {
      Model earlier = train(null, SET.nodes(), null, "iterations 1 method " + method);
      Model warm = train(earlier, SET.nodes(), null, "iterations 1 method gems");
      assertThat(warm.settings().get(ATOM_SPARSITY)).isEqualTo(gems.settings().get(ATOM_SPARSITY));
      assertThat(warm.settings().get(BASIS)).isEqualTo("learned");
    }
    assertThat(train(gems, SET.nodes(), null, "method haar").settings().get(BASIS))
        .isEqualTo("haar");
  }
}
