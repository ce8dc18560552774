package gems.io.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import gems.data.LocalPartitions;
import gems.graph.Synthetic;
import gems.io.store.SmallRun;
import gems.model.Checkpoints;
import gems.model.Model;
import gems.tasks.Approximator;
import org.junit.jupiter.api.Test;

class PartitionCountTest {
  private static final Synthetic SOURCE = Synthetic.of(64, 3);

  private static double testError(int partitions) {
    Model model =
        SmallRun.train(
            LocalPartitions.split(SOURCE.signals(0, 2000), 2),
            SOURCE.nodes(),
            "atoms=128 sparsity=5 atom-sparsity=12 iterations=10 holdout=0 partitions="
                + partitions,
            fingerprint -> Checkpoints.NONE);
    return new Approximator(model).errors(SOURCE.signals(2000, 1000), new int[] {5}).rmse(0);
  }

  @Test
  void anotherPartitionCountGivesTheSameErrorWithinOnePercent() {
    double single = testError(1);
    assertThat(testError(3)).isCloseTo(single, withinPercentage(1));
    assertThat(testError(16)).isCloseTo(single, withinPercentage(1));
  }
}
