package gems.bench;

import gems.linalg.Kernels;
import gems.linalg.Screen;
import gems.linalg.Workspace;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/**
 * What memory allows a pursuit of T = 25 over K = 8192 atoms, in microseconds a signal: the bare
 * reads that it cannot do without, and its steps in floats and on a screen.
 */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Fork(1)
@Warmup(iterations = 3, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 4, time = 400, timeUnit = TimeUnit.MILLISECONDS)
public class MemoryBenchmark {
  private static final VectorSpecies<Float> FLOATS = FloatVector.SPECIES_PREFERRED;
  private static final int ATOMS = 8192;
  private static final int STEPS = 24;
  private static final int PACKED = ATOMS / 2;
  private static final int STRIDE = ATOMS + Kernels.TILE;

  private final SplittableRandom random = new SplittableRandom(1);
  private final float[] gram = new float[Kernels.ORIGIN + ATOMS * ATOMS];
  private final float[] state = new Workspace().floats(Kernels.ORIGIN + (STEPS + 2) * STRIDE);
  private final float[] ones = new float[ATOMS];
  private final float[] weights = new float[STEPS];
  private final Screen screen = Screen.of(ATOMS, STEPS);

  /** Makes the atoms of unit length. */
  public MemoryBenchmark() {
    Arrays.fill(ones, 1);
  }

  private int anyRow(int length) {
    return Kernels.ORIGIN + random.nextInt(ATOMS) * length;
  }

  /** Only copies each step's packed Gram row from main memory. */
  @Benchmark
  public void readGramRows() {
    for (int step = 0; step < STEPS; step++) {
      System.arraycopy(gram, anyRow(PACKED), state, Kernels.ORIGIN, PACKED);
    }
  }

  /** Only reads each step's packed directions, correlations and lengths from the cache. */
  @Benchmark
  public float readState() {
    float sum = 0;
    for (int step = 0; step < STEPS; step++) {
      sum += read(2 * ATOMS + (step + 1) * PACKED);
    }
    return sum;
  }

  private float read(int length) {
    FloatVector a = FloatVector.zero(FLOATS);
    FloatVector b = a;
    FloatVector c = a;
    FloatVector d = a;
    int lanes = FLOATS.length();
    for (int i = Kernels.ORIGIN; i < length; i += 4 * lanes) {
      a = a.add(FloatVector.fromArray(FLOATS, state, i));
      b = b.add(FloatVector.fromArray(FLOATS, state, i + lanes));
      c = c.add(FloatVector.fromArray(FLOATS, state, i + 2 * lanes));
      d = d.add(FloatVector.fromArray(FLOATS, state, i + 3 * lanes));
    }
    return a.add(b).add(c).add(d).reduceLanes(VectorOperators.ADD);
  }

  /** All steps on a screen. */
  @Benchmark
  public void screenedSteps() {
    screen.begin(ones, 0, ones);
    for (int step = 0; step < STEPS; step++) {
      screen.advance(gram, anyRow(PACKED), weights, step, 0, 1, 0, 0);
    }
  }

  /** All steps in floats. */
  @Benchmark
  public int floatSteps() {
    Kernels kernels = Kernels.best();
    System.arraycopy(ones, 0, state, Kernels.ORIGIN, ATOMS);
    System.arraycopy(ones, 0, state, Kernels.ORIGIN + STRIDE, ATOMS);
    int picks = 0;
    for (int step = 0; step < STEPS; step++) {
      int at = Kernels.ORIGIN + (2 + step) * STRIDE;
      System.arraycopy(gram, anyRow(ATOMS), state, at, ATOMS);
      kernels.addDirection(state, at, weights, step, state, STRIDE, ATOMS);
      picks += kernels.project(at, 0, 1, state, STRIDE, ATOMS);
    }
    return picks;
  }
}
