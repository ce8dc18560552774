package gems.linalg;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/**
 * The kernels on {@code jdk.incubator.vector}. This class cannot be loaded without that module, so
 * only {@link KernelChoice} and {@link VectorScreen} may name it.
 *
 * <p>No vector is passed to a method of ours: where the compiler does not inline one, it allocates
 * every vector on the heap. Scores are compared by their bits, as integers: they are not negative,
 * and the integer maximum is one instruction.
 *
 * <p>A kernel that reinterprets vectors should have over 325 bytes of code if a large method calls
 * it, so that it is never inlined. Java 17's compiler may run out of its budget in the middle of an
 * inlined one, and then boxes the vectors for as long as the process lives.
 */
final class VectorKernels implements Kernels {
  static final VectorSpecies<Float> FLOATS =
      FloatVector.SPECIES_PREFERRED.length() > 16
          ? FloatVector.SPECIES_512
          : FloatVector.SPECIES_PREFERRED;
  static final VectorSpecies<Integer> INTS = FLOATS.withLanes(int.class);

  /**
   * A vector of floats is cast to this before it is stored. The compiler otherwise takes its class
   * from a profile that the whole process shares, which is empty early in a run, and mixed once
   * netlib has used a species of its own. It then stores the vector by a call.
   */
  static final Class<? extends FloatVector> EXACT = FloatVector.zero(FLOATS).getClass();

  static final int LANES = FLOATS.length();
  private static final int[] LANE_NUMBERS = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};

  private VectorKernels() {}

  static Kernels create() {
    return new VectorKernels();
  }

  static int lanes() {
    return LANES;
  }

  @Override
  public String name() {
    return "Vector API, " + FLOATS.vectorBitSize() + " bits";
  }

  @Override
  public PanelKernels panels() {
    return new VectorPanelKernels();
  }

  @Override
  public ShortlistKernels shortlists() {
    return new VectorShortlistKernels();
  }

  @Override
  public void axpy(float factor, float[] x, int fromX, float[] y, int fromY, int length) {
    FloatVector factors = FloatVector.broadcast(FLOATS, factor);
    int i = 0;
    for (int whole = length & -LANES; i < whole; i += LANES) {
      EXACT
          .cast(
              FloatVector.fromArray(FLOATS, x, fromX + i)
                  .fma(factors, FloatVector.fromArray(FLOATS, y, fromY + i)))
          .intoArray(y, fromY + i);
    }
    for (; i < length; i++) {
      y[fromY + i] = Math.fma(x[fromX + i], factor, y[fromY + i]);
    }
  }

  @Override
  public void addToEach(
      float[] factors, int first, float[] x, float[] y, int[] starts, int count, int length) {
    for (int i = 0; i < length; i += LANES) {
      FloatVector part = FloatVector.fromArray(FLOATS, x, i);
      for (int run = 0; run < count; run++) {
        FloatVector factor = FloatVector.broadcast(FLOATS, factors[first + run]);
        int at = starts[run] + i;
        EXACT.cast(part.fma(factor, FloatVector.fromArray(FLOATS, y, at))).intoArray(y, at);
      }
    }
  }

  @Override
  public float dot(float[] x, int fromX, float[] y, int fromY, int length) {
    FloatVector sums = FloatVector.zero(FLOATS);
    int i = 0;
    for (int whole = length & -LANES; i < whole; i += LANES) {
      sums =
          FloatVector.fromArray(FLOATS, x, fromX + i)
              .fma(FloatVector.fromArray(FLOATS, y, fromY + i), sums);
    }
    // reduceLanes adds in no fixed order: its bits may change once the method is compiled.
    float[] lanes = new float[LANES];
    EXACT.cast(sums).intoArray(lanes, 0);
    float sum = 0;
    for (float lane : lanes) {
      sum += lane;
    }
    for (; i < length; i++) {
      sum += x[fromX + i] * y[fromY + i];
    }
    return sum;
  }

  @Override
  public void foldLargest(float[] values, int from, int length, float[] maxima) {
    int whole = length & -LANES;
    for (int i = 0, at = 0; i < whole; i += LANES) {
      FloatVector size = FloatVector.fromArray(FLOATS, values, from + i).abs();
      FloatVector top = FloatVector.fromArray(FLOATS, maxima, at);
      EXACT.cast(top.blend(size, size.compare(VectorOperators.GT, top))).intoArray(maxima, at);
      at = at + LANES == maxima.length ? 0 : at + LANES;
    }
    for (int i = whole; i < length; i++) {
      if (Math.abs(values[from + i]) > maxima[i % maxima.length]) {
        maxima[i % maxima.length] = Math.abs(values[from + i]);
      }
    }
  }

  @Override
  public int countAbove(int[] keys, int length, int bar) {
    IntVector bars = IntVector.broadcast(INTS, bar);
    IntVector counts = IntVector.zero(INTS);
    int i = 0;
    for (int whole = length & -LANES; i < whole; i += LANES) {
      counts =
          counts.add(
              bars.sub(IntVector.fromArray(INTS, keys, i)).lanewise(VectorOperators.LSHR, 31));
    }
    int count = counts.reduceLanes(VectorOperators.ADD);
    for (; i < length; i++) {
      count += (bar - keys[i]) >>> 31;
    }
    return count;
  }

  @Override
  public void keepLarger(float[] panel, int rows, int mask, int tag, float[] leaders, int to) {
    IntVector kept = IntVector.broadcast(INTS, ~mask);
    IntVector tags = IntVector.broadcast(INTS, tag);
    for (int i = 0; i < rows * WIDTH; i += LANES) {
      FloatVector own = FloatVector.fromArray(FLOATS, leaders, to + i);
      FloatVector other =
          FloatVector.fromArray(FLOATS, panel, ORIGIN + i)
              .reinterpretAsInts()
              .and(kept)
              .add(tags)
              .reinterpretAsFloats();
      EXACT.cast(own.blend(other, own.abs().lt(other.abs()))).intoArray(leaders, to + i);
    }
  }

  @Override
  public void pool(float[] others, int from, int length, int mask, float[] leaders, int to) {
    IntVector masks = IntVector.broadcast(INTS, mask);
    IntVector kept = IntVector.broadcast(INTS, ~mask);
    for (int i = 0; i < length; i += LANES) {
      FloatVector own = FloatVector.fromArray(FLOATS, leaders, to + i);
      FloatVector other = FloatVector.fromArray(FLOATS, others, from + i);
      IntVector tags = own.reinterpretAsInts().and(masks);
      IntVector sum = own.add(other).reinterpretAsInts().and(kept).add(tags);
      EXACT
          .cast(
              own.blend(other, own.abs().lt(other.abs()))
                  .reinterpretAsInts()
                  .blend(sum, tags.eq(other.reinterpretAsInts().and(masks)))
                  .reinterpretAsFloats())
          .intoArray(leaders, to + i);
    }
  }

  @Override
  public void combine(
      float[] weights, float[][] rows, int count, float[] out, int from, int length) {
    int whole = length & -(4 * LANES);
    for (int k = 0; k < whole; k += 4 * LANES) {
      FloatVector a = FloatVector.zero(FLOATS);
      FloatVector b = a;
      FloatVector c = a;
      FloatVector d = a;
      for (int i = 0; i < count; i++) {
        FloatVector weight = FloatVector.broadcast(FLOATS, weights[i]);
        float[] row = rows[i];
        a = FloatVector.fromArray(FLOATS, row, k).fma(weight, a);
        b = FloatVector.fromArray(FLOATS, row, k + LANES).fma(weight, b);
        c = FloatVector.fromArray(FLOATS, row, k + 2 * LANES).fma(weight, c);
        d = FloatVector.fromArray(FLOATS, row, k + 3 * LANES).fma(weight, d);
      }
      EXACT.cast(a).intoArray(out, from + k);
      EXACT.cast(b).intoArray(out, from + k + LANES);
      EXACT.cast(c).intoArray(out, from + k + 2 * LANES);
      EXACT.cast(d).intoArray(out, from + k + 3 * LANES);
    }
    if (whole < length) {
      combineRest(weights, rows, count, out, from, whole, length);
    }
  }

  private static void combineRest(
      float[] weights, float[][] rows, int count, float[] out, int from, int first, int length) {
    int k = first;
    if (k + 2 * LANES <= length) {
      FloatVector a = FloatVector.zero(FLOATS);
      FloatVector b = a;
      for (int i = 0; i < count; i++) {
        FloatVector weight = FloatVector.broadcast(FLOATS, weights[i]);
        a = FloatVector.fromArray(FLOATS, rows[i], k).fma(weight, a);
        b = FloatVector.fromArray(FLOATS, rows[i], k + LANES).fma(weight, b);
      }
      EXACT.cast(a).intoArray(out, from + k);
      EXACT.cast(b).intoArray(out, from + k + LANES);
      k += 2 * LANES;
    }
    for (; k + LANES <= length; k += LANES) {
      FloatVector sum = FloatVector.zero(FLOATS);
      for (int i = 0; i < count; i++) {
        sum =
            FloatVector.fromArray(FLOATS, rows[i], k)
                .fma(FloatVector.broadcast(FLOATS, weights[i]), sum);
      }
      EXACT.cast(sum).intoArray(out, from + k);
    }
    for (; k < length; k++) {
      float sum = 0;
      for (int i = 0; i < count; i++) {
        sum = Math.fma(rows[i][k], weights[i], sum);
      }
      out[from + k] = sum;
    }
  }

  @Override
  public void sparseTimesPanel(
      SparseColumns columns, int first, int last, float[] panel, float[] out) {
    int[] starts = columns.starts();
    int[] indices = columns.indices();
    float[] values = columns.values();
    for (int j = first; j < last; j++) {
      for (int lane = ORIGIN; lane < ORIGIN + WIDTH; lane += 2 * LANES) {
        FloatVector a = FloatVector.zero(FLOATS);
        FloatVector b = a;
        FloatVector c = a;
        FloatVector d = a;
        int e = starts[j];
        for (int end = starts[j + 1] - 1; e < end; e += 2) {
          FloatVector value = FloatVector.broadcast(FLOATS, values[e]);
          int at = indices[e] * WIDTH + lane;
          a = FloatVector.fromArray(FLOATS, panel, at).fma(value, a);
          b = FloatVector.fromArray(FLOATS, panel, at + LANES).fma(value, b);
          value = FloatVector.broadcast(FLOATS, values[e + 1]);
          at = indices[e + 1] * WIDTH + lane;
          c = FloatVector.fromArray(FLOATS, panel, at).fma(value, c);
          d = FloatVector.fromArray(FLOATS, panel, at + LANES).fma(value, d);
        }
        if (e < starts[j + 1]) {
          FloatVector value = FloatVector.broadcast(FLOATS, values[e]);
          int at = indices[e] * WIDTH + lane;
          a = FloatVector.fromArray(FLOATS, panel, at).fma(value, a);
          b = FloatVector.fromArray(FLOATS, panel, at + LANES).fma(value, b);
        }
        EXACT.cast(a).add(c).intoArray(out, (j - first) * WIDTH + lane);
        EXACT.cast(b).add(d).intoArray(out, (j - first) * WIDTH + lane + LANES);
      }
    }
  }

  @Override
  public void rowsTimesPanel(
      float[] rows, int from, int stride, int depth, float[] panel, float[] out) {
    for (int lane = ORIGIN; lane < ORIGIN + WIDTH; lane += 2 * LANES) {
      FloatVector left0 = FloatVector.zero(FLOATS);
      FloatVector left1 = left0;
      FloatVector left2 = left0;
      FloatVector left3 = left0;
      FloatVector right0 = left0;
      FloatVector right1 = left0;
      FloatVector right2 = left0;
      FloatVector right3 = left0;
      for (int i = 0; i < depth; i++) {
        FloatVector left = FloatVector.fromArray(FLOATS, panel, i * WIDTH + lane);
        FloatVector right = FloatVector.fromArray(FLOATS, panel, i * WIDTH + lane + LANES);
        FloatVector value = FloatVector.broadcast(FLOATS, rows[from + i]);
        left0 = left.fma(value, left0);
        right0 = right.fma(value, right0);
        value = FloatVector.broadcast(FLOATS, rows[from + stride + i]);
        left1 = left.fma(value, left1);
        right1 = right.fma(value, right1);
        value = FloatVector.broadcast(FLOATS, rows[from + 2 * stride + i]);
        left2 = left.fma(value, left2);
        right2 = right.fma(value, right2);
        value = FloatVector.broadcast(FLOATS, rows[from + 3 * stride + i]);
        left3 = left.fma(value, left3);
        right3 = right.fma(value, right3);
      }
      EXACT.cast(left0).intoArray(out, lane);
      EXACT.cast(right0).intoArray(out, lane + LANES);
      EXACT.cast(left1).intoArray(out, lane + WIDTH);
      EXACT.cast(right1).intoArray(out, lane + WIDTH + LANES);
      EXACT.cast(left2).intoArray(out, lane + 2 * WIDTH);
      EXACT.cast(right2).intoArray(out, lane + 2 * WIDTH + LANES);
      EXACT.cast(left3).intoArray(out, lane + 3 * WIDTH);
      EXACT.cast(right3).intoArray(out, lane + 3 * WIDTH + LANES);
    }
  }

  @Override
  public void addDirection(
      float[] row, int from, float[] weights, int step, float[] state, int stride, int length) {
    FloatVector scale = FloatVector.broadcast(FLOATS, weights[step]);
    for (int k = 0; k < length; k += 4 * LANES) {
      int at = ORIGIN + 2 * stride + k;
      FloatVector a = FloatVector.fromArray(FLOATS, row, from + k).mul(scale);
      FloatVector b = FloatVector.fromArray(FLOATS, row, from + k + LANES).mul(scale);
      FloatVector c = FloatVector.fromArray(FLOATS, row, from + k + 2 * LANES).mul(scale);
      FloatVector d = FloatVector.fromArray(FLOATS, row, from + k + 3 * LANES).mul(scale);
      for (int i = 0; i < step; i++, at += stride) {
        FloatVector weight = FloatVector.broadcast(FLOATS, weights[i]);
        a = FloatVector.fromArray(FLOATS, state, at).fma(weight, a);
        b = FloatVector.fromArray(FLOATS, state, at + LANES).fma(weight, b);
        c = FloatVector.fromArray(FLOATS, state, at + 2 * LANES).fma(weight, c);
        d = FloatVector.fromArray(FLOATS, state, at + 3 * LANES).fma(weight, d);
      }
      EXACT.cast(a).intoArray(state, at);
      EXACT.cast(b).intoArray(state, at + LANES);
      EXACT.cast(c).intoArray(state, at + 2 * LANES);
      EXACT.cast(d).intoArray(state, at + 3 * LANES);
    }
  }

  @Override
  public int project(int from, float gain, float shrink, float[] state, int stride, int length) {
    FloatVector gains = FloatVector.broadcast(FLOATS, -gain);
    FloatVector shrinks = FloatVector.broadcast(FLOATS, -shrink);
    IntVector top = IntVector.zero(INTS);
    IntVector places = top;
    // Two vectors at a time, which also makes the method too long to be inlined.
    for (int k = 0; k < length; k += 2 * LANES) {
      FloatVector u = FloatVector.fromArray(FLOATS, state, from + k);
      FloatVector correlation = u.fma(gains, FloatVector.fromArray(FLOATS, state, ORIGIN + k));
      FloatVector outside =
          u.mul(shrinks).fma(u, FloatVector.fromArray(FLOATS, state, ORIGIN + stride + k));
      EXACT.cast(correlation).intoArray(state, ORIGIN + k);
      EXACT.cast(outside).intoArray(state, ORIGIN + stride + k);
      IntVector score = correlation.mul(correlation).div(outside).reinterpretAsInts();
      places = places.blend(IntVector.broadcast(INTS, k), score.compare(VectorOperators.GT, top));
      top = top.max(score);

      u = FloatVector.fromArray(FLOATS, state, from + k + LANES);
      correlation = u.fma(gains, FloatVector.fromArray(FLOATS, state, ORIGIN + k + LANES));
      outside =
          u.mul(shrinks).fma(u, FloatVector.fromArray(FLOATS, state, ORIGIN + stride + k + LANES));
      EXACT.cast(correlation).intoArray(state, ORIGIN + k + LANES);
      EXACT.cast(outside).intoArray(state, ORIGIN + stride + k + LANES);
      score = correlation.mul(correlation).div(outside).reinterpretAsInts();
      places =
          places.blend(
              IntVector.broadcast(INTS, k + LANES), score.compare(VectorOperators.GT, top));
      top = top.max(score);
    }
    VectorMask<Integer> losers =
        top.compare(VectorOperators.LT, top.reduceLanes(VectorOperators.MAX));
    return places
        .add(IntVector.fromArray(INTS, LANE_NUMBERS, 0))
        .blend(IntVector.broadcast(INTS, Integer.MAX_VALUE), losers)
        .reduceLanes(VectorOperators.MIN);
  }
}
