package gems.io.store;

import static org.assertj.core.api.Assertions.assertThat;

import gems.model.Checkpoints;
import gems.spark.SparkPartitions;
import gems.spark.TestSpark;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeoutException;
import org.apache.spark.SparkEnv;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerStageSubmitted;
import org.apache.spark.storage.BlockId;
import org.apache.spark.storage.BlockManager;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What Spark holds must not grow with the number of iterations. */
@Tag("slow")
class LongRunTest {
  /** The broadcasts of values, as opposed to the bytes of tasks, which Spark's cleaner drops. */
  private static int sharedValues(BlockManager blocks) {
    return blocks
        .getMatchingBlockIds(
            id ->
                id.isBroadcast()
                    && !id.name().contains("piece")
                    && blocks
                        .memoryStore()
                        .getValues(id)
                        .exists(values -> values.hasNext() && !(values.next() instanceof byte[])))
        .size();
  }

  @ParameterizedTest
  @CsvSource({
    "500, alpha=0",
    "16, beta=0.1 relearn-graph-every=2 relearn-manifold=true relearn-guard=false"
  })
  void lineageBroadcastsAndCachedBlocksStayLevel(int iterations, String settings)
      throws TimeoutException {
    JavaSparkContext spark = TestSpark.context();
    BlockManager blocks = SparkEnv.get().blockManager();
    List<Integer> lineage = new CopyOnWriteArrayList<>();
    SparkListener listener =
        new SparkListener() {
          @Override
          public void onStageSubmitted(SparkListenerStageSubmitted event) {
            lineage.add(event.stageInfo().rddInfos().size());
          }
        };
    List<Integer> broadcasts = new ArrayList<>();
    List<Integer> cachedBlocks = new ArrayList<>();
    Runnable count =
        () -> {
          broadcasts.add(sharedValues(blocks));
          cachedBlocks.add(blocks.getMatchingBlockIds(BlockId::isRDD).size());
        };
    int cachedBefore = spark.getPersistentRDDs().size();
    spark.sc().addSparkListener(listener);
    try {
      SmallRun.train(
          new SparkPartitions<>(spark.parallelize(List.of(SmallRun.SIGNALS), 1)),
          SmallRun.SOURCE.nodes(),
          settings + " basis=haar holdout=0 iterations=" + iterations,
          fingerprint -> SmallRun.watched(Checkpoints.NONE, count));
      spark.sc().listenerBus().waitUntilEmpty();
    } finally {
      spark.sc().removeSparkListener(listener);
    }
    assertThat(broadcasts).hasSize(iterations);
    assertThat(Collections.max(lastQuarter(lineage)))
        .isEqualTo(Collections.max(secondQuarter(lineage)));
    // Spark frees blocks a moment after it is told to, so the least count is the true one.
    for (List<Integer> counts : List.of(broadcasts, cachedBlocks)) {
      assertThat(Collections.min(lastQuarter(counts)))
          .as("%s", counts)
          .isBetween(1, Collections.max(secondQuarter(counts)));
    }
    assertThat(spark.getPersistentRDDs().size()).isLessThanOrEqualTo(cachedBefore);
  }

  private static List<Integer> secondQuarter(List<Integer> counts) {
    return counts.subList(counts.size() / 4, counts.size() / 2);
  }

  private static List<Integer> lastQuarter(List<Integer> counts) {
    return counts.subList(counts.size() * 3 / 4, counts.size());
  }
}
