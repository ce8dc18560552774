package gems.spacetime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import gems.spacetime.SpaceTimeModel.Estimate;
import gems.time.Series;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class AnaloguesTest {
  private static final int SIZE = 10;
  private static final int SLOTS = 24;
  private static final int DAYS = 12;
  private static final int HOLIDAY = 5;
  private static final float MISS = 4;

  /** On the holiday, even nodes have 1.3 times their day 2, and odd nodes half their day 7. */
  private static float[][] truth() {
    Random random = new Random(1);
    double[][] habits = new double[2][];
    Arrays.setAll(habits, kind -> random.doubles(DAYS * SLOTS, 10, 50).toArray());
    float[][] values = new float[SIZE][DAYS * SLOTS];
    for (int node = 0; node < SIZE; node++) {
      float[] own = values[node];
      for (int t = 0; t < own.length; t++) {
        own[t] = (float) ((1 + node) * habits[node % 2][t] + random.nextGaussian());
      }
      for (int slot = 0; slot < SLOTS; slot++) {
        own[HOLIDAY * SLOTS + slot] =
            node % 2 == 0 ? 1.3f * own[2 * SLOTS + slot] : own[7 * SLOTS + slot] / 2;
      }
    }
    return values;
  }

  /** The fills of node 0's holiday, which were all too high by {@link #MISS}, less the truth. */
  private static double[] misses(float standardError, int... lostAt) {
    float[][] truth = truth();
    float[][] given = Series.copy(truth);
    Estimate estimate = new Estimate(Series.copy(truth), new float[SIZE][DAYS * SLOTS]);
    for (int node : lostAt) {
      for (int t = HOLIDAY * SLOTS; t < (HOLIDAY + 1) * SLOTS; t++) {
        given[node][t] = Float.NaN;
        estimate.values()[node][t] += MISS;
        estimate.errors()[node][t] = standardError;
      }
    }
    float[] zeros = new float[SIZE];
    Analogues.blend(
        new Series(given, LongStream.range(0, DAYS * SLOTS).toArray()),
        estimate,
        new Cycles(SLOTS, SLOTS, zeros, zeros, new float[SIZE * SLOTS]),
        zeros,
        new int[SIZE * Kinship.NEAREST]);
    assertThat(Arrays.copyOf(estimate.values()[0], HOLIDAY * SLOTS))
        .isEqualTo(Arrays.copyOf(truth[0], HOLIDAY * SLOTS));
    double[] misses = new double[SLOTS];
    Arrays.setAll(
        misses, i -> estimate.values()[0][HOLIDAY * SLOTS + i] - truth[0][HOLIDAY * SLOTS + i]);
    return misses;
  }

  @Test
  void aLostDayMovesHalfWayToWhatNodesLikeItShow() {
    assertThat(Arrays.stream(misses(3 * MISS, 0)).map(miss -> Math.abs(miss - MISS / 2)))
        .allMatch(distance -> distance < MISS / 5);
  }

  @Test
  void fillsThatAreFarSurerStay() {
    assertThat(misses(MISS / 2, 0)).containsOnly(new double[] {MISS}, within(1e-3));
  }

  @Test
  void aDayThatNoNodeSawStays() {
    assertThat(misses(3 * MISS, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9))
        .containsOnly(new double[] {MISS}, within(1e-3));
  }
}
