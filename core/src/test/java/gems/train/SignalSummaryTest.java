package gems.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import gems.data.LocalPartitions;
import gems.data.Signals;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

class SignalSummaryTest {
  private static double scale(double level, double swing) {
    double[] values = new double[3 * 1000];
    Arrays.setAll(values, cell -> level + (cell / 3 % 2 == 0 ? swing : -swing));
    return SignalSummary.of(LocalPartitions.split(new Signals(3, values), 7), 3)
        .scaling(true)
        .scale();
  }

  @Test
  void theRoundingOfTheMeanIsNoSpreadButASmallSwingIs() {
    assertThat(scale(0.1, 0)).isEqualTo(1);
    assertThat(scale(1e6, 1e-3)).isCloseTo(1e-3, withinPercentage(0.01));
    assertThat(scale(0, 1e-30)).isCloseTo(1e-30, withinPercentage(0.01));
  }
}
