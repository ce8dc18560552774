package gems.time;

import static org.assertj.core.api.Assertions.assertThat;

import gems.data.Block;
import gems.data.LocalPartitions;
import gems.data.Log;
import gems.data.Scope;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StretchesTest {
  private static final int OVERLAP = 6;

  /** Each column gets the value that lies as far back as a stretch can see, and its own time. */
  private static float[][] lookBack(Series series) {
    float[][] found = new float[2][series.length()];
    for (int t = OVERLAP; t < series.length(); t++) {
      found[0][t] = series.values()[0][t - OVERLAP];
      found[1][t] = series.times()[t];
    }
    return found;
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3, 40, 200})
  void everyRowSeesItsNeighboursInTimeAndComesBackToItsPlace(int partitions) {
    List<Long> times =
        new ArrayList<>(
            LongStream.range(0, 200)
                .filter(t -> t % 11 != 3 && (t < 70 || t > 120))
                .boxed()
                .toList());
    Collections.shuffle(times, new Random(1));
    int count = times.size();
    float[] values = new float[count];
    float[] expected = new float[2 * count];
    for (int row = 0; row < count; row++) {
      values[row] = times.get(row);
      expected[2 * row] =
          times.contains(times.get(row) - OVERLAP) ? values[row] - OVERLAP : Float.NaN;
      expected[2 * row + 1] = values[row];
    }
    List<Block> blocks =
        IntStream.range(0, partitions)
            .mapToObj(part -> Block.of(1, values).filter(id -> id * partitions / count == part))
            .toList();
    Timeline timeline =
        Objects.requireNonNull(Timeline.of(times.stream().mapToLong(t -> t).toArray(), Log.SILENT));
    try (Scope scope = new Scope()) {
      List<Block> found =
          new Stretches(timeline, 16, OVERLAP)
              .map(LocalPartitions.of(blocks), 2, StretchesTest::lookBack, scope)
              .collect();
      assertThat(found.stream().map(Block::count))
          .isEqualTo(blocks.stream().map(Block::count).toList());
      assertThat(Block.join(2, found).values()).containsExactly(expected);
    }
  }
}
