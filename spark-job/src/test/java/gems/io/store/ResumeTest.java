package gems.io.store;

import static gems.io.store.ModelStoreTest.assertRefused;
import static gems.io.store.SmallRun.SIGNALS;
import static gems.io.store.SmallRun.SOURCE;
import static gems.io.store.SmallRun.train;
import static gems.io.store.SmallRun.watched;
import static gems.io.store.StoredModels.HADOOP;
import static gems.io.store.StoredModels.assertSame;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import gems.data.LocalPartitions;
import gems.data.Signals;
import gems.graph.Nodes;
import gems.graph.Synthetic;
import gems.model.Checkpoints;
import gems.model.Model;
import java.nio.file.Path;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A run that dies after every single iteration must end in the bits of one that never did. */
class ResumeTest {
  @TempDir Path folder;

  private Checkpoints store(String fingerprint) {
    return new CheckpointStore(folder.toString(), fingerprint, HADOOP);
  }

  private Checkpoints dying(String fingerprint) {
    return watched(
        store(fingerprint),
        () -> {
          throw new CancellationException();
        });
  }

  /** Each life gets one iteration done, so a run that started afresh would never end. */
  private Model resumeAtEveryIteration(Signals signals, String settings) {
    AtomicInteger saves = new AtomicInteger();
    Model whole =
        train(signals, settings, fingerprint -> watched(Checkpoints.NONE, saves::incrementAndGet));
    assertThat(saves).hasValueGreaterThan(1);
    for (int life = 0; life < saves.get(); life++) {
      assertThatThrownBy(() -> train(signals, settings, this::dying))
          .isInstanceOf(CancellationException.class);
    }
    assertSame(train(signals, settings, this::dying), whole);
    return whole;
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "iterations=2 calibrate=true",
        "iterations=2 tune=true tune-trials=2 atom-sparsity=6",
        "iterations=3 holdout=0 basis=haar center=false batch=60",
        "iterations=3 holdout=0 batch=60",
        "iterations=2 local=false",
        "iterations=3 holdout=0 alpha=0.1 atom-solver=admm atom-sparsity=6",
        "iterations=3 holdout=0 beta=0.1",
        "iterations=3 holdout=0 beta=0.1 update=exact",
        "iterations=4 holdout=0 beta=0.1 relearn-graph-every=2 relearn-manifold=true relearn-guard=false",
        "iterations=4 relearn-graph-every=2 atom-sparsity=6",
        "iterations=3 holdout=0 method=ksvd",
        "iterations=3 holdout=0 method=dgrdl alpha=0.1",
        "iterations=3 holdout=0 method=polynomial atoms=48"
      })
  void resumesToTheSameModel(String settings) {
    resumeAtEveryIteration(SIGNALS, settings);
  }

  @Test
  void resumesWithoutTheWildCells() {
    double[] values = SIGNALS.values().clone();
    values[100] = 1e5;
    Model model = resumeAtEveryIteration(new Signals(SIGNALS.size(), values), "iterations=2");
    assertThat(model.facts()).containsEntry("missingCells", "1");
  }

  @Test
  void resumesWithEarlyStopping() {
    assertThat(resumeAtEveryIteration(SIGNALS, "basis=haar").history()).isNotEmpty();
  }

  @Test
  void resumesOnARelearnedGraph() {
    Model model =
        resumeAtEveryIteration(
            SIGNALS, "iterations=3 holdout=0 relearn-graph-every=1 relearn-guard=false");
    assertThat(model.parts().part(Model.GIVEN_GRAPH).isEmpty()).isFalse();
  }

  @Test
  void resumesWithMissingCells() {
    resumeAtEveryIteration(withCell(Double.NaN), "iterations=2 holdout=0");
  }

  private static Signals withCell(double value) {
    double[] values = SIGNALS.values().clone();
    values[100] = value;
    return new Signals(SIGNALS.size(), values);
  }

  @Test
  void refusesTheCheckpointOfOtherDataOrSettings() {
    String settings = "iterations=1 holdout=0";
    Model model = train(SIGNALS, settings, this::store);
    for (String other :
        new String[] {"seed=1", "atoms=31", "alpha=1", "iterations=2", "partitions=3"}) {
      assertRefused(() -> train(SIGNALS, settings + " " + other, this::store), "other data");
    }
    for (Signals other :
        new Signals[] {withCell(Math.nextUp(SIGNALS.values()[100])), SIGNALS.slice(0, 159)}) {
      assertRefused(() -> train(other, settings, this::store), "other data");
    }
    Nodes renamed =
        new Nodes(
            SOURCE.nodes().ids().stream().map(id -> "n" + id).toList(),
            SOURCE.nodes().coordinates(),
            false);
    for (Nodes other : new Nodes[] {renamed, Synthetic.of(24, 2).nodes()}) {
      assertRefused(
          () -> train(LocalPartitions.split(SIGNALS, 2), other, settings, this::store),
          "other data");
    }
    assertSame(train(SIGNALS, settings, this::dying), model);
  }
}
