package gems.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** One contract for both kernels. CoderTest covers those that only a pursuit calls. */
class KernelsTest {
  private static final int[] PRIMES = {0, 1, 2, 13, 17, 31, 67, 131};

  private final Random random = new Random(1);

  static List<Kernels> both() {
    return List.of(Kernels.best(), Kernels.plain());
  }

  private float[] noise(int length) {
    float[] values = new float[length];
    for (int i = 0; i < length; i++) {
      values[i] = (float) random.nextGaussian();
    }
    return values;
  }

  @Test
  void theTestsRunBothKinds() {
    assertThat(Kernels.best()).isInstanceOf(VectorKernels.class);
    assertThat(Kernels.best().name()).matches("Vector API, (128|256|512) bits");
    assertThat(Kernels.plain()).isInstanceOf(PlainKernels.class);
  }

  @ParameterizedTest
  @MethodSource("both")
  void axpyAndDotTouchExactlyTheirRange(Kernels kernels) {
    for (int length : PRIMES) {
      float[] x = noise(length + 7);
      float[] y = noise(length + 11);
      float[] expected = y.clone();
      double dot = 0;
      for (int i = 0; i < length; i++) {
        dot += (double) x[3 + i] * y[5 + i];
        expected[5 + i] += 0.7f * x[3 + i];
      }
      assertThat((double) kernels.dot(x, 3, y, 5, length)).isCloseTo(dot, within(1e-4));
      kernels.axpy(0.7f, x, 3, y, 5, length);
      assertThat(y).containsExactly(expected, within(1e-6f));
    }
  }

  @ParameterizedTest
  @MethodSource("both")
  void addToEachTouchesExactlyItsRuns(Kernels kernels) {
    float[] factors = noise(5);
    float[] x = noise(48);
    float[] y = noise(211);
    int[] starts = {101, 3, 52, 160};
    float[] expected = y.clone();
    for (int run = 0; run < 3; run++) {
      for (int i = 0; i < x.length; i++) {
        expected[starts[run] + i] += factors[1 + run] * x[i];
      }
    }
    kernels.addToEach(factors, 1, x, y, starts, 3, x.length);
    assertThat(y).containsExactly(expected, within(1e-6f));
  }

  @ParameterizedTest
  @MethodSource("both")
  void foldKeepsEachBucketsLargestMagnitudeAndSkipsGaps(Kernels kernels) {
    for (int length : PRIMES) {
      float[] values = noise(length + 7);
      values[3 + length / 2] = Float.NaN;
      float[] expected = new float[Kernels.TILE];
      for (int i = 0; i < length; i++) {
        if (i != length / 2) {
          expected[i % Kernels.TILE] =
              Math.max(expected[i % Kernels.TILE], Math.abs(values[3 + i]));
        }
      }
      float[] maxima = new float[Kernels.TILE];
      kernels.foldLargest(values, 3, length, maxima);
      assertThat(maxima).isEqualTo(expected);
    }
  }

  @ParameterizedTest
  @MethodSource("both")
  void aWeightedSumHasTheSameBitsAtAnyLength(Kernels kernels) {
    float[] weights = noise(3);
    float[][] rows = {noise(192), noise(192), noise(192)};
    float[] whole = noise(192);
    kernels.combine(weights, rows, 2, whole, 0, 192);
    for (int length : PRIMES) {
      float[] out = noise(length + 9);
      float[] expected = out.clone();
      System.arraycopy(whole, 0, expected, 5, length);
      kernels.combine(weights, rows, 2, out, 5, length);
      assertThat(out).isEqualTo(expected);
      assertThat(whole[length])
          .isCloseTo(weights[0] * rows[0][length] + weights[1] * rows[1][length], within(1e-5f));
    }
  }

  @ParameterizedTest
  @CsvSource({"1, 1", "131, 7", "257, 19", "61, 32"})
  void panelsInterleaveVectorsAndGiveThemBack(int height, int width) {
    int across = height + 3;
    float[] vectors = noise(5 + width * across);
    float[] panel = new float[Kernels.ORIGIN + height * Kernels.WIDTH];
    float[] back = new float[vectors.length];
    Panels.pack(vectors, 5, across, height, width, panel);
    Panels.unpack(panel, height, width, back, 5, across);

    float[] expectedPanel = new float[panel.length];
    float[] expectedBack = new float[back.length];
    for (int vector = 0; vector < width; vector++) {
      for (int i = 0; i < height; i++) {
        expectedPanel[Kernels.ORIGIN + i * Kernels.WIDTH + vector] =
            vectors[5 + vector * across + i];
        expectedBack[5 + vector * across + i] = vectors[5 + vector * across + i];
      }
    }
    assertThat(panel).isEqualTo(expectedPanel);
    assertThat(back).isEqualTo(expectedBack);
  }

  @ParameterizedTest
  @MethodSource("both")
  void countsOnlyKeysInRangeAndStrictlyAboveTheBar(Kernels kernels) {
    int[] keys = random.ints(140, 0, 9).map(key -> key << 27).toArray();
    for (int length : PRIMES) {
      assertThat((long) kernels.countAbove(keys, length, 4 << 27))
          .isEqualTo(Arrays.stream(keys, 0, length).filter(key -> key > 4 << 27).count());
    }
  }

  @ParameterizedTest
  @MethodSource("both")
  void taggedLeadersAddUpOnlyWhereTheirTagsAgree(Kernels kernels) {
    int length = 3 * Kernels.WIDTH;
    float[][] panels = new float[4][];
    float[][] leaders = new float[2][5 + length];
    for (int i = 0; i < 4; i++) {
      panels[i] = noise(Kernels.ORIGIN + length);
      kernels.keepLarger(panels[i], 3, 7, 1 + i % 2 * 5, leaders[i / 2], 5);
    }
    kernels.pool(leaders[1], 5, length, 7, leaders[0], 5);
    for (int i = 0; i < length; i++) {
      int at = Kernels.ORIGIN + i;
      int own = Math.abs(panels[1][at]) > Math.abs(panels[0][at]) ? 1 : 0;
      int other = Math.abs(panels[3][at]) > Math.abs(panels[2][at]) ? 3 : 2;
      int larger = Math.abs(panels[other][at]) > Math.abs(panels[own][at]) ? other : own;
      float expected = other - own == 2 ? panels[own][at] + panels[other][at] : panels[larger][at];
      assertThat(leaders[0][5 + i]).isCloseTo(expected, within(1e-5f));
      assertThat(Float.floatToRawIntBits(leaders[0][5 + i]) & 7).isEqualTo(1 + larger % 2 * 5);
    }
  }

  @ParameterizedTest
  @CsvSource({"1, 1, 1", "3, 5, 0", "7, 37, 13", "13, 67, 263", "131, 127, 263"})
  void productsMatchTheDefinition(int rows, int columns, int depth) {
    float[] a = noise(3 + rows * depth);
    float[] b = noise(5 + columns * depth);
    for (boolean transposed : new boolean[] {false, true}) {
      float[] expected = new float[rows * columns];
      for (int cell = 0; cell < expected.length; cell++) {
        int column = cell % columns;
        double sum = 0;
        for (int k = 0; k < depth; k++) {
          sum +=
              (double) a[3 + cell / columns * depth + k]
                  * b[5 + (transposed ? column * depth + k : k * columns + column)];
        }
        expected[cell] = (float) sum;
      }
      for (Kernels kernels : both()) {
        float[] c = noise(expected.length);
        new MatrixProduct(a, 3, b, 5, transposed, rows, columns, depth).into(c, kernels);
        assertThat(c).containsExactly(expected, within(1e-3f));
      }
      // The largest case goes to the native library, where there is one.
      float[] c = noise(expected.length);
      Dense.product(a, 3, b, 5, transposed, c, rows, columns, depth);
      assertThat(c).containsExactly(expected, within(1e-3f));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "-Xshare:auto, without --add-modules",
    "--add-modules=jdk.incubator.vector -XX:-UseFMA, no fused multiply-add",
    "--add-modules=jdk.incubator.vector -XX:TieredStopAtLevel=1, compiler is off"
  })
  void anotherJvmFallsBackAndSaysWhy(String flags, String reason) throws Exception {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of(flags.split(" ")));
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), Probe.class.getName()));
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertThat(process.waitFor()).isZero();
    assertThat(output).contains("plain Java, because", reason, "dot 25.0");
  }

  /** Runs in the other JVM. */
  static final class Probe {
    public static void main(String[] arguments) {
      float[] x = {3, 4};
      System.out.println(Kernels.best().name() + ", dot " + Dense.dot(x, 0, x, 0, 2));
    }
  }
}
