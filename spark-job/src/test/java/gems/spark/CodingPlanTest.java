package gems.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import gems.coding.Coder;
import gems.data.BadInputException;
import gems.data.LocalPartitions;
import gems.data.Log;
import gems.graph.Synthetic;
import gems.model.Model;
import gems.settings.LearningSettings;
import gems.settings.Settings;
import gems.settings.TaskSettings;
import gems.train.Training;
import java.lang.ref.Reference;
import java.lang.reflect.Field;
import org.apache.spark.util.SizeEstimator;
import org.junit.jupiter.api.Test;

class CodingPlanTest {
  private static final Synthetic SET = Synthetic.of(4096, 1);
  private static final Model MODEL =
      Training.run(
          LocalPartitions.split(SET.signals(0, 48), 1),
          Training.Inputs.of(SET.nodes(), null),
          Settings.NONE
              .with(LearningSettings.ITERATIONS, 0)
              .with(LearningSettings.HOLDOUT, 0.0)
              .with(TaskSettings.CALIBRATE, false),
          Log.SILENT);

  @Test
  void theEstimateIsNearWhatALocalCoderHolds() throws ReflectiveOperationException {
    for (int sparsity : new int[] {128, 2000}) {
      Coder coder = MODEL.newCoder();
      coder.code(MODEL.scaling().apply(SET.signals(100, 4)), sparsity);
      Field field = coder.getClass().getDeclaredField("tables");
      field.setAccessible(true);
      double held = SizeEstimator.estimate(((Reference<?>) field.get(coder)).get());
      assertThat(CodingPlan.bytes(MODEL, sparsity, 1)).isBetween(held / 2, 4 * held);
    }
  }

  @Test
  void refusesWithTheNumbersWhereTheTasksThatRunCannotFit() {
    long heap = (long) (MemoryPlan.SPARK_ITSELF + CodingPlan.bytes(MODEL, 4000, 2));
    Resources have = new Resources(false, heap, heap, 4, 16, 0.6, 0);
    CodingPlan.check(have, MODEL, 4000, 1);

    assertThatThrownBy(() -> CodingPlan.check(have, MODEL, 4000, 100))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("4000 of 8192 atoms", "16 tasks", "spark.executor.memory");
  }
}
