package gems.learn.update;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import gems.coding.Coder;
import gems.coding.GlobalCoder;
import gems.coding.Pursuit;
import gems.data.Block;
import gems.data.Dataset;
import gems.data.LocalPartitions;
import gems.data.Partitions;
import gems.data.Scope;
import gems.data.Shared;
import gems.learn.CodingStep;
import gems.learn.DictionaryUpdate;
import gems.settings.LearningSettings;
import gems.settings.Settings;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CandidateSearchTest {
  private static final int NODES = 601;
  private static final int ATOMS = 4001;
  private static final int ENTRIES = 6;
  private static final int SIGNALS = 6000;

  /** The training error before and after one update. */
  private static double[] errors(Block all, int partitions) {
    Settings settings =
        Settings.NONE
            .with(LearningSettings.ATOMS, ATOMS)
            .with(LearningSettings.ATOM_SPARSITY, ENTRIES);
    SweepUpdate update = new SweepUpdate(settings, target -> target.largest(ENTRIES));
    Partitions<Block> blocks =
        LocalPartitions.of(
            IntStream.range(0, partitions)
                .mapToObj(part -> all.filter(id -> id % partitions == part))
                .toList());
    try (Scope scope = new Scope()) {
      Shared<Coder> coder =
          scope.share(blocks, new GlobalCoder(update.initial(Dataset.of(all)), Pursuit.ORMP));
      DictionaryUpdate.Outcome outcome =
          update.update(blocks, CodingStep.independent(3).code(blocks, coder, scope), coder, scope);
      return new double[] {
        outcome.squaredError(),
        Coder.squaredError(
            blocks, scope.share(blocks, new GlobalCoder(outcome.atoms(), Pursuit.ORMP)), 3)
      };
    }
  }

  /** With 33 partitions the statistics are also large enough to be merged by runs of atoms. */
  @Test
  void nominatedRowsGainAsMuchAsAllRows() {
    Random random = new Random(1);
    float[] values = new float[NODES * SIGNALS];
    for (int i = 0; i < values.length; i++) {
      values[i] = (float) (random.nextGaussian() / Math.sqrt(1 + i % NODES));
    }
    assertThat(SweepUpdate.sendsWholeH(NODES, ATOMS, ENTRIES, 2)).isTrue();
    assertThat(SweepUpdate.sendsWholeH(NODES, ATOMS, ENTRIES, 33)).isFalse();

    double[] whole = errors(Block.of(NODES, values), 2);
    double[] nominated = errors(Block.of(NODES, values), 33);

    assertThat(nominated[0]).isCloseTo(whole[0], withinPercentage(1e-4));
    assertThat(whole[1]).isLessThan(0.99 * whole[0]);
    assertThat(nominated[0] - nominated[1]).isCloseTo(whole[0] - whole[1], withinPercentage(10));
  }
}
