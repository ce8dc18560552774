package gems.io.table;

import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * Decodes Parquet's hybrid of run lengths and packed bits, which holds levels and the keys of a
 * dictionary. Parquet's own decoder gives one value a call, and so takes longer than all the rest.
 */
final class ParquetRuns {
  private final ByteBuffer in;
  private final int width;
  private long left;
  private boolean packed;
  private long bits;
  private int held;

  ParquetRuns(ByteBuffer in, int width) {
    if (width < 0 || width > Integer.SIZE) {
      throw new IllegalArgumentException("integers of " + width + " bits");
    }
    this.in = in;
    this.width = width;
  }

  void read(int[] into, int count) {
    for (int at = 0; at < count; ) {
      if (left == 0) {
        start();
      }
      int end = at + (int) Math.min(left, count - at);
      left -= end - at;
      if (packed) {
        for (; at < end; at++) {
          into[at] = take(width);
        }
      } else {
        Arrays.fill(into, at, end, (int) bits);
        at = end;
      }
    }
  }

  /** A run's header is its length and, in the lowest bit, whether it is packed in eights. */
  private void start() {
    long header = 0;
    for (int shift = 0, part = -1; part < 0 && shift < Integer.SIZE; shift += 7) {
      part = in.get();
      header |= (part & 0x7fL) << shift;
    }
    packed = (header & 1) == 1;
    left = (header >> 1) * (packed ? 8 : 1);
    held = 0;
    bits = 0;
    if (!packed) {
      bits = take(width);
    }
  }

  private int take(int count) {
    for (; held < count; held += Byte.SIZE) {
      bits |= (in.get() & 0xffL) << held;
    }
    int value = (int) (bits & ((1L << count) - 1));
    bits >>>= count;
    held -= count;
    return value;
  }
}
