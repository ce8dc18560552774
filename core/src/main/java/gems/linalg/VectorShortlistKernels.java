package gems.linalg;

import static gems.linalg.Kernels.ORIGIN;
import static gems.linalg.Kernels.TILE;
import static gems.linalg.VectorKernels.EXACT;
import static gems.linalg.VectorKernels.FLOATS;
import static gems.linalg.VectorKernels.INTS;
import static gems.linalg.VectorKernels.LANES;

import java.util.stream.IntStream;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorOperators;

/** The shortlist's kernels on the Vector API, under the rules of {@link VectorKernels}. */
final class VectorShortlistKernels implements ShortlistKernels {
  private static final int CHUNK_BITS = Integer.numberOfTrailingZeros(CHUNK);
  private static final int[] RISING = IntStream.range(0, TILE).toArray();
  private static final int[] FALLING = IntStream.range(0, TILE).map(i -> TILE - 1 - i).toArray();

  @Override
  public void subtract(
      float[][] rows,
      int count,
      float[] multiples,
      int[] atoms,
      int first,
      int end,
      float[] survey,
      int distance) {
    if (count == 1) {
      subtractOne(rows[0], multiples, atoms, first, end, survey, distance);
    } else {
      subtractFour(rows, count, multiples, atoms, first, end, survey, distance);
    }
  }

  private static void subtractOne(
      float[] row,
      float[] multiples,
      int[] atoms,
      int first,
      int end,
      float[] survey,
      int distance) {
    FloatVector factor = FloatVector.broadcast(FLOATS, -multiples[0]);
    FloatVector growth = FloatVector.broadcast(FLOATS, multiples[BUNDLE]);
    for (int at = first * CHUNK; at < end * CHUNK; at += LANES) {
      int to = ORIGIN + atoms[at >>> CHUNK_BITS] + (LANES < CHUNK ? at & (CHUNK - 1) : 0);
      FloatVector a = FloatVector.fromArray(FLOATS, row, 1 + at);
      EXACT.cast(a.fma(factor, FloatVector.fromArray(FLOATS, survey, to))).intoArray(survey, to);
      if (distance != 0) {
        EXACT
            .cast(a.mul(growth).fma(a, FloatVector.fromArray(FLOATS, survey, to + distance)))
            .intoArray(survey, to + distance);
      }
    }
  }

  /** The first row stands in for those that are missing, with multiples of 0. */
  private static void subtractFour(
      float[][] rows,
      int count,
      float[] multiples,
      int[] atoms,
      int first,
      int end,
      float[] survey,
      int distance) {
    float[] row0 = rows[0];
    float[] row1 = rows[1];
    float[] row2 = rows[count > 2 ? 2 : 0];
    float[] row3 = rows[count > 3 ? 3 : 0];
    FloatVector factor0 = FloatVector.broadcast(FLOATS, -multiples[0]);
    FloatVector factor1 = FloatVector.broadcast(FLOATS, -multiples[1]);
    FloatVector factor2 = FloatVector.broadcast(FLOATS, count > 2 ? -multiples[2] : 0);
    FloatVector factor3 = FloatVector.broadcast(FLOATS, count > 3 ? -multiples[3] : 0);
    FloatVector growth0 = FloatVector.broadcast(FLOATS, multiples[BUNDLE]);
    FloatVector growth1 = FloatVector.broadcast(FLOATS, multiples[BUNDLE + 1]);
    FloatVector growth2 = FloatVector.broadcast(FLOATS, count > 2 ? multiples[BUNDLE + 2] : 0);
    FloatVector growth3 = FloatVector.broadcast(FLOATS, count > 3 ? multiples[BUNDLE + 3] : 0);
    for (int at = first * CHUNK; at < end * CHUNK; at += LANES) {
      int to = ORIGIN + atoms[at >>> CHUNK_BITS] + (LANES < CHUNK ? at & (CHUNK - 1) : 0);
      FloatVector a = FloatVector.fromArray(FLOATS, row0, 1 + at);
      FloatVector b = FloatVector.fromArray(FLOATS, row1, 1 + at);
      FloatVector c = FloatVector.fromArray(FLOATS, row2, 1 + at);
      FloatVector d = FloatVector.fromArray(FLOATS, row3, 1 + at);
      FloatVector sum = a.fma(factor0, FloatVector.fromArray(FLOATS, survey, to));
      EXACT.cast(d.fma(factor3, c.fma(factor2, b.fma(factor1, sum)))).intoArray(survey, to);
      if (distance != 0) {
        sum = a.mul(growth0).fma(a, FloatVector.fromArray(FLOATS, survey, to + distance));
        sum = c.mul(growth2).fma(c, b.mul(growth1).fma(b, sum));
        EXACT.cast(d.mul(growth3).fma(d, sum)).intoArray(survey, to + distance);
      }
    }
  }

  @Override
  public int fold(float[] survey, int distance, int first, int end, int mask, int[] buckets) {
    IntVector kept = IntVector.broadcast(INTS, ~mask);
    IntVector lanes = IntVector.fromArray(INTS, RISING, 0);
    IntVector top = IntVector.zero(INTS);
    IntVector losers = top;
    // Two vectors at a time, which also makes the method too long to be inlined.
    for (int atom = first & -(2 * LANES); atom < end; atom += 2 * LANES) {
      IntVector tag = IntVector.broadcast(INTS, atom >>> Integer.numberOfTrailingZeros(BUCKETS));
      // One of these differences is negative outside the run, and then so is the key.
      IntVector after = lanes.add(IntVector.broadcast(INTS, atom - first));
      IntVector before = IntVector.broadcast(INTS, end - 1 - atom).sub(lanes);
      FloatVector correlations = FloatVector.fromArray(FLOATS, survey, ORIGIN + atom);
      IntVector left =
          correlations
              .mul(correlations)
              .mul(FloatVector.fromArray(FLOATS, survey, ORIGIN + distance + atom))
              .reinterpretAsInts()
              .and(kept)
              .add(tag)
              .lanewise(VectorOperators.OR, after.min(before).lanewise(VectorOperators.ASHR, 31));
      after = lanes.add(IntVector.broadcast(INTS, atom + LANES - first));
      before = IntVector.broadcast(INTS, end - 1 - atom - LANES).sub(lanes);
      correlations = FloatVector.fromArray(FLOATS, survey, ORIGIN + atom + LANES);
      IntVector right =
          correlations
              .mul(correlations)
              .mul(FloatVector.fromArray(FLOATS, survey, ORIGIN + distance + atom + LANES))
              .reinterpretAsInts()
              .and(kept)
              .add(tag)
              .lanewise(VectorOperators.OR, after.min(before).lanewise(VectorOperators.ASHR, 31));
      int bucket = atom & (BUCKETS - 1);
      IntVector leftRivals = IntVector.fromArray(INTS, buckets, bucket);
      IntVector rightRivals = IntVector.fromArray(INTS, buckets, bucket + LANES);
      left.max(leftRivals).intoArray(buckets, bucket);
      right.max(rightRivals).intoArray(buckets, bucket + LANES);
      losers = left.min(leftRivals).max(right.min(rightRivals)).max(losers);
      top = left.max(right).max(top);
    }
    buckets[BUCKETS] = Math.max(buckets[BUCKETS], losers.reduceLanes(VectorOperators.MAX));
    return top.reduceLanes(VectorOperators.MAX);
  }

  @Override
  public void locate(int[] atoms, int[] runs, int firstRun, int endRun, int[] places) {
    IntVector zero = IntVector.zero(INTS);
    for (int i = 0; i < TILE; i += 2 * LANES) {
      IntVector left = IntVector.fromArray(INTS, atoms, i);
      IntVector right = IntVector.fromArray(INTS, atoms, i + LANES);
      IntVector leftPlaces = zero;
      IntVector rightPlaces = zero;
      for (int run = 3 * firstRun; run < 3 * endRun; run += 3) {
        // Both differences are negative only within the run.
        IntVector before = IntVector.broadcast(INTS, runs[run] - 1);
        IntVector end = IntVector.broadcast(INTS, runs[run + 1]);
        IntVector shift = IntVector.broadcast(INTS, runs[run + 2]);
        leftPlaces =
            before
                .sub(left)
                .and(left.sub(end))
                .lanewise(VectorOperators.ASHR, 31)
                .and(left.add(shift))
                .add(leftPlaces);
        rightPlaces =
            before
                .sub(right)
                .and(right.sub(end))
                .lanewise(VectorOperators.ASHR, 31)
                .and(right.add(shift))
                .add(rightPlaces);
      }
      zero.add(leftPlaces).intoArray(places, i);
      zero.add(rightPlaces).intoArray(places, i + LANES);
    }
  }

  @Override
  public void addDirections(float[][] weights, int first, int end, float[] state) {
    int step = first;
    for (; step + 1 < end; step += 2) {
      for (int lane = 0; lane < TILE; lane += 4 * LANES) {
        addEarlierToTwo(weights[step], weights[step + 1], step, lane, state);
      }
      finishTwo(weights[step + 1], step, state);
    }
    if (step < end) {
      addOne(weights[step], step, state);
      shorten(state, ORIGIN + (2 + step) * TILE);
    }
  }

  /** Two directions read the earlier ones together, in eight sums that run side by side. */
  private static void addEarlierToTwo(
      float[] upper, float[] lower, int step, int lane, float[] state) {
    int line = ORIGIN + (2 + step) * TILE + lane;
    FloatVector scale = FloatVector.broadcast(FLOATS, upper[step]);
    FloatVector a = FloatVector.fromArray(FLOATS, state, line).mul(scale);
    FloatVector b = FloatVector.fromArray(FLOATS, state, line + LANES).mul(scale);
    FloatVector c = FloatVector.fromArray(FLOATS, state, line + 2 * LANES).mul(scale);
    FloatVector d = FloatVector.fromArray(FLOATS, state, line + 3 * LANES).mul(scale);
    scale = FloatVector.broadcast(FLOATS, lower[step + 1]);
    FloatVector e = FloatVector.fromArray(FLOATS, state, line + TILE).mul(scale);
    FloatVector f = FloatVector.fromArray(FLOATS, state, line + TILE + LANES).mul(scale);
    FloatVector g = FloatVector.fromArray(FLOATS, state, line + TILE + 2 * LANES).mul(scale);
    FloatVector h = FloatVector.fromArray(FLOATS, state, line + TILE + 3 * LANES).mul(scale);
    for (int i = 0; i < step; i++) {
      int at = ORIGIN + (2 + i) * TILE + lane;
      FloatVector up = FloatVector.broadcast(FLOATS, upper[i]);
      FloatVector down = FloatVector.broadcast(FLOATS, lower[i]);
      FloatVector earlier = FloatVector.fromArray(FLOATS, state, at);
      a = earlier.fma(up, a);
      e = earlier.fma(down, e);
      earlier = FloatVector.fromArray(FLOATS, state, at + LANES);
      b = earlier.fma(up, b);
      f = earlier.fma(down, f);
      earlier = FloatVector.fromArray(FLOATS, state, at + 2 * LANES);
      c = earlier.fma(up, c);
      g = earlier.fma(down, g);
      earlier = FloatVector.fromArray(FLOATS, state, at + 3 * LANES);
      d = earlier.fma(up, d);
      h = earlier.fma(down, h);
    }
    EXACT.cast(a).intoArray(state, line);
    EXACT.cast(b).intoArray(state, line + LANES);
    EXACT.cast(c).intoArray(state, line + 2 * LANES);
    EXACT.cast(d).intoArray(state, line + 3 * LANES);
    EXACT.cast(e).intoArray(state, line + TILE);
    EXACT.cast(f).intoArray(state, line + TILE + LANES);
    EXACT.cast(g).intoArray(state, line + TILE + 2 * LANES);
    EXACT.cast(h).intoArray(state, line + TILE + 3 * LANES);
  }

  /** Adds the first of two directions to the second, and shortens the lengths by both. */
  private static void finishTwo(float[] lower, int step, float[] state) {
    FloatVector weight = FloatVector.broadcast(FLOATS, lower[step]);
    for (int i = 0, line = ORIGIN + (2 + step) * TILE; i < TILE; i += LANES) {
      FloatVector a = FloatVector.fromArray(FLOATS, state, line + i);
      FloatVector b = a.fma(weight, FloatVector.fromArray(FLOATS, state, line + TILE + i));
      EXACT.cast(b).intoArray(state, line + TILE + i);
      EXACT
          .cast(FloatVector.fromArray(FLOATS, state, ORIGIN + TILE + i).sub(a.fma(a, b.mul(b))))
          .intoArray(state, ORIGIN + TILE + i);
    }
  }

  private static void addOne(float[] weights, int step, float[] state) {
    for (int lane = 0; lane < TILE; lane += 4 * LANES) {
      FloatVector a = FloatVector.zero(FLOATS);
      FloatVector b = a;
      FloatVector c = a;
      FloatVector d = a;
      for (int i = 0; i <= step; i++) {
        int at = ORIGIN + (2 + i) * TILE + lane;
        FloatVector weight = FloatVector.broadcast(FLOATS, weights[i]);
        a = FloatVector.fromArray(FLOATS, state, at).fma(weight, a);
        b = FloatVector.fromArray(FLOATS, state, at + LANES).fma(weight, b);
        c = FloatVector.fromArray(FLOATS, state, at + 2 * LANES).fma(weight, c);
        d = FloatVector.fromArray(FLOATS, state, at + 3 * LANES).fma(weight, d);
      }
      int line = ORIGIN + (2 + step) * TILE + lane;
      EXACT.cast(a).intoArray(state, line);
      EXACT.cast(b).intoArray(state, line + LANES);
      EXACT.cast(c).intoArray(state, line + 2 * LANES);
      EXACT.cast(d).intoArray(state, line + 3 * LANES);
    }
  }

  private static void shorten(float[] state, int line) {
    for (int i = 0; i < TILE; i += LANES) {
      FloatVector along = FloatVector.fromArray(FLOATS, state, line + i);
      EXACT
          .cast(FloatVector.fromArray(FLOATS, state, ORIGIN + TILE + i).sub(along.mul(along)))
          .intoArray(state, ORIGIN + TILE + i);
    }
  }

  @Override
  public int project(float[] state, int from, float gain, boolean recursive) {
    FloatVector gains = FloatVector.broadcast(FLOATS, -gain);
    FloatVector share = FloatVector.broadcast(FLOATS, recursive ? 1 : 1e-20f);
    FloatVector rest = FloatVector.broadcast(FLOATS, recursive ? 0 : 1);
    IntVector kept = IntVector.broadcast(INTS, -TILE);
    IntVector top = IntVector.zero(INTS);
    // Two vectors at a time, which also makes the method too long to be inlined.
    for (int i = 0; i < TILE; i += 2 * LANES) {
      FloatVector left =
          FloatVector.fromArray(FLOATS, state, from + i)
              .fma(gains, FloatVector.fromArray(FLOATS, state, ORIGIN + i));
      FloatVector right =
          FloatVector.fromArray(FLOATS, state, from + i + LANES)
              .fma(gains, FloatVector.fromArray(FLOATS, state, ORIGIN + i + LANES));
      EXACT.cast(left).intoArray(state, ORIGIN + i);
      EXACT.cast(right).intoArray(state, ORIGIN + i + LANES);
      IntVector leftKeys =
          left.mul(left)
              .div(FloatVector.fromArray(FLOATS, state, ORIGIN + TILE + i).fma(share, rest))
              .reinterpretAsInts()
              .and(kept)
              .add(IntVector.fromArray(INTS, FALLING, i));
      IntVector rightKeys =
          right
              .mul(right)
              .div(FloatVector.fromArray(FLOATS, state, ORIGIN + TILE + i + LANES).fma(share, rest))
              .reinterpretAsInts()
              .and(kept)
              .add(IntVector.fromArray(INTS, FALLING, i + LANES));
      top = leftKeys.max(rightKeys).max(top);
    }
    return ~top.reduceLanes(VectorOperators.MAX) & (TILE - 1);
  }
}
