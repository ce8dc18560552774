package gems.tasks;

import static org.assertj.core.api.Assertions.assertThat;

import gems.basis.LocalFixture;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The signals have a mean square of 1, which is the squared error of guessing their mean. */
class GrowingEstimatesTest {
  private static final LocalFixture LARGE = LocalFixture.of(1301, 80);
  private static final SparseEstimates ESTIMATES = SparseEstimates.of(LARGE.model());
  private static final float[] CLEAN = LARGE.firstUnseen(16);

  private static double error(float[] estimate, IntPredicate counted) {
    return Math.sqrt(
        IntStream.range(0, CLEAN.length)
            .filter(counted)
            .mapToDouble(i -> Math.pow(estimate[i] - CLEAN[i], 2))
            .average()
            .orElseThrow());
  }

  @Test
  void fillsHalfTheCellsFarBetterThanTheMean() {
    assertThat(ESTIMATES).isInstanceOf(GrowingEstimates.class);
    SplittableRandom random = new SplittableRandom(1);
    float[] gappy = CLEAN.clone();
    for (int i = 0; i < gappy.length; i++) {
      gappy[i] = random.nextBoolean() ? Float.NaN : gappy[i];
    }
    assertThat(error(ESTIMATES.estimate(gappy, 0).bold(), i -> Float.isNaN(gappy[i])))
        .isLessThan(0.5);
  }

  @Test
  void takesAwayMostOfStrongNoise() {
    float[] noisy = RepairTrials.withNoise(CLEAN, 1, new SplittableRandom(1));
    assertThat(error(ESTIMATES.estimate(noisy, 1).cautious(), i -> true)).isLessThan(0.55);
  }
}
