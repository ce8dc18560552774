package gems.linalg;

import static gems.linalg.Kernels.ORIGIN;
import static gems.linalg.Kernels.TILE;
import static gems.linalg.VectorKernels.EXACT;
import static gems.linalg.VectorKernels.FLOATS;
import static gems.linalg.VectorKernels.INTS;
import static gems.linalg.VectorKernels.LANES;
import static jdk.incubator.vector.VectorOperators.I2F;
import static jdk.incubator.vector.VectorOperators.LSHL;

import java.util.Arrays;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.Vector;
import jdk.incubator.vector.VectorOperators;

/**
 * The screen on {@code jdk.incubator.vector}, written under the rules of {@link VectorKernels}.
 *
 * <p>Two vectors of atoms pack into one of integers, 65,536·high + low. Converted to a float that
 * is the high number, and shifted left first it is the low one.
 *
 * <p>An atom's <em>key</em> is the inverse of its highest possible score, as the bits of a float. A
 * length that may be zero gives a negative key, which sorts first. A pass keeps, for each lane, the
 * best pair of atoms and the two lowest keys of any pairs.
 *
 * <p>A step is two passes. Fused they are too large for Java 17's compiler, which then sometimes
 * boxes the vectors.
 */
final class VectorScreen implements Screen {
  /** Packed steps in the number 1. The few that are left over keep errors from overflowing. */
  private static final float STEPS = 32_000;

  private static final float HALF = 1 << 16;

  /** What 1 in a packed integer stands for, in its high number. */
  private static final float UNIT = 1 / (STEPS * HALF);

  /** Adding this rounds a float to an integer, which is then its lowest bits. */
  private static final float ROUNDER = 3 << 22;

  private static final int ROUNDER_BITS = Float.floatToRawIntBits(ROUNDER);
  private static final Workspace STATES = new Workspace();

  private final int atoms;
  private final int lengthsAt;
  private final int directionsAt;
  private final int stride;
  private final float[] state;
  private final float[] scaled;
  private final Prefetcher prefetcher = new Prefetcher();
  private final int[] leaders = new int[3 * LANES];

  /** The atoms listed in this step, whose lengths are infinite meanwhile, and those lengths. */
  private int[] listed = new int[1];

  private float[] hidden = new float[1];
  private int listedCount;
  private int runnerUp;
  private float correlationError;
  private float lengthError;

  private VectorScreen(int atoms, int directions) {
    this.atoms = atoms;
    // The gaps keep the rows from competing for the same cache sets.
    lengthsAt = ORIGIN + atoms + TILE;
    directionsAt = lengthsAt + atoms + TILE;
    stride = atoms / 2 + TILE;
    state = STATES.floats(Math.addExact(directionsAt, Math.multiplyExact(directions, stride)));
    scaled = new float[directions];
  }

  static Screen create(int atoms, int directions) {
    return new VectorScreen(atoms, directions);
  }

  @Override
  public void pack(float[] row, float[] out, int from) {
    FloatVector steps = FloatVector.broadcast(FLOATS, STEPS);
    FloatVector leak = FloatVector.broadcast(FLOATS, -1 / HALF);
    FloatVector rounder = FloatVector.broadcast(FLOATS, ROUNDER);
    for (int k = 0; k < atoms; k += 2 * LANES) {
      FloatVector low = FloatVector.fromArray(FLOATS, row, k + LANES);
      EXACT
          .cast(
              low.fma(leak, FloatVector.fromArray(FLOATS, row, k))
                  .fma(steps, rounder)
                  .reinterpretAsInts()
                  .lanewise(LSHL, 16)
                  .add(low.fma(steps, rounder).reinterpretAsInts())
                  .sub(ROUNDER_BITS)
                  .reinterpretAsFloats())
          .intoArray(out, from + k / 2);
    }
  }

  @Override
  public void begin(float[] correlations, int from, float[] lengths) {
    System.arraycopy(correlations, from, state, ORIGIN, atoms);
    System.arraycopy(lengths, 0, state, lengthsAt, atoms);
    correlationError = 0;
    lengthError = 0;
    listedCount = 0;
    scan();
  }

  @Override
  public void advance(
      float[] row,
      int from,
      float[] weights,
      int step,
      float gain,
      float shrink,
      float correlationError,
      float lengthError) {
    this.correlationError = correlationError;
    this.lengthError = lengthError;
    for (int i = 0; i < listedCount; i++) {
      state[lengthsAt + listed[i]] = hidden[i];
    }
    listedCount = 0;
    prefetcher.fetch(row, from, atoms / 2);
    System.arraycopy(row, from, state, directionsAt + step * stride, atoms / 2);
    for (int i = 0; i <= step; i++) {
      scaled[i] = weights[i] * UNIT;
    }
    addDirection(step);
    project(directionsAt + step * stride, gain, shrink);
  }

  /** Turns the packed Gram row that lies in a direction's place into that direction. */
  private void addDirection(int step) {
    FloatVector steps = FloatVector.broadcast(FLOATS, STEPS);
    FloatVector leak = FloatVector.broadcast(FLOATS, -1 / HALF);
    FloatVector rounder = FloatVector.broadcast(FLOATS, ROUNDER);
    IntVector rounderBits = IntVector.broadcast(INTS, ROUNDER_BITS);
    for (int k = 0; k < atoms / 2; k += 2 * LANES) {
      FloatVector a = FloatVector.zero(FLOATS);
      FloatVector b = a;
      FloatVector c = a;
      FloatVector d = a;
      int at = k;
      for (int i = 0; i <= step; i++) {
        at = directionsAt + i * stride + k;
        FloatVector weight = FloatVector.broadcast(FLOATS, scaled[i]);
        IntVector left = FloatVector.fromArray(FLOATS, state, at).reinterpretAsInts();
        IntVector right = FloatVector.fromArray(FLOATS, state, at + LANES).reinterpretAsInts();
        a = weight.fma(left.convert(I2F, 0), a);
        b = weight.fma(left.lanewise(LSHL, 16).convert(I2F, 0), b);
        c = weight.fma(right.convert(I2F, 0), c);
        d = weight.fma(right.lanewise(LSHL, 16).convert(I2F, 0), d);
      }
      EXACT
          .cast(b)
          .fma(leak, a)
          .fma(steps, rounder)
          .reinterpretAsInts()
          .lanewise(LSHL, 16)
          .add(b.fma(steps, rounder).reinterpretAsInts())
          .sub(rounderBits)
          .reinterpretAsFloats()
          .intoArray(state, at);
      EXACT
          .cast(d)
          .fma(leak, c)
          .fma(steps, rounder)
          .reinterpretAsInts()
          .lanewise(LSHL, 16)
          .add(d.fma(steps, rounder).reinterpretAsInts())
          .sub(rounderBits)
          .reinterpretAsFloats()
          .intoArray(state, at + LANES);
    }
  }

  /** Takes the packed direction at {@code from} out of the state, and finds each lane's leaders. */
  private void project(int from, float gain, float shrink) {
    FloatVector gains = FloatVector.broadcast(FLOATS, -gain * UNIT);
    FloatVector shrinks = FloatVector.broadcast(FLOATS, -shrink * UNIT * UNIT);
    FloatVector above = FloatVector.broadcast(FLOATS, correlationError);
    FloatVector below = FloatVector.broadcast(FLOATS, lengthError);
    IntVector best = IntVector.broadcast(INTS, Integer.MAX_VALUE);
    IntVector second = best;
    IntVector places = IntVector.zero(INTS);
    for (int half = 0; half < atoms / 2; half += LANES) {
      int k = 2 * half;
      IntVector packed = FloatVector.fromArray(FLOATS, state, from + half).reinterpretAsInts();
      Vector<Float> u = packed.convert(I2F, 0);
      FloatVector correlation = gains.fma(u, FloatVector.fromArray(FLOATS, state, ORIGIN + k));
      FloatVector outside =
          shrinks.mul(u).fma(u, FloatVector.fromArray(FLOATS, state, lengthsAt + k));
      EXACT.cast(correlation).intoArray(state, ORIGIN + k);
      EXACT.cast(outside).intoArray(state, lengthsAt + k);
      FloatVector size = correlation.abs().add(above);
      IntVector key = outside.sub(below).div(size.mul(size)).reinterpretAsInts();

      u = packed.lanewise(LSHL, 16).convert(I2F, 0);
      correlation = gains.fma(u, FloatVector.fromArray(FLOATS, state, ORIGIN + k + LANES));
      outside = shrinks.mul(u).fma(u, FloatVector.fromArray(FLOATS, state, lengthsAt + k + LANES));
      EXACT.cast(correlation).intoArray(state, ORIGIN + k + LANES);
      EXACT.cast(outside).intoArray(state, lengthsAt + k + LANES);
      size = correlation.abs().add(above);
      key = key.min(outside.sub(below).div(size.mul(size)).reinterpretAsInts());

      second = second.min(best.max(key));
      places = places.blend(IntVector.broadcast(INTS, k), key.compare(VectorOperators.LT, best));
      best = best.min(key);
    }
    best.intoArray(leaders, 0);
    second.intoArray(leaders, LANES);
    places.intoArray(leaders, 2 * LANES);
  }

  /** Finds the leaders again. With no gain, any row will do as the direction. */
  private void scan() {
    project(ORIGIN, 0, 0);
  }

  @Override
  public int next(double bar) {
    int limit = Float.floatToRawIntBits((float) Math.min(1 / bar, Float.MAX_VALUE));
    if (listedCount > 0) {
      if (runnerUp > limit) {
        return -1;
      }
      scan();
    }
    int atom = leader();
    if (key(atom) > limit) {
      return -1;
    }
    if (listedCount == listed.length) {
      listed = Arrays.copyOf(listed, 2 * listedCount);
      hidden = Arrays.copyOf(hidden, 2 * listedCount);
    }
    listed[listedCount] = atom;
    hidden[listedCount++] = state[lengthsAt + atom];
    state[lengthsAt + atom] = Float.POSITIVE_INFINITY;
    return atom;
  }

  /** The atom of lowest key in the last pass. Also finds the second lowest key. */
  private int leader() {
    int lane = 0;
    for (int i = 1; i < LANES; i++) {
      lane = leaders[i] < leaders[lane] ? i : lane;
    }
    int high = leaders[2 * LANES + lane] + lane;
    int low = high + LANES;
    runnerUp = Math.min(leaders[LANES + lane], Math.max(key(high), key(low)));
    for (int i = 0; i < LANES; i++) {
      runnerUp = i == lane ? runnerUp : Math.min(runnerUp, leaders[i]);
    }
    return key(low) < key(high) ? low : high;
  }

  private int key(int atom) {
    float size = Math.abs(state[ORIGIN + atom]) + correlationError;
    return Float.floatToRawIntBits((state[lengthsAt + atom] - lengthError) / (size * size));
  }

  @Override
  public void exclude(int atom) {
    for (int i = 0; i < listedCount; i++) {
      hidden[i] = listed[i] == atom ? Float.POSITIVE_INFINITY : hidden[i];
    }
  }
}
