package gems.train;

import static org.assertj.core.api.Assertions.assertThat;

import gems.data.LocalPartitions;
import gems.data.Partitions;
import gems.data.Signals;
import gems.graph.Nodes;
import gems.model.Checkpoints;
import gems.model.Model;
import gems.model.Scaling;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class TrainingSignalsTest {
  private static final int SIZE = 10;

  private final List<String> lines = new ArrayList<>();

  private Model train(Partitions<Signals> signals, Optional<Model> saved) {
    Checkpoints checkpoints =
        new Checkpoints() {
          @Override
          public Optional<Model> latest(String stage) {
            return saved.filter(model -> stage.equals("final"));
          }

          @Override
          public void save(String stage, Model model) {}
        };
    return Training.run(
        signals,
        new Training.Inputs(Nodes.numbered(SIZE), null, null, null, digest -> checkpoints),
        Planted.settings("iterations", "1", "holdout", "0", "calibrate", "false"),
        lines::add);
  }

  @Test
  void aCheckpointThatLearnedFromAWildCellResumesWithIt() {
    Signals signals = Planted.gaussian(Planted.covariance(SIZE, 2, 0.2), 80, 1);
    signals.values()[33] = 5000;
    Partitions<Signals> raw = LocalPartitions.split(signals, 1);
    SignalSummary given = SignalSummary.of(raw, SIZE);
    Model tame = train(raw, Optional.empty());
    assertThat(tame.facts())
        .containsEntry("missingCells", "1")
        .containsEntry("dataDigest", Long.toHexString(given.digest()));
    assertThat(lines).noneMatch(line -> line.contains("wild"));

    Scaling spoiled = given.scaling(true);
    Model saved =
        new Model(
            tame.settings(),
            tame.nodes(),
            spoiled,
            tame.graph(),
            tame.basis(),
            tame.atoms(),
            tame.history(),
            tame.facts(),
            tame.parts());
    assertThat(train(raw, Optional.of(saved)).facts()).containsEntry("missingCells", "0");
    assertThat(lines).anyMatch(line -> line.contains("learned from the wild cells"));
  }
}
