package gems.io.array;

import java.io.IOException;
import java.util.Arrays;

/** A block of an array: {@code count[axis]} cells from {@code from[axis]} on, along each axis. */
record Box(long[] from, int[] count) {
  /** Takes a run of cells along the last axis, by its offsets in two arrays. */
  interface Runs {
    void accept(long source, long target) throws IOException;
  }

  /** The whole of an array that is known to be small enough. */
  static Box of(long[] shape) {
    return new Box(
        new long[shape.length], Arrays.stream(shape).mapToInt(Math::toIntExact).toArray());
  }

  /** The steps along each axis of an array in C order, whose cells are {@code unit} apart. */
  static long[] strides(long[] shape, long unit) {
    long[] strides = new long[shape.length];
    long step = unit;
    for (int axis = shape.length - 1; axis >= 0; axis--) {
      strides[axis] = step;
      step *= shape[axis];
    }
    return strides;
  }

  /** As above, for an array of this shape. */
  long[] strides(long unit) {
    return strides(Arrays.stream(count).asLongStream().toArray(), unit);
  }

  /** The offset of the first cell in an array with these steps. */
  long offset(long[] strides) {
    long offset = 0;
    for (int axis = 0; axis < from.length; axis++) {
      offset += from[axis] * strides[axis];
    }
    return offset;
  }

  int cells() {
    return Arrays.stream(count).reduce(1, Math::multiplyExact);
  }

  /** The length of a run. */
  int run() {
    return count.length == 0 ? 1 : count[count.length - 1];
  }

  /** The cells that this box shares with another, which must be some. */
  Box within(Box other) {
    Box shared = new Box(new long[from.length], new int[from.length]);
    for (int axis = 0; axis < from.length; axis++) {
      shared.from[axis] = Math.max(from[axis], other.from[axis]);
      long end = Math.min(from[axis] + count[axis], other.from[axis] + other.count[axis]);
      shared.count[axis] = (int) (end - shared.from[axis]);
    }
    return shared;
  }

  /** Visits the runs in C order, with offsets that count from this box's first cell. */
  void forEachRun(long[] sourceStrides, long[] targetStrides, Runs runs) throws IOException {
    int total = cells() == 0 ? 0 : cells() / run();
    for (int number = 0; number < total; number++) {
      long source = 0;
      long target = 0;
      int rest = number;
      for (int axis = count.length - 2; axis >= 0; axis--) {
        source += rest % count[axis] * sourceStrides[axis];
        target += rest % count[axis] * targetStrides[axis];
        rest /= count[axis];
      }
      runs.accept(source, target);
    }
  }
}
