package gems.spark;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.mapping;
import static java.util.stream.Collectors.toList;
import static org.assertj.core.api.Assertions.assertThat;

import gems.data.LocalPartitions;
import gems.data.Partitions;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FoldGroupsTest {
  private static final Partitions.Join<String, String, String> BRACKET =
      (first, second) -> "(" + first + " " + second + ")";

  private static List<String> names(int count) {
    return IntStream.range(0, count).mapToObj(Integer::toString).toList();
  }

  @Test
  void anyNumberOfCoresMergesInTheSameOrder() {
    for (int count = 1; count <= 140; count++) {
      String expected = LocalPartitions.of(names(count)).reduce(BRACKET);
      for (int cores = 1; cores <= 40; cores++) {
        FoldGroups subtrees = FoldGroups.of(count, cores);
        Iterator<String> values = names(count).iterator();
        List<String> merged =
            IntStream.range(0, subtrees.bounds().length - 1)
                .mapToObj(run -> Partitions.fold(values, subtrees.size(run), BRACKET))
                .toList();
        assertThat(Partitions.fold(merged.iterator(), merged.size(), BRACKET)).isEqualTo(expected);
        // An uneven tree may need its single partitions to keep the cores equally busy.
        int most = Integer.bitCount(count) == 1 ? 8 * cores : count;
        assertThat(merged.size()).isBetween(Math.min(count, cores) / 2, most);
        FoldGroups above = subtrees.above();
        if (above != null) {
          Map<Integer, List<String>> received =
              IntStream.range(0, merged.size())
                  .boxed()
                  .collect(groupingBy(above::runOf, TreeMap::new, mapping(merged::get, toList())));
          assertThat(received.values()).allMatch(run -> run.size() <= Partitions.FAN_IN);
          Iterator<String> sums =
              received.values().stream()
                  .map(run -> Partitions.fold(run.iterator(), run.size(), BRACKET))
                  .iterator();
          assertThat(Partitions.fold(sums, above.runs(), BRACKET)).isEqualTo(expected);
        }
      }
    }
    assertThat(FoldGroups.of(12, 2).bounds()).containsExactly(0, 6, 12);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 7, 12, 37})
  void sparkMergesCachedPartitionsInTheOrderOfLocalOnes(int count) {
    try (Partitions<String> cached =
        new SparkPartitions<>(TestSpark.context().parallelize(names(count), count)).cache()) {
      assertThat(cached.collect()).isEqualTo(names(count));
      assertThat(cached.reduce(BRACKET))
          .isEqualTo(LocalPartitions.of(names(count)).reduce(BRACKET));
    }
  }
}
