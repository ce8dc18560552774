package gems.linalg;

import static gems.linalg.Kernels.ORIGIN;
import static gems.linalg.Kernels.WIDTH;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** One contract for both kinds. Whole arrays are compared, so a stray write fails too. */
class PanelKernelsTest {
  private final Random random = new Random(1);

  static List<PanelKernels> both() {
    assertThat(PanelKernels.best()).isInstanceOf(VectorPanelKernels.class);
    return List.of(PanelKernels.best(), Kernels.plain().panels());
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
  void rotateSetsAProductOrAddsItsTranspose(PanelKernels kernels) {
    for (int width : new int[] {1, 2, 5, 13}) {
      for (boolean back : new boolean[] {false, true}) {
        float[] matrix = noise(3 + width * width);
        float[] panel = noise(ORIGIN + 2 * width * WIDTH);
        int[] ins = IntStream.range(0, width).map(i -> ORIGIN + 2 * i * WIDTH).toArray();
        int[] outs = IntStream.of(ins).map(line -> line + WIDTH).toArray();
        float[] expected = panel.clone();
        for (int cell = 0; cell < width * WIDTH; cell++) {
          int out = cell / WIDTH;
          float sum = back ? panel[outs[out] + cell % WIDTH] : 0;
          for (int in = 0; in < width; in++) {
            sum +=
                matrix[3 + (back ? in * width + out : out * width + in)]
                    * panel[ins[in] + cell % WIDTH];
          }
          expected[outs[out] + cell % WIDTH] = sum;
        }
        kernels.rotate(matrix, 3, back, ins, outs, panel);
        assertThat(panel).containsExactly(expected, within(1e-5f));
      }
    }
  }

  @ParameterizedTest
  @MethodSource("both")
  void sumAddsTheChosenLines(PanelKernels kernels) {
    float[] weights = noise(4);
    float[] lines = noise(300);
    float[] out = noise(40);
    float[] expected = out.clone();
    for (int lane = 0; lane < WIDTH; lane++) {
      expected[5 + lane] = weights[1] * lines[7 + 6 * 37 + lane] + weights[2] * lines[7 + lane];
    }
    kernels.sum(weights, new int[] {2, 6, 0, 1}, 1, 3, lines, 7, 37, out, 5);
    assertThat(out).containsExactly(expected, within(1e-5f));
  }
}
