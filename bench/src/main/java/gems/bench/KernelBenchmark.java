package gems.bench;

import static gems.linalg.Kernels.ORIGIN;
import static gems.linalg.Kernels.TILE;
import static gems.linalg.Kernels.WIDTH;

import gems.linalg.Kernels;
import gems.linalg.SparseColumns;
import gems.linalg.SparseVector;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** The kernels on data in the cache. An operation is one multiply-add, or one number scanned. */
@State(Scope.Thread)
@BenchmarkMode(Mode.Throughput)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Fork(1)
@Warmup(iterations = 3, time = 300, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 4, time = 200, timeUnit = TimeUnit.MILLISECONDS)
public class KernelBenchmark {
  private static final int NODES = 746;
  private static final int ATOMS = 1536;
  private static final int ENTRIES = 30;
  private static final int STEP = 8;
  private static final int DEPTH = 128;

  /** Which kernels run. */
  @Param({"best", "plain"})
  public String kind = "best";

  private final Random random = new Random(1);
  private final SparseColumns atoms =
      SparseColumns.of(
          NODES,
          Stream.generate(
                  () -> SparseVector.dense(random.doubles(NODES).toArray()).largest(ENTRIES))
              .limit(TILE)
              .toList());
  private final float[] row = noise(ATOMS);
  private final float[] weights = new float[STEP + 1];
  private final float[] state = noise(ORIGIN + (STEP + 3) * (ATOMS + TILE));
  private final float[] panel = noise(ORIGIN + NODES * WIDTH);
  private final float[] out = new float[ORIGIN + TILE * WIDTH];
  private final float[] maxima = new float[4 * TILE];
  private Kernels kernels = Kernels.best();

  /** Picks the kernels. */
  @Setup
  public void choose() {
    kernels = kind.equals("plain") ? Kernels.plain() : Kernels.best();
  }

  private float[] noise(int length) {
    float[] values = new float[length];
    for (int i = 0; i < length; i++) {
      values[i] = random.nextFloat();
    }
    return values;
  }

  /** Correlating interleaved signals with sparse atoms. */
  @Benchmark
  @OperationsPerInvocation(TILE * ENTRIES * WIDTH)
  public void correlate() {
    kernels.sparseTimesPanel(atoms, 0, TILE, panel, out);
  }

  /** The ninth direction of a pursuit. */
  @Benchmark
  @OperationsPerInvocation((STEP + 1) * ATOMS)
  public void addDirection() {
    kernels.addDirection(row, 0, weights, STEP, state, ATOMS + TILE, ATOMS);
  }

  /** A pursuit's two updates and its arg-max. An operation is an atom. */
  @Benchmark
  @OperationsPerInvocation(ATOMS)
  public int project() {
    return kernels.project(ORIGIN + 2 * (ATOMS + TILE), 0, 0, state, ATOMS + TILE, ATOMS);
  }

  /** The core of a dense matrix product. */
  @Benchmark
  @OperationsPerInvocation(4 * DEPTH * WIDTH)
  public void product() {
    kernels.rowsTimesPanel(row, 0, DEPTH, DEPTH, panel, out);
  }

  /** Adding a multiple of a vector. */
  @Benchmark
  @OperationsPerInvocation(ATOMS)
  public void axpy() {
    kernels.axpy(0, row, 0, out, 1, ATOMS);
  }

  /** An inner product. */
  @Benchmark
  @OperationsPerInvocation(ATOMS)
  public float dot() {
    return kernels.dot(row, 0, panel, 0, ATOMS);
  }

  /** The first pass of a search for the largest entries. */
  @Benchmark
  @OperationsPerInvocation(ATOMS)
  public void fold() {
    kernels.foldLargest(row, 0, ATOMS, maxima);
  }
}
