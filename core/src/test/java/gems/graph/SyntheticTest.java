package gems.graph;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import gems.data.Seeds;
import gems.data.Signals;
import gems.linalg.Cholesky;
import gems.linalg.SparseVector;
import gems.settings.Settings;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class SyntheticTest {
  private static final int SIZE = 150;

  /** The largest distance of a signal from the paper's recipe, solved with a dense factor. */
  private static double worstError(Settings settings) {
    Synthetic set = Synthetic.of(SIZE, 3, settings);
    double[] system = TestGraphs.laplacian(set.graph().withTrace(SIZE));
    Arrays.setAll(system, i -> 50 * system[i] + (i / SIZE == i % SIZE ? 1 : 0));
    Cholesky filter = Cholesky.of(system, SIZE);
    double[] places = set.nodes().coordinates();
    double worst = 0;
    for (int row = 0; row < 10; row++) {
      SplittableRandom random = Seeds.random(3, "signal", row);
      int centre = random.nextInt(SIZE);
      double[][] noise = new double[2][SIZE];
      for (int i = 0; i < 2 * SIZE; i++) {
        noise[i % 2][i / 2] = random.nextGaussian();
      }
      double[] expected = filter.solve(noise[0]);
      double[] second = filter.solve(noise[1]);
      for (int i = 0; i < SIZE; i++) {
        double east = places[2 * i] - places[2 * centre];
        if (Math.hypot(east, places[2 * i + 1] - places[2 * centre + 1]) <= 0.25) {
          expected[i] = second[i];
        }
      }
      double length = SparseVector.dense(expected).norm();
      double[] gap = set.signals(row, 1).values();
      Arrays.setAll(gap, i -> gap[i] - expected[i] / length);
      worst = Math.max(worst, SparseVector.dense(gap).norm());
    }
    return worst;
  }

  @Test
  void followsThePaperOnItsKernel() {
    assertThat(worstError(Settings.NONE)).isLessThan(1e-5);
  }

  @Test
  void followsThePaperOnTheSparseGraph() {
    assertThat(worstError(Settings.NONE.with(Synthetic.GRAPH, "sparse"))).isLessThan(2e-3);
  }

  @Test
  void givesTheSameUnitSignalInAnyRange() {
    for (String graph : Synthetic.GRAPH.choices()) {
      for (int size : new int[] {2, 37}) {
        Synthetic set = Synthetic.of(size, 1, Settings.NONE.with(Synthetic.GRAPH, graph));
        Signals part = set.signals(120, 19);

        assertThat(part.values()).isEqualTo(set.signals(0, 200).slice(120, 139).values());
        assertThat(SparseVector.dense(part.row(5)).norm()).isCloseTo(1, within(1e-6));
      }
    }
  }
}
