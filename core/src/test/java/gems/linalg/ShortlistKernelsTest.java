package gems.linalg;

import static gems.linalg.Kernels.ORIGIN;
import static gems.linalg.Kernels.TILE;
import static gems.linalg.ShortlistKernels.BUCKETS;
import static gems.linalg.ShortlistKernels.BUNDLE;
import static gems.linalg.ShortlistKernels.CHUNK;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** One contract for both kinds. Whole arrays are compared, so a stray write fails too. */
class ShortlistKernelsTest {
  private final Random random = new Random(1);

  static List<ShortlistKernels> both() {
    assertThat(Kernels.best().shortlists()).isInstanceOf(VectorShortlistKernels.class);
    return List.of(Kernels.best().shortlists(), Kernels.plain().shortlists());
  }

  private float[] noise(int length) {
    float[] values = new float[length];
    for (int i = 0; i < length; i++) {
      values[i] = (float) random.nextGaussian();
    }
    return values;
  }

  @ParameterizedTest
  @MethodSource("both")
  void chunksOfARowLeaveTheCorrelationsAndEnterTheWeights(ShortlistKernels kernels) {
    int[] atoms = {80, 37, 3, 11};
    for (int count = 1; count <= BUNDLE; count++) {
      for (int distance : new int[] {0, 100}) {
        float[][] rows = new float[count][];
        Arrays.setAll(rows, row -> noise(1 + atoms.length * CHUNK));
        float[] multiples = noise(2 * BUNDLE);
        float[] survey = noise(ORIGIN + 200);
        float[] expected = survey.clone();
        for (int row = 0; row < count; row++) {
          for (int place = CHUNK; place < 4 * CHUNK; place++) {
            int at = ORIGIN + atoms[place / CHUNK] + place % CHUNK;
            float product = rows[row][1 + place];
            expected[at] -= multiples[row] * product;
            expected[at + 100] += distance == 0 ? 0 : multiples[BUNDLE + row] * product * product;
          }
        }
        kernels.subtract(rows, count, multiples, atoms, 1, 4, survey, distance);
        assertThat(survey).containsExactly(expected, within(1e-4f));
      }
    }
  }

  @ParameterizedTest
  @MethodSource("both")
  void eachBucketKeepsItsBestAtomOfTheRun(ShortlistKernels kernels) {
    for (int[] run : new int[][] {{5, 5}, {7, 8}, {13, 200}, {251, 997}}) {
      float[] survey = noise(ORIGIN + 2048);
      double[] scores = new double[1024];
      for (int atom = run[0]; atom < run[1]; atom++) {
        scores[atom] = Math.pow(survey[ORIGIN + atom], 2) * survey[ORIGIN + 1024 + atom];
      }
      int[] buckets = new int[BUCKETS + 1];
      int top = kernels.fold(survey, 1024, run[0], run[1], 3, buckets);
      assertThat(top).isEqualTo(IntStream.of(buckets).max().orElseThrow());
      for (int bucket = 0; bucket < BUCKETS; bucket++) {
        int best =
            IntStream.iterate(bucket, atom -> atom < 1024, atom -> atom + BUCKETS)
                .boxed()
                .max(Comparator.comparingDouble(atom -> scores[atom]))
                .orElseThrow();
        assertThat((double) Float.intBitsToFloat(buckets[bucket]))
            .isCloseTo(Math.max(0, scores[best]), within(1e-4));
        assertThat(buckets[bucket] & 3).isEqualTo(scores[best] > 0 ? best / BUCKETS : 0);
        scores[best] = 0;
      }
      assertThat((double) Float.intBitsToFloat(buckets[BUCKETS]))
          .isCloseTo(Arrays.stream(scores).max().orElseThrow(), within(1e-4));
    }
  }

  @ParameterizedTest
  @MethodSource("both")
  void atomsAreFoundInTheGivenRunsAlone(ShortlistKernels kernels) {
    int[] runs = {0, 4, 900, 4, 9, 100, 20, 20, 7, 30, 41, -29, 50, 60, 500};
    int[] places = random.ints(TILE).toArray();
    kernels.locate(IntStream.range(-1, TILE - 1).toArray(), runs, 1, 4, places);
    assertThat(places)
        .containsExactly(
            IntStream.range(-1, TILE - 1)
                .map(a -> a >= 4 && a < 9 ? a + 100 : a >= 30 && a < 41 ? a - 29 : 0)
                .toArray());
  }

  @ParameterizedTest
  @MethodSource("both")
  void aDirectionIsAWeightedSumAndShortensTheLengths(ShortlistKernels kernels) {
    for (int[] steps : new int[][] {{0, 0}, {0, 1}, {0, 4}, {2, 7}}) {
      float[][] weights = new float[steps[1]][];
      Arrays.setAll(weights, step -> noise(step + 1));
      float[] state = noise(ORIGIN + (4 + steps[1]) * TILE);
      float[] expected = state.clone();
      for (int step = steps[0]; step < steps[1]; step++) {
        for (int lane = 0; lane < TILE; lane++) {
          float sum = 0;
          for (int i = 0; i <= step; i++) {
            sum += weights[step][i] * expected[ORIGIN + (2 + i) * TILE + lane];
          }
          expected[ORIGIN + (2 + step) * TILE + lane] = sum;
          expected[ORIGIN + TILE + lane] -= sum * sum;
        }
      }
      kernels.addDirections(weights, steps[0], steps[1], state);
      assertThat(state).containsExactly(expected, within(5e-3f));
    }
  }

  @ParameterizedTest
  @MethodSource("both")
  void theBestAtomCountsItsLengthOnlyIfAsked(ShortlistKernels kernels) {
    float[] state = noise(ORIGIN + 3 * TILE);
    for (int i = 0; i < TILE; i++) {
      state[ORIGIN + TILE + i] = i == 41 ? 1e-6f : i == 9 ? Float.POSITIVE_INFINITY : 0.5f;
    }
    state[ORIGIN + 9] = 50;
    state[ORIGIN + 23] = -20;
    float[] expected = state.clone();
    for (int i = 0; i < TILE; i++) {
      expected[ORIGIN + i] -= 0.3f * state[ORIGIN + 2 * TILE + i];
    }
    assertThat(kernels.project(state, ORIGIN + 2 * TILE, 0.3f, true)).isEqualTo(41);
    assertThat(kernels.project(state, ORIGIN, 0, false)).isEqualTo(23);
    assertThat(state).containsExactly(expected, within(1e-5f));
  }
}
