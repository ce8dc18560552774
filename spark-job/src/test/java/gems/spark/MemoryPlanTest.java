package gems.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import gems.data.BadInputException;
import gems.graph.Synthetic;
import gems.settings.LearningSettings;
import gems.settings.Settings;
import gems.settings.TaskSettings;
import gems.train.Training;
import gems.train.Workload;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeoutException;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerJobStart;
import org.apache.spark.scheduler.SparkListenerTaskEnd;
import org.apache.spark.storage.StorageLevel;
import org.junit.jupiter.api.Test;

class MemoryPlanTest {
  private static final long GB = 1L << 30;

  private final List<String> lines = new ArrayList<>();

  private static Settings sizes(int atoms, int sparsity, int atomSparsity, int partitions) {
    return Settings.NONE
        .with(LearningSettings.ATOMS, atoms)
        .with(LearningSettings.SPARSITY, sparsity)
        .with(LearningSettings.ATOM_SPARSITY, atomSparsity)
        .with(LearningSettings.PARTITIONS, partitions);
  }

  private static Workload signals(long count) {
    return new Workload(count, false, 0);
  }

  private MemoryPlan laptop(int size, long heap, int cores, long resultLimit) {
    return new MemoryPlan(
        () -> new Resources(true, heap, heap, 1, cores, 0.6, resultLimit), size, lines::add);
  }

  private MemoryPlan cluster(int size, long driver, long executor) {
    return new MemoryPlan(
        () -> new Resources(false, driver, executor, 10, 4, 0.6, 0), size, lines::add);
  }

  @Test
  void leavesSmallJobsAloneOnManyCores() {
    MemoryPlan plan = laptop(746, GB, 64, GB);

    assertThat(plan.fit(sizes(1492, 7, 30, 2), signals(2000), false)).isEqualTo(2);
    assertThat(plan.storage()).isEqualTo(StorageLevel.MEMORY_AND_DISK());
    assertThat(lines).singleElement().asString().contains("whole Gram matrix", "cached in memory;");
  }

  @Test
  void goesWithoutGramMatrixForManyAtoms() {
    assertThat(
            laptop(65_536, 4 * GB, 2, GB).fit(sizes(131_072, 25, 40, 80), signals(10_000), false))
        .isEqualTo(80);
    assertThat(lines).singleElement().asString().contains("no Gram matrix");
  }

  @Test
  void cachesOnDiskWhenTheCacheWouldCrowdOutTheTasks() {
    MemoryPlan plan = laptop(256, 800 << 20, 2, GB);
    plan.fit(sizes(512, 12, 12, 156), signals(5_000_000), false);

    assertThat(plan.storage()).isEqualTo(StorageLevel.DISK_ONLY());
  }

  @Test
  void spillsTheRestOnlyIfMostSignalsFitTheCache() {
    MemoryPlan plan = laptop(256, 4 * GB, 2, GB);
    plan.fit(sizes(512, 12, 12, 96), signals(3_000_000), false);
    assertThat(plan.storage()).isEqualTo(StorageLevel.MEMORY_AND_DISK());
    plan.fit(sizes(512, 12, 12, 156), signals(5_000_000), false);
    assertThat(plan.storage()).isEqualTo(StorageLevel.DISK_ONLY());
  }

  @Test
  void countsAScreenedGramMatrixAtHalfItsSize() {
    laptop(4096, 3 * GB, 2, GB).fit(sizes(16_384, 25, 40, 8), signals(20_000), false);
    laptop(4096, 3 * GB, 2, GB).fit(sizes(16_384, 40, 40, 8), signals(20_000), false);

    assertThat(lines.get(0)).contains("whole Gram matrix");
    assertThat(lines.get(1)).contains("part of the Gram matrix");
  }

  @Test
  void cutsBlocksSmallerUnlessTheirNumberWasGiven() {
    Settings settings = sizes(512, 12, 12, 8);

    assertThat(cluster(256, GB, 2 * GB).fit(settings, signals(5_000_000), false)).isGreaterThan(8);
    assertThatThrownBy(() -> cluster(256, GB, 2 * GB).fit(settings, signals(5_000_000), true))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("spark.executor.memory", "--partitions");
  }

  @Test
  void namesTheMemoryThatIsShort() {
    Settings huge = sizes(800_000, 25, 40, 4000);

    assertThatThrownBy(() -> cluster(400_000, GB, 64 * GB).fit(huge, signals(100_000), false))
        .hasMessageContainingAll("driver needs", "--driver-memory");
    assertThatThrownBy(() -> laptop(400_000, GB, 8, 0).fit(huge, signals(100_000), false))
        .hasMessageContainingAll("GEMS_MEMORY", "local[N]");
  }

  @Test
  void refusesGapsADenseGraphOrRelearningWhereThePlainJobFits() {
    Settings settings = sizes(2048, 25, 40, 4);
    MemoryPlan plan = laptop(40_000, 600 << 20, 2, GB);
    Workload plain = new Workload(512, false, 240_000);
    assertThat(plan.fit(settings, plain, true)).isEqualTo(4);

    for (Workload load : List.of(new Workload(512, true, 240_000), new Workload(512, false, 3e6))) {
      assertThatThrownBy(() -> plan.fit(settings, load, true)).hasMessageContaining("GEMS_MEMORY");
    }
    assertThatThrownBy(
            () -> plan.fit(settings.with(LearningSettings.RELEARN_GRAPH_EVERY, 1), plain, true))
        .hasMessageContaining("GEMS_MEMORY");
  }

  @Test
  void holdsResultsToTheLimitUnlessItIsZero() {
    Settings settings = sizes(1492, 7, 30, 5000);

    assertThatThrownBy(() -> laptop(746, 4 * GB, 2, 1 << 20).fit(settings, signals(100_000), true))
        .hasMessageContaining("spark.driver.maxResultSize");
    assertThatThrownBy(() -> laptop(65_536, 4 * GB, 2, 1 << 20).checkSurvey(30))
        .hasMessageContaining("spark.driver.maxResultSize");
    assertThat(laptop(746, 4 * GB, 2, 0).fit(settings, signals(100_000), true)).isEqualTo(5000);
  }

  private static Settings local(int size, int partitions) {
    return sizes(2 * size, size / 32, 30, partitions)
        .with(LearningSettings.LOCAL, true)
        .with(LearningSettings.BASIS, "learned")
        .with(LearningSettings.RANK, 4);
  }

  @Test
  void fitsAMillionNodesOfLocalAtomsInTwelveGigabytesButNotInFour() {
    Settings settings = local(1_000_000, 16);
    Workload load = new Workload(128, false, 6e6);

    assertThatThrownBy(() -> laptop(1_000_000, 4 * GB, 2, 0).fit(settings, load, true))
        .hasMessageContainingAll("4.0 GB", "--atoms 2000000", "--sparsity 31250");
    assertThat(laptop(1_000_000, 12 * GB, 2, 0).fit(settings, load, false)).isEqualTo(16);
  }

  @Test
  void refusesLocalAtomsWhoseNumberCannotFit() {
    Settings usual = local(65_536, 8);
    MemoryPlan plan = laptop(65_536, 2 * GB, 2, 0);
    assertThat(plan.fit(usual, signals(128), true)).isEqualTo(8);

    assertThatThrownBy(
            () -> plan.fit(usual.with(LearningSettings.ATOMS, 2_000_000), signals(128), true))
        .hasMessageContaining("--atoms 2000000");
  }

  /** Holds the estimate to what the loop really sends: whole H, nominated rows, and local sums. */
  @Test
  void boundsTheResultsOfRealRuns() throws TimeoutException {
    JavaSparkContext context = TestSpark.context();
    for (int size : new int[] {60, 1700, 500}) {
      Synthetic set = Synthetic.of(size, 1);
      Settings settings =
          sizes(Math.min(2 * size, 1300), 3, 4, 5)
              .with(LearningSettings.ITERATIONS, 1)
              .with(LearningSettings.BASIS, size == 500 ? "learned" : "haar")
              .with(LearningSettings.LOCAL, size == 500)
              .with(LearningSettings.HOLDOUT, 0.0)
              .with(TaskSettings.CALIBRATE, false);
      LargestResult listener = new LargestResult();
      context.sc().addSparkListener(listener);
      SparkTraining.train(
          context.parallelize(List.of(0, 1), 2).map(half -> set.signals(650 * half, 650)),
          Training.Inputs.of(set.nodes(), null),
          settings,
          lines::add);
      context.sc().listenerBus().waitUntilEmpty();
      context.sc().removeSparkListener(listener);

      assertThat(
              new MemoryEstimate(settings, size, signals(1300), 5, Resources.of(context)).result())
          .isBetween((double) listener.largest, 5.0 * listener.largest);
    }
    assertThat(lines).filteredOn(line -> line.startsWith("memory plan")).hasSize(3);
  }

  private static final class LargestResult extends SparkListener {
    private long job;
    private long largest;

    @Override
    public void onJobStart(SparkListenerJobStart event) {
      job = 0;
    }

    @Override
    public void onTaskEnd(SparkListenerTaskEnd event) {
      job += event.taskMetrics().resultSize();
      largest = Math.max(largest, job);
    }
  }

  @Test
  void readsTheResourcesOfTheContext() {
    long heap = Runtime.getRuntime().maxMemory();

    assertThat(Resources.of(TestSpark.context()))
        .extracting(
            Resources::local, Resources::executorHeap, Resources::executors, Resources::tasks)
        .containsExactly(true, heap, 1, 2);
  }
}
