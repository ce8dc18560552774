package gems.train;

import static org.assertj.core.api.Assertions.assertThat;

import gems.data.Block;
import gems.data.Dataset;
import gems.data.LocalPartitions;
import gems.data.Scope;
import gems.settings.LearningSettings;
import gems.settings.Settings;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class PartitioningTest {
  private static int partitions(Settings given, int size, long count) {
    return Partitioning.forLearning(
        Defaults.resolve(given, new DataShape(size, count, true)), size, count);
  }

  @Test
  void givesManyCoresWorkLongBeforeMemoryAsksForIt() {
    assertThat(partitions(Settings.NONE, 64, 100)).isEqualTo(1);
    assertThat(partitions(Settings.NONE, 746, 2000)).isEqualTo(8);
    assertThat(partitions(Settings.NONE, 746, 100_000)).isEqualTo(64);
    assertThat(partitions(Settings.NONE.with(LearningSettings.PARTITIONS, 3), 746, 2000))
        .isEqualTo(3);
  }

  @Test
  void fillsThePanelsOfLocalAtoms() {
    assertThat(partitions(Settings.NONE, 10_988, 128)).isEqualTo(4);
    assertThat(partitions(Settings.NONE, 1_000_000, 128)).isEqualTo(4);
  }

  @Test
  void leavesGlobalAtomsEnoughSignalsInEachPartition() {
    Settings global = Settings.NONE.with(LearningSettings.LOCAL, false);
    assertThat(partitions(global, 746, 2000)).isEqualTo(2);
    assertThat(partitions(global.with(LearningSettings.ATOMS, 100), 746, 100_000)).isEqualTo(64);
  }

  @Test
  void drawsASampleFromWhichFurtherOnesCanBeDrawn() {
    List<Block> blocks =
        IntStream.range(0, 10)
            .mapToObj(
                i ->
                    new Block(
                        1,
                        LongStream.range(1000L * i, 1000L * i + 1000).toArray(),
                        new float[1000]))
            .toList();
    try (Scope scope = new Scope()) {
      Dataset drawn = new Dataset(LocalPartitions.of(blocks), 1, 10_000).drawn(2000, 0, 4, scope);
      long[] ids =
          drawn.blocks().collect().stream()
              .flatMapToLong(one -> Arrays.stream(one.ids()))
              .toArray();
      assertThat(drawn.blocks().count()).isEqualTo(4);
      assertThat(ids).isSorted().hasSize((int) drawn.count()).hasSizeBetween(1800, 2200);
      assertThat(drawn.sample(500, 0, 1).collect().get(0).count()).isBetween(400, 600);
    }
  }
}
